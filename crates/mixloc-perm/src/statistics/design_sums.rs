//! The design's sums of each column, for a batch of arrangements.

use crate::{
    design::Design,
    kernels::row_sums::{Tiles, WIDEST},
};

/// Columns, ready to be summed by group, or against each regressor, in any arrangement.
pub(crate) struct DesignSums<'a> {
    pub(crate) design: &'a Design,
    pub(crate) tiles: Tiles,
    /// The model's sums with every row in its stratum's largest class.
    base: Tiles,
}

impl<'a> DesignSums<'a> {
    pub(crate) fn new(design: &'a Design, tiles: Tiles) -> Self {
        let count = design.model.gains.len();
        let mut sums = vec![0.0; count * tiles.columns()];
        let mut column = Vec::with_capacity(design.rows());
        for (j, sums) in sums.chunks_exact_mut(count).enumerate() {
            let tile = tiles.get(j / WIDEST);
            column.clear();
            column.extend(
                tile.values
                    .chunks_exact(tile.width)
                    .map(|row| [row[j % WIDEST]]),
            );
            let sums = sums.as_chunks_mut().0;
            design.model.project(&design.layout.rest, &column, sums);
        }
        Self {
            design,
            base: Tiles::new(count, tiles.columns(), |k, j| sums[j * count + k]),
            tiles,
        }
    }

    /// The number of sums that a column has in one arrangement.
    pub(crate) fn count(&self) -> usize {
        self.design.model.gains.len()
    }

    /// The additions that one arrangement takes.
    pub(crate) fn work(&self) -> f64 {
        let columns = self.tiles.columns().next_multiple_of(4) as f64;
        columns * self.design.model.work(&self.design.layout)
    }

    /// The sums of a tile that is `W` wide, by arrangement and then by group or regressor.
    #[inline(always)]
    pub(crate) fn of_width<'s, const W: usize>(
        &self,
        index: usize,
        batch: &[u32],
        buffer: &'s mut Vec<f64>,
    ) -> &'s mut [[f64; W]] {
        let Design { model, layout, .. } = self.design;
        let tile = self.tiles.get(index).values.as_chunks::<W>().0;
        let base = self.base.get(index).values.as_chunks::<W>().0;
        let sums = rows_of::<W>(buffer, batch.len() / layout.drawn() * base.len());
        sums.iter_mut()
            .zip(base.iter().cycle())
            .for_each(|(sum, base)| *sum = *base);
        model.shift(layout, batch, tile, sums);
        sums
    }

    /// The same for a tile of any width, as rows of that width.
    #[inline(always)]
    pub(crate) fn of_tile<'s>(
        &self,
        index: usize,
        batch: &[u32],
        buffer: &'s mut Vec<f64>,
    ) -> &'s [f64] {
        match self.tiles.get(index).width {
            4 => self.of_width::<4>(index, batch, buffer).as_flattened(),
            8 => self.of_width::<8>(index, batch, buffer).as_flattened(),
            _ => self.of_width::<WIDEST>(index, batch, buffer).as_flattened(),
        }
    }
}

#[inline(always)]
pub(crate) fn rows_of<const W: usize>(buffer: &mut Vec<f64>, rows: usize) -> &mut [[f64; W]] {
    buffer.resize(rows * W, 0.0);
    buffer.as_chunks_mut().0
}
