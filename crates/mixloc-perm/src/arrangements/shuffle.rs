//! Random arrangements and resamples.

use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::arrangements::{
    bit_masks::BitMasks,
    random_indices::{SMALL_POOL, indices},
    slots::Layout,
};

/// A source of independent arrangements, all equally likely.
pub(crate) struct Shuffler<'a> {
    layout: &'a Layout,
    order: Vec<u32>,
    masks: BitMasks,
}

impl<'a> Shuffler<'a> {
    pub(crate) fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            order: layout.rows.clone(),
            masks: BitMasks::default(),
        }
    }

    /// Appends the drawn rows of a new arrangement.
    pub(crate) fn next(&mut self, out: &mut Vec<u32>, rng: &mut Xoshiro256PlusPlus) {
        let layout = self.layout;
        for stratum in &layout.strata {
            let (pool, wanted) = (&mut self.order[stratum.pool.clone()], stratum.drawn);
            if !stratum.masked {
                shuffle(pool, wanted, rng);
                continue;
            }
            self.masks
                .draw(&layout.segments[stratum.segments.clone()], pool, rng);
            // In a lone stratum, places in the pool serve as row numbers.
            if layout.strata.len() > 1 {
                let rows = &layout.rows[stratum.pool.clone()];
                pool[..wanted]
                    .iter_mut()
                    .for_each(|place| *place = rows[*place as usize]);
            }
        }
        layout.gather(&self.order, out);
    }
}

/// Fisher and Yates's shuffle, stopped early. The result is uniform whatever the order before.
fn shuffle(pool: &mut [u32], wanted: usize, rng: &mut impl Rng) {
    let done = if pool.len() <= SMALL_POOL {
        fill::<4>(pool, wanted, rng)
    } else {
        fill::<2>(pool, wanted, rng)
    };
    fill::<1>(&mut pool[done..], wanted - done, rng);
}

/// Appends, for each row in turn, one drawn with replacement from its stratum.
pub(crate) fn resample(layout: &Layout, out: &mut Vec<u32>, rng: &mut impl Rng) {
    let start = out.len();
    out.resize(start + layout.rows.len(), 0);
    let out = &mut out[start..];
    for stratum in &layout.strata {
        let pool = &layout.rows[stratum.pool.clone()];
        for pair in pool.chunks(2) {
            let picks = indices([pool.len() as u64; 2], u64::MAX, rng);
            for (&row, pick) in pair.iter().zip(picks) {
                out[row as usize] = pool[pick];
            }
        }
    }
}

/// Fills as many of the first `wanted` places as a multiple of `K` allows, and returns how many.
#[inline(always)]
fn fill<const K: usize>(pool: &mut [u32], wanted: usize, rng: &mut impl Rng) -> usize {
    let ceiling = (pool.len() as u64).saturating_pow(K as u32);
    let mut left = pool;
    for _ in 0..wanted / K {
        let bounds = std::array::from_fn(|k| (left.len() - k) as u64);
        for (k, pick) in indices::<K>(bounds, ceiling, rng).into_iter().enumerate() {
            left.swap(k, k + pick);
        }
        left = &mut left[K..];
    }
    wanted / K * K
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rand::SeedableRng;

    use super::*;
    use crate::data::classes::Classes;

    /// Checks by chi-square that what `view` sees of an arrangement has the law `chance`.
    fn assert_law(
        layout: &Layout,
        view: impl Fn(&[u32]) -> Vec<u32>,
        chance: impl Fn(&[u32]) -> f64,
    ) {
        const DRAWS: u32 = 200_000;
        let (mut shuffler, mut rng) = (Shuffler::new(layout), Xoshiro256PlusPlus::seed_from_u64(1));
        let mut seen = HashMap::<Vec<u32>, f64>::new();
        for _ in 0..DRAWS {
            let mut drawn = Vec::new();
            shuffler.next(&mut drawn, &mut rng);
            *seen.entry(view(&drawn)).or_default() += 1.0;
            drawn.sort_unstable();
            drawn.dedup();
            assert_eq!(drawn.len(), layout.drawn());
        }
        assert!((seen.keys().map(|key| chance(key)).sum::<f64>() - 1.0).abs() < 1e-9);
        let misfit = |(key, count): (&Vec<u32>, &f64)| {
            let expected = f64::from(DRAWS) * chance(key);
            (count - expected).powi(2) / expected
        };
        let (chi_square, df) = (
            seen.iter().map(misfit).sum::<f64>(),
            seen.len() as f64 - 1.0,
        );
        assert!(
            (chi_square - df).abs() < 4.0 * (2.0 * df).sqrt(),
            "{chi_square} on {df}"
        );
    }

    #[test]
    fn every_order_is_equally_likely() {
        let layout = Layout::new(&Classes::of_labels(&[0, 1, 2, 3, 4, 5]), |_| 0);
        assert_law(&layout, <[u32]>::to_vec, |_| 1.0 / 720.0);
    }

    #[test]
    fn masked_rows_get_their_groups_as_from_an_urn() {
        const SIZES: [usize; 3] = [29, 45, 57];
        let labels: Vec<usize> = (0..3).flat_map(|group| vec![group; SIZES[group]]).collect();
        let layout = Layout::new(&Classes::of_labels(&labels), |_| 0);
        assert!(layout.strata[0].masked);
        let groups = |drawn: &[u32]| {
            let group = |row| {
                drawn
                    .iter()
                    .position(|&r| r == row)
                    .map_or(2, |at| u32::from(at >= 29))
            };
            [0, 1, 63, 64, 130].map(group).to_vec()
        };
        assert_law(&layout, groups, |groups| {
            let left = |i: usize| {
                SIZES[groups[i] as usize] - groups[..i].iter().filter(|&&g| g == groups[i]).count()
            };
            (0..5).map(|i| left(i) as f64 / (131 - i) as f64).product()
        });
    }
}
