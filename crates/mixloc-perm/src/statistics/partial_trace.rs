//! Pillai's trace given covariates, in each arrangement of Freedman and Lane's scheme.
//!
//! The whitened residuals have the sums `C` against the covariates' basis and `B` against the
//! tested one. Fitting the covariates again leaves the total `I - C'C`, so the trace is
//! `tr(B inv(I - C'C) B')`.

use super::design_sums::DesignSums;
use crate::kernels::row_sums::WIDEST;

/// A direction with less than this share of its variance left is explained by the covariates.
pub(super) const EXPLAINED: f64 = 1e-12;

#[derive(Default)]
pub(crate) struct Scratch {
    tile: Vec<f64>,
    /// For each arrangement, the rows of `C` and then of `B`.
    sums: Vec<f64>,
}

/// Writes the trace of each arrangement in a batch.
#[inline(always)]
pub(super) fn write(sums: &DesignSums, batch: &[u32], scratch: &mut Scratch, values: &mut [f64]) {
    let (dim, count) = (sums.tiles.columns(), sums.count());
    if dim == 0 {
        return values.fill(0.0);
    }
    scratch.sums.resize(values.len() * count * dim, 0.0);
    for index in 0..sums.tiles.len() {
        let tile = sums.tiles.get(index);
        let rows = sums.of_tile(index, batch, &mut scratch.tile);
        for (row, out) in rows
            .chunks_exact(tile.width)
            .zip(scratch.sums.chunks_exact_mut(dim))
        {
            out[index * WIDEST..][..tile.columns].copy_from_slice(&row[..tile.columns]);
        }
    }
    for (value, mut rows) in values
        .iter_mut()
        .zip(scratch.sums.chunks_exact_mut(count * dim))
    {
        // Each covariate's row `c` in turn: whitening again multiplies the rest by `(I - cc')^-½`.
        for _ in 0..sums.design.model.untested {
            let (c, rest) = rows.split_at_mut(dim);
            let left = 1.0 - dot(c, c);
            if left > EXPLAINED {
                let gain = 1.0 / (left.sqrt() + left);
                for row in rest.chunks_exact_mut(dim) {
                    let weight = gain * dot(c, row);
                    row.iter_mut().zip(&*c).for_each(|(x, c)| *x += weight * c);
                }
            }
            rows = rest;
        }
        *value = dot(rows, rows);
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
