//! Triangular roots of sums of squares and products, updated in place.
//!
//! The matrix itself is never formed. Rotating each new vector into the root allocates nothing
//! and stays accurate however large the effect is beside the error.

/// A lower triangular `L`, with no negative diagonal entry, that stands for `L L'`.
#[derive(Debug, Clone, Default)]
pub struct Lower {
    dim: usize,
    /// Column after column, zeros included.
    entries: Vec<f64>,
}

impl Lower {
    /// Becomes the root of the zero matrix of this size.
    #[inline]
    pub fn reset(&mut self, dim: usize) {
        self.dim = dim;
        self.entries.clear();
        self.entries.resize(dim * dim, 0.0);
    }

    /// Becomes `other`, below and to the right of `zeros` rows and columns of zeros.
    #[inline]
    pub fn reset_to(&mut self, zeros: usize, other: &Self) {
        self.reset(zeros + other.dim);
        for j in 0..other.dim {
            self.column_mut(zeros + j)[zeros..].copy_from_slice(other.column(j));
        }
    }

    /// The number of rows, and of columns.
    #[inline]
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The diagonal entry of column `j`.
    #[inline]
    pub fn pivot(&self, j: usize) -> f64 {
        self.entries[j * (self.dim + 1)]
    }

    /// Column `j`, with its leading zeros.
    #[inline]
    pub fn column(&self, j: usize) -> &[f64] {
        &self.entries[j * self.dim..][..self.dim]
    }

    /// Column `j`, whose leading zeros must stay.
    #[inline]
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.entries[j * self.dim..][..self.dim]
    }

    /// Adds `v v'` by Givens rotations. Each `v[j]` becomes what pivot `j` took in: the square of
    /// the pivot grew by its square.
    #[inline]
    pub fn add_outer(&mut self, v: &mut [f64]) {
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
    #[inline]
    pub fn multiply(&self, v: &mut [f64]) {
        for j in (0..self.dim).rev() {
            let x = std::mem::take(&mut v[j]);
            for (out, l) in v[j..].iter_mut().zip(&self.column(j)[j..]) {
                *out += l * x;
            }
        }
    }

    /// Replaces `v` by the solution of `L x = v`.
    #[inline]
    pub fn solve(&self, v: &mut [f64]) {
        for j in 0..self.dim {
            let x = v[j] / self.pivot(j);
            v[j] = x;
            for (rest, l) in v[j + 1..].iter_mut().zip(&self.column(j)[j + 1..]) {
                *rest -= l * x;
            }
        }
    }
}
