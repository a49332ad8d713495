//! How much of each column the design explains, for a batch of arrangements.

use super::{
    design_sums::{DesignSums, rows_of},
    partial_trace::EXPLAINED,
};
use crate::{
    counting::BATCH,
    design::Design,
    kernels::row_sums::{Tiles, WIDEST, add},
};

/// Centred columns of unit length, ready to be fitted to rearrangements of a design.
pub(crate) struct Correlations<'a> {
    pub(crate) sums: DesignSums<'a>,
    /// Set to give signed correlations in place of their squares.
    pub(crate) signed_gain: Option<f64>,
    /// Whether a batch holds resamples of all rows in place of drawn rows.
    pub(crate) bootstrap: bool,
}

#[derive(Default)]
pub(crate) struct Scratch {
    sums: Vec<f64>,
    resample: Vec<f64>,
    /// By column, then by arrangement, so that what follows runs in vectors across the batch.
    explained: Vec<[f64; BATCH]>,
}

impl<'a> Correlations<'a> {
    pub(crate) fn new(design: &'a Design, tiles: Tiles) -> Self {
        Self {
            sums: DesignSums::new(design, tiles),
            signed_gain: None,
            bootstrap: false,
        }
    }

    /// The operations that one arrangement takes.
    pub(crate) fn work(&self) -> f64 {
        let resampled = self.sums.design.rows() * self.sums.tiles.columns().max(4);
        self.sums.work()
            + if self.bootstrap {
                12.0 * resampled as f64
            } else {
                0.0
            }
    }

    /// For each column of a tile, its squared multiple correlation with the design, or its signed
    /// correlation, in each of the `len` arrangements of a batch.
    #[inline(always)]
    pub(crate) fn explain<'s>(
        &self,
        index: usize,
        batch: &[u32],
        len: usize,
        scratch: &'s mut Scratch,
    ) -> &'s mut [[f64; BATCH]] {
        let tile = self.sums.tiles.get(index);
        match tile.width {
            4 => self.explain_tile::<4>(index, batch, len, scratch),
            8 => self.explain_tile::<8>(index, batch, len, scratch),
            _ => self.explain_tile::<WIDEST>(index, batch, len, scratch),
        }
        &mut scratch.explained[..tile.columns]
    }

    #[inline(always)]
    fn explain_tile<const W: usize>(
        &self,
        index: usize,
        batch: &[u32],
        len: usize,
        scratch: &mut Scratch,
    ) {
        let Design { model, classes, .. } = self.sums.design;
        let count = self.sums.count();
        let sums = if self.bootstrap {
            let tile = self.sums.tiles.get(index).values.as_chunks::<W>().0;
            let sums = rows_of::<W>(&mut scratch.sums, len * count);
            let resample = rows_of::<W>(&mut scratch.resample, tile.len());
            for (rows, sums) in batch
                .chunks_exact(tile.len())
                .zip(sums.chunks_exact_mut(count))
            {
                let scale = centre(tile, rows, resample);
                model.project(&classes.of_row, resample, sums);
                sums.iter_mut().for_each(|sum| *sum = product(sum, &scale));
            }
            sums
        } else {
            self.sums.of_width::<W>(index, batch, &mut scratch.sums)
        };
        scratch.explained.resize(W, [0.0; BATCH]);
        for (b, sums) in sums.chunks_exact(count).enumerate() {
            for (column, x) in scratch.explained.iter_mut().zip(self.read(sums)) {
                column[b] = x;
            }
        }
    }

    #[inline(always)]
    fn read<const W: usize>(&self, sums: &[[f64; W]]) -> [f64; W] {
        let model = &self.sums.design.model;
        let (covariates, sums) = sums.split_at(model.untested);
        let mut total = [0.0; W];
        if let Some(gain) = self.signed_gain {
            add(&mut total, gain, &sums[0]);
        } else {
            for (sum, &gain) in sums.iter().zip(&model.gains) {
                add(&mut total, gain, &product(sum, sum));
            }
        }
        if !covariates.is_empty() {
            // The correlation is with what a new fit of the covariates leaves of the column.
            let mut left = [1.0; W];
            for sum in covariates {
                add(&mut left, -1.0, &product(sum, sum));
            }
            for (total, left) in total.iter_mut().zip(left) {
                let left = left.max(EXPLAINED);
                *total /= if self.signed_gain.is_some() {
                    left.sqrt()
                } else {
                    left
                };
            }
        }
        total
    }
}

#[inline(always)]
fn product<const W: usize>(a: &[f64; W], b: &[f64; W]) -> [f64; W] {
    let mut product = *a;
    for j in 0..W {
        product[j] *= b[j];
    }
    product
}

/// Copies the given rows, centred, and returns what scales each column to unit length.
///
/// Subtracting the first row makes a constant column exactly zero. It has no difference to show,
/// and is scaled by zero.
#[inline(always)]
fn centre<const W: usize>(tile: &[[f64; W]], rows: &[u32], out: &mut [[f64; W]]) -> [f64; W] {
    let first = tile[rows[0] as usize];
    let (mut total, mut squares) = ([0.0; W], [0.0; W]);
    for (out, &row) in out.iter_mut().zip(rows) {
        let mut shifted = tile[row as usize];
        add(&mut shifted, -1.0, &first);
        add(&mut total, 1.0, &shifted);
        *out = shifted;
    }
    let share = -1.0 / rows.len() as f64;
    for row in out {
        add(row, share, &total);
        add(&mut squares, 1.0, &product(row, row));
    }
    squares.map(|s| if s > 0.0 { 1.0 / s.sqrt() } else { 0.0 })
}
