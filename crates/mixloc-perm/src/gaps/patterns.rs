//! Rows that lack the same columns, and the normal law of what they lack given the rest.

use std::collections::BTreeMap;

/// A column with less than this share of its variance left adds nothing to those before it.
const REDUNDANT: f64 = 1e-11;

/// The rows that lack the same columns.
pub(super) struct Pattern {
    /// The columns that are observed, and then those that are not.
    pub(super) order: Vec<usize>,
    pub(super) observed: usize,
    pub(super) rows: Vec<usize>,
    /// Rows that each hold a weight and then the observed values, with the sums of products that
    /// the real rows have with weights of 1. There is at most one more than `observed`, so that an
    /// iteration's cost does not grow with the data.
    pub(super) condensed: Vec<f64>,
}

/// Sorts rows of `dim` values, with NaN for a gap, into their patterns.
pub(super) fn patterns(values: &[f64], dim: usize) -> Vec<Pattern> {
    let mut found: BTreeMap<u128, Vec<usize>> = BTreeMap::new();
    for (i, row) in values.chunks_exact(dim).enumerate() {
        let gaps = row
            .iter()
            .fold(0, |gaps, x| gaps << 1 | u128::from(x.is_nan()));
        found.entry(gaps).or_default().push(i);
    }
    let pattern = |rows: Vec<usize>| {
        let first = &values[rows[0] * dim..][..dim];
        let (mut order, missing): (Vec<_>, Vec<_>) = (0..dim).partition(|&j| !first[j].is_nan());
        let weighted = rows.iter().map(|&i| {
            let observed = order.iter().map(|&j| values[i * dim + j]);
            [1.0].into_iter().chain(observed).collect::<Vec<_>>()
        });
        let observed = order.len();
        let condensed = if rows.len() > observed + 1 {
            triangle(weighted, observed + 1)
        } else {
            weighted.flatten().collect()
        };
        order.extend(missing);
        Pattern {
            order,
            observed,
            rows,
            condensed,
        }
    };
    found.into_values().map(pattern).collect()
}

/// The triangular factor of the rows, by Givens rotations.
fn triangle(rows: impl Iterator<Item = Vec<f64>>, width: usize) -> Vec<f64> {
    let mut factor = vec![0.0; width * width];
    for mut row in rows {
        for (i, own) in factor.chunks_exact_mut(width).enumerate() {
            let length = (own[i] * own[i] + row[i] * row[i]).sqrt();
            if length > 0.0 {
                let (cos, sin) = (own[i] / length, row[i] / length);
                for (a, b) in own[i..].iter_mut().zip(&mut row[i..]) {
                    (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                }
            }
        }
    }
    factor
}

/// A covariance matrix in a pattern's order, with the observed columns eliminated. Those hold their
/// Cholesky factor, and the corner that is left is the conditional covariance of the others.
pub(super) struct Conditional {
    dim: usize,
    lower: Vec<f64>,
    whitened: Vec<f64>,
    /// The least variance that an observed column had left, given those before it.
    pub(super) least_pivot: f64,
}

impl Conditional {
    pub(super) fn new(dim: usize) -> Self {
        Self {
            dim,
            lower: vec![0.0; dim * dim],
            whitened: vec![0.0; dim],
            least_pivot: 1.0,
        }
    }

    /// Conditions on the first `observed` columns of `order`.
    pub(super) fn condition(&mut self, covariance: &[f64], order: &[usize], observed: usize) {
        let dim = self.dim;
        self.least_pivot = 1.0;
        for (i, &own) in order.iter().enumerate() {
            let (above, row) = self.lower.split_at_mut(i * dim);
            for (j, earlier) in above.chunks_exact(dim).enumerate() {
                let given = j.min(observed);
                let left = covariance[own * dim + order[j]] - dot(&row[..given], earlier);
                row[j] = if j < observed {
                    left * earlier[j]
                } else {
                    left
                };
            }
            let variance = covariance[own * dim + own];
            row[i] = variance - dot(&row[..i.min(observed)], row);
            if i < observed {
                // The diagonal holds reciprocals, and 0 leaves a redundant column out.
                self.least_pivot = self.least_pivot.min(row[i]);
                row[i] = if row[i] > REDUNDANT * variance.abs() {
                    1.0 / row[i].sqrt()
                } else {
                    0.0
                };
            }
        }
    }

    /// The conditional covariance of two missing columns, by their places `i >= j` in the order.
    pub(super) fn covariance(&self, i: usize, j: usize) -> f64 {
        self.lower[i * self.dim + j]
    }

    /// Completes a row of deviations from the mean, in the pattern's order.
    pub(super) fn complete(&mut self, row: &mut [f64], observed: usize) {
        for (i, factor) in self.lower.chunks_exact(self.dim).enumerate() {
            let fitted = dot(&self.whitened[..i.min(observed)], factor);
            if i < observed {
                self.whitened[i] = (row[i] - fitted) * factor[i];
            } else {
                row[i] = fitted;
            }
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
