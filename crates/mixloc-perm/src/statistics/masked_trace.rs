//! Pillai's trace of a few large groups, straight from the bit masks that they are drawn as.

use super::design_sums::rows_of;
use crate::{
    counting::{Statistic, reaching},
    data::whitened::Basis,
    design::Design,
    kernels::{
        row_sums::{Tiles, WIDEST, add},
        subset_sums::{self, PIECES, add_masked},
    },
};

/// The most values in the table of sums, which take up 32 MB.
const MOST_VALUES: usize = 1 << 22;

pub(crate) struct MaskedTrace {
    table: Tiles,
    /// One over the size of each drawn group, and then of the largest.
    gains: Vec<f64>,
    words: usize,
    threshold: f64,
}

impl MaskedTrace {
    /// `None` unless the design is drawn as masks, and `draws` of them repay the table.
    pub(crate) fn new(basis: &Basis, design: &Design, threshold: f64, draws: u64) -> Option<Self> {
        let (layout, rows) = (&design.layout, design.rows());
        let (words, entries) = (rows.div_ceil(64), subset_sums::table_rows(rows));
        // Listing a row costs about half as much as adding it.
        let is_faster = 2 * layout.segments.len() * words * PIECES <= 3 * layout.drawn();
        let is_repaid = draws >= 1_000 && entries * basis.rank().next_multiple_of(4) <= MOST_VALUES;
        if !(design.model.has_groups() && layout.is_one_mask() && is_faster && is_repaid) {
            return None;
        }
        let sizes = layout.segments.iter().map(|segment| segment.slots.len());
        let sizes = sizes.chain([rows - layout.drawn()]);
        Some(Self {
            table: subset_sums::table(rows, basis.rank(), |i, j| basis.row(i)[j]),
            gains: sizes.map(|size| 1.0 / size as f64).collect(),
            words,
            threshold,
        })
    }

    /// Adds one tile's part of each trace. The columns are centred, so the largest group's sum is
    /// minus those of the others.
    #[inline(always)]
    fn add_tile<const W: usize>(
        &self,
        index: usize,
        masks: &[u64],
        buffer: &mut Vec<f64>,
        values: &mut [f64],
    ) {
        let drawn = self.gains.len() - 1;
        buffer.clear();
        let sums = rows_of::<W>(buffer, values.len() * drawn);
        add_masked(self.table.get(index).values.as_chunks::<W>().0, masks, sums);
        for (value, sums) in values.iter_mut().zip(sums.chunks_exact(drawn)) {
            let (mut total, mut squares) = ([0.0; W], [0.0; W]);
            for (sum, &gain) in sums.iter().zip(&self.gains) {
                add(&mut total, 1.0, sum);
                add(&mut squares, gain, &sum.map(|x| x * x));
            }
            add(&mut squares, self.gains[drawn], &total.map(|x| x * x));
            *value += squares.iter().sum::<f64>();
        }
    }
}

impl Statistic<u64> for MaskedTrace {
    type Scratch = Vec<f64>;

    fn work(&self) -> f64 {
        ((self.gains.len() - 1) * self.words * PIECES * self.table.columns().next_multiple_of(4))
            as f64
    }

    #[inline(always)]
    fn score(&self, masks: &[u64], buffer: &mut Vec<f64>, values: &mut [f64], counts: &mut [u64]) {
        values.fill(0.0);
        for index in 0..self.table.len() {
            match self.table.get(index).width {
                4 => self.add_tile::<4>(index, masks, buffer, values),
                8 => self.add_tile::<8>(index, masks, buffer, values),
                _ => self.add_tile::<WIDEST>(index, masks, buffer, values),
            }
        }
        counts[0] += reaching(values, self.threshold);
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::{
        counting::Job, data::columns::Columns, options::Options, statistics::pillai::Trace,
    };

    #[test]
    fn masks_count_what_lists_of_rows_count() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
        // Rows of 0 and 1 make many ties.
        for (sizes, dim, levels) in [
            (&[70, 58][..], 1, 2),
            (&[61, 90, 45], 7, 2),
            (&[50, 64, 64, 71], 27, 1000),
        ] {
            let labels: Vec<usize> = (0..sizes.len())
                .flat_map(|group| vec![group; sizes[group]])
                .collect();
            let mut values = Vec::from_iter(
                (0..labels.len() * dim).map(|_| f64::from(rng.random_range(0..levels))),
            );
            values[..8].fill(1.0);
            let basis = Basis::new(&Columns::new(&vec!["y"; dim], &values).unwrap()).unwrap();
            let (design, options) = (
                Design::groups(&labels).unwrap(),
                Options::default().with_permutations(3_001),
            );
            let (listed, job) = (
                Trace::new(&basis, &design),
                Job::new(&design.layout, &options),
            );
            let masked = MaskedTrace::new(&basis, &design, listed.threshold, job.total).unwrap();
            let counts = job.run(&listed).counts;
            assert!(0 < counts[0] && counts[0] < 3_001, "{counts:?}");
            assert_eq!(job.run_on_masks(&masked).counts, counts);
        }
    }
}
