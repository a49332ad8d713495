//! A smooth function of two variables, as a Chebyshev series.

use std::f64::consts::PI;

use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::Result;

/// The most nodes along a side.
pub(super) const MOST_NODES: usize = 96;

/// An interpolant on the unit square.
pub(super) struct Surface {
    /// By degree in `x` and then in `y`, without those too small to matter.
    coefficients: Vec<Vec<f64>>,
}

impl Surface {
    /// Interpolates on `nodes` by `nodes` points. `None` unless the highest degrees show the error to
    /// be within `tolerance`.
    pub(super) fn new(
        nodes: usize,
        tolerance: f64,
        f: impl Fn(f64, f64) -> Result<f64> + Sync,
    ) -> Result<Option<Self>> {
        let angle = |i: usize| PI * (i as f64 + 0.5) / nodes as f64;
        let node = |i: usize| 0.5 * (1.0 + angle(i).cos());
        let values = (0..nodes * nodes)
            .into_par_iter()
            .map(|at| f(node(at % nodes), node(at / nodes)));
        let values = DMatrix::from_vec(nodes, nodes, values.collect::<Result<_>>()?);
        let weight = |degree| if degree == 0 { 1.0 } else { 2.0 } / nodes as f64;
        let transform = DMatrix::from_fn(nodes, nodes, |degree, i| {
            weight(degree) * (degree as f64 * angle(i)).cos()
        });
        let series = &transform * values * transform.transpose();
        let edge = series.rows(nodes - 2, 2).abs().sum() + series.columns(nodes - 2, 2).abs().sum();
        let trimmed = |degree| {
            let mut row: Vec<f64> = series.row(degree).iter().copied().collect();
            let mut spare = 0.5 * tolerance / nodes as f64;
            while let Some(last) = row.pop_if(|last| last.abs() <= spare) {
                spare -= last.abs();
            }
            row
        };
        Ok((edge <= 0.25 * tolerance).then(|| {
            let mut coefficients: Vec<_> = (0..nodes).map(trimmed).collect();
            while coefficients.pop_if(|row| row.is_empty()).is_some() {}
            Self { coefficients }
        }))
    }

    pub(super) fn at(&self, x: f64, y: f64) -> f64 {
        let width = self.coefficients.iter().map(Vec::len).max().unwrap_or(0);
        let mut by_degree_in_y = [0.0; MOST_NODES];
        for (row, t) in self.coefficients.iter().zip(polynomials(x)) {
            by_degree_in_y
                .iter_mut()
                .zip(row)
                .for_each(|(sum, c)| *sum += t * c);
        }
        by_degree_in_y[..width]
            .iter()
            .zip(polynomials(y))
            .map(|(c, t)| c * t)
            .sum()
    }
}

/// Chebyshev's polynomials on the unit interval, by rising degree.
fn polynomials(x: f64) -> impl Iterator<Item = f64> {
    let u = 2.0 * x - 1.0;
    std::iter::successors(Some((1.0, u)), move |&(a, b)| Some((b, 2.0 * u * b - a)))
        .map(|pair| pair.0)
}
