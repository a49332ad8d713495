//! Triangular roots of sums of squares and products, updated in place.
//!
//! A simulation never forms such a matrix. Rotating each new vector into the root allocates nothing
//! and stays accurate however large the effect is beside the error.

use nalgebra::DMatrix;

/// A correlation matrix with a smaller pivot than this is singular within rounding.
const SINGULAR: f64 = 5e-8;

/// A lower triangular `L`, with no negative diagonal entry, that stands for `L L'`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Lower {
    dim: usize,
    /// Column after column, zeros included.
    entries: Vec<f64>,
}

impl Lower {
    /// The root of a symmetric matrix with a positive diagonal, if it is positive definite.
    pub(crate) fn cholesky(matrix: &[Vec<f64>]) -> Option<Self> {
        let dim = matrix.len();
        let scale = |i: usize| matrix[i][i].sqrt();
        let correlations = DMatrix::from_fn(dim, dim, |i, j| matrix[i][j] / (scale(i) * scale(j)));
        let root = correlations.cholesky()?.unpack();
        let entries = (0..dim * dim)
            .map(|at| root[at] * scale(at % dim))
            .collect();
        (0..dim)
            .all(|i| root[(i, i)] > SINGULAR)
            .then_some(Self { dim, entries })
    }

    /// Becomes the root of the zero matrix of this size.
    pub(crate) fn reset(&mut self, dim: usize) {
        self.dim = dim;
        self.entries.clear();
        self.entries.resize(dim * dim, 0.0);
    }

    /// Becomes `other`, below and to the right of `zeros` rows and columns of zeros.
    pub(crate) fn reset_to(&mut self, zeros: usize, other: &Self) {
        self.reset(zeros + other.dim);
        for j in 0..other.dim {
            self.column_mut(zeros + j)[zeros..].copy_from_slice(other.column(j));
        }
    }

    pub(crate) fn dim(&self) -> usize {
        self.dim
    }

    pub(crate) fn pivot(&self, j: usize) -> f64 {
        self.entries[j * (self.dim + 1)]
    }

    pub(crate) fn column(&self, j: usize) -> &[f64] {
        &self.entries[j * self.dim..][..self.dim]
    }

    pub(crate) fn column_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.entries[j * self.dim..][..self.dim]
    }

    /// Adds `v v'` by Givens rotations, which use up `v`.
    pub(crate) fn add_outer(&mut self, v: &mut [f64]) {
        for j in 0..self.dim {
            let column = self.column_mut(j);
            let length = (column[j] * column[j] + v[j] * v[j]).sqrt();
            if v[j] == 0.0 || length == 0.0 {
                continue;
            }
            let (cos, sin) = (column[j] / length, v[j] / length);
            column[j] = length;
            for (l, x) in column[j + 1..].iter_mut().zip(&mut v[j + 1..]) {
                (*l, *x) = (cos * *l + sin * *x, cos * *x - sin * *l);
            }
        }
    }

    /// Replaces `v` by `L v`.
    pub(crate) fn multiply(&self, v: &mut [f64]) {
        for j in (0..self.dim).rev() {
            let x = std::mem::take(&mut v[j]);
            for (out, l) in v[j..].iter_mut().zip(&self.column(j)[j..]) {
                *out += l * x;
            }
        }
    }

    /// Replaces `v` by the solution of `L x = v`.
    pub(crate) fn solve(&self, v: &mut [f64]) {
        for j in 0..self.dim {
            let x = v[j] / self.pivot(j);
            v[j] = x;
            for (rest, l) in v[j + 1..].iter_mut().zip(&self.column(j)[j + 1..]) {
                *rest -= l * x;
            }
        }
    }
}
