//! Sums of squares and products that neither overflow nor underflow.

use nalgebra::DMatrix;

use crate::{
    Error, Result,
    error::{check_columns, check_length},
    kernels::{add_products, largest, scale},
};

/// A sum of columns whose spread is below this share of its terms' is lost to cancellation.
const CANCELLATION: f64 = 1e-6;

/// A symmetric matrix of sums of squares and products about a mean.
///
/// Each column is stored in its own power-of-two unit, so data near 1e300 or 1e-300 is as accurate
/// as data near 1. The matrix also remembers how finely its data was rounded, which
/// [`cholesky`](Self::cholesky) needs to tell a real spread from rounding noise.
///
/// ```
/// use mixloc_linalg::Summary;
///
/// let summary = Summary::from_rows(1, &[1e200, 3e200])?;
/// assert!((summary.scatter().norms()[0] / 1e200 - 2f64.sqrt()).abs() < 1e-15);
/// # Ok::<(), mixloc_linalg::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Scatter {
    /// A power of two for each column, or 0 while the column has no spread.
    units: Vec<f64>,
    /// The lower triangle by rows, in those units.
    lower: Vec<f64>,
    /// The rounding error of one value of each column.
    resolution: Vec<f64>,
    /// The number of rows behind the sums.
    rows: f64,
}

impl Scatter {
    /// The zero matrix with `dim` columns.
    pub fn new(dim: usize) -> Self {
        Self {
            units: vec![0.0; dim],
            lower: vec![0.0; dim * (dim + 1) / 2],
            resolution: vec![0.0; dim],
            rows: 0.0,
        }
    }

    /// The number of columns.
    pub fn dim(&self) -> usize {
        self.units.len()
    }

    /// The square roots of the diagonal, which are finite even where the diagonal overflows.
    pub fn norms(&self) -> Vec<f64> {
        (0..self.dim()).map(|j| self.norm(j)).collect()
    }

    /// The rows of the matrix divided by `divisor`: a covariance matrix, given the degrees of
    /// freedom. Entries beyond the range of `f64` are infinite.
    pub fn divided_by(&self, divisor: f64) -> Vec<Vec<f64>> {
        let entry = |i: usize, j: usize| {
            self.scaled(i, j) / divisor * self.units[i.min(j)] * self.units[i.max(j)]
        };
        (0..self.dim())
            .map(|i| (0..self.dim()).map(|j| entry(i, j)).collect())
            .collect()
    }

    /// Adds another matrix, as in pooling within groups.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn add(&mut self, other: &Self) -> Result<()> {
        self.add_weighted(other, 1.0)
    }

    /// Adds `weight` times another matrix.
    ///
    /// # Errors
    /// If the dimensions differ, or the weight is negative or not finite.
    pub fn add_weighted(&mut self, other: &Self, weight: f64) -> Result<()> {
        check_length(self.dim(), other.dim())?;
        if !(0.0..f64::INFINITY).contains(&weight) {
            return Err(Error::NotScatter);
        }
        let ratios = self.in_units(other.units.clone());
        self.add_entries(|i, j| weight * other.scaled(i, j) * ratios[i] * ratios[j]);
        self.rows += weight * other.rows;
        for (own, &theirs) in self.resolution.iter_mut().zip(&other.resolution) {
            *own = own.max(theirs);
        }
        Ok(())
    }

    /// The matrix of the given columns, in the given order.
    ///
    /// # Errors
    /// If a column does not exist.
    pub fn select(&self, columns: &[usize]) -> Result<Self> {
        check_columns(columns, self.dim())?;
        let sources: Vec<_> = columns.iter().copied().map(Some).collect();
        Ok(self.rearrange(&sources))
    }

    pub(crate) fn from_matrix(matrix: &[Vec<f64>]) -> Result<Self> {
        let dim = matrix.len();
        for row in matrix {
            check_length(dim, row.len())?;
        }
        let norms: Vec<f64> = (0..dim).map(|j| matrix[j][j].sqrt()).collect();
        let plausible = |i: usize, j: usize| {
            let size = norms[i] * norms[j];
            size.is_finite()
                && matrix[i][j].abs() <= size * (1.0 + 1e-9)
                && (matrix[i][j] - matrix[j][i]).abs() <= size * 1e-9
        };
        if !(0..dim).all(|i| (0..=i).all(|j| plausible(i, j))) {
            return Err(Error::NotScatter);
        }
        let mut scatter = Self::new(dim);
        scatter.in_units(norms);
        let units = scatter.units.clone();
        scatter.add_entries(|i, j| ratio(ratio(matrix[i][j], units[i]), units[j]));
        let lifted = |i, j| scatter.correlation(i, j) + if i == j { 1e-9 } else { 0.0 };
        match DMatrix::from_fn(dim, dim, lifted).cholesky() {
            Some(_) => Ok(scatter),
            None => Err(Error::NotScatter),
        }
    }

    /// Notes that `rows` more rows, with values near `levels`, are behind the sums.
    pub(crate) fn note_rows(&mut self, rows: f64, levels: &[f64]) {
        self.rows += rows;
        for (resolution, level) in self.resolution.iter_mut().zip(levels) {
            *resolution = resolution.max(2.0 * f64::EPSILON * level.abs());
        }
    }

    /// Adds the outer product of a vector with itself.
    pub(crate) fn add_outer(&mut self, vector: Vec<f64>) {
        let v = self.in_units(vector);
        self.add_entries(|i, j| v[i] * v[j]);
    }

    /// Adds the products of centred columns, which lie one after another with `len` values each.
    pub(crate) fn add_columns(&mut self, columns: &mut [f64], len: usize) {
        for (j, column) in columns.chunks_exact_mut(len).enumerate() {
            self.cover(j, largest(column));
            scale(column, ratio(1.0, self.units[j]));
        }
        add_products(columns, len, &mut self.lower);
    }

    /// The matrix whose columns are the given ones, with a zero column for each `None`.
    pub(crate) fn rearrange(&self, sources: &[Option<usize>]) -> Self {
        let pick = |of: &[f64]| sources.iter().map(|s| s.map_or(0.0, |j| of[j])).collect();
        let mut result = Self {
            units: pick(&self.units),
            resolution: pick(&self.resolution),
            rows: self.rows,
            ..Self::new(sources.len())
        };
        result.add_entries(|i, j| {
            sources[i]
                .zip(sources[j])
                .map_or(0.0, |(a, b)| self.scaled(a, b))
        });
        result
    }

    /// The matrix of the linear combinations that the rows of `weights` give.
    pub(crate) fn map(&self, weights: &[Vec<f64>]) -> Self {
        let norms = self.norms();
        let reach = |row: &[f64], sizes: &[f64]| -> f64 {
            row.iter().zip(sizes).map(|(w, size)| w.abs() * size).sum()
        };
        let mut result = Self::new(weights.len());
        result.rows = self.rows;
        for (i, row) in weights.iter().enumerate() {
            result.cover(i, reach(row, &self.units));
            result.resolution[i] = reach(row, &self.resolution)
                + CANCELLATION * ratio(reach(row, &norms), self.rows.sqrt());
        }
        let a = DMatrix::from_fn(weights.len(), self.dim(), |i, j| {
            ratio(weights[i][j] * self.units[j], result.units[i])
        });
        let own = DMatrix::from_fn(self.dim(), self.dim(), |i, j| self.scaled(i, j));
        let product = &a * own * a.transpose();
        result.add_entries(|i, j| product[(i, j)]);
        result
    }

    /// The norm that column `j` could have from the rounding of its values alone.
    pub(crate) fn noise(&self, j: usize) -> f64 {
        self.resolution[j] * self.rows.sqrt()
    }

    pub(crate) fn norm(&self, j: usize) -> f64 {
        self.units[j] * self.scaled_norm(j)
    }

    /// Zero where either column has no spread.
    pub(crate) fn correlation(&self, i: usize, j: usize) -> f64 {
        ratio(self.scaled(i, j), self.scaled_norm(i) * self.scaled_norm(j))
    }

    fn scaled_norm(&self, j: usize) -> f64 {
        self.scaled(j, j).max(0.0).sqrt()
    }

    fn scaled(&self, i: usize, j: usize) -> f64 {
        self.lower[packed(i, j)]
    }

    fn add_entries(&mut self, entry: impl Fn(usize, usize) -> f64) {
        for i in 0..self.dim() {
            for (j, sum) in self.lower[packed(i, 0)..][..=i].iter_mut().enumerate() {
                *sum += entry(i, j);
            }
        }
    }

    /// Widens the units to cover a vector, and returns the vector in them.
    fn in_units(&mut self, mut vector: Vec<f64>) -> Vec<f64> {
        for (j, x) in vector.iter_mut().enumerate() {
            self.cover(j, x.abs());
            *x = ratio(*x, self.units[j]);
        }
        vector
    }

    /// Widens the unit of column `j` until `size` is below two units. Powers of two rescale exactly.
    fn cover(&mut self, j: usize, size: f64) {
        const EXPONENT: u64 = 0x7ff << 52;
        if size == 0.0 || size < 2.0 * self.units[j] {
            return;
        }
        let unit = f64::from_bits(size.to_bits() & EXPONENT).max(f64::MIN_POSITIVE);
        let old = std::mem::replace(&mut self.units[j], unit);
        // A column that had no spread holds only zeros.
        if old == 0.0 {
            return;
        }
        let shrink = old / unit;
        for i in 0..self.dim() {
            self.lower[packed(i, j)] *= shrink;
        }
        self.lower[packed(j, j)] *= shrink;
    }
}

fn packed(i: usize, j: usize) -> usize {
    let (row, column) = (i.max(j), i.min(j));
    row * (row + 1) / 2 + column
}

/// `x / y`, or 0 where `y` is 0.
fn ratio(x: f64, y: f64) -> f64 {
    if y == 0.0 { 0.0 } else { x / y }
}
