//! A Cholesky factor that decides rank as it goes.

use crate::{Error, Result, Scatter, Spectrum, error::check_length, kernels::dot};

/// A residual below this share of the columns that form it is taken as zero. Its square, 1e-11,
/// is far enough above the rounding of the sums for a column that is kept to have several digits.
const RESIDUAL: f64 = 3e-6;

/// The Cholesky factor of the independent columns of a [`Scatter`].
///
/// Columns are taken in order, on the correlation scale, so units play no part and the *later* of
/// two collinear columns is the one left out. A column is left out if what the earlier ones do not
/// explain is below about 3e-6 of its spread, or within the rounding of the data.
///
/// ```
/// use mixloc_linalg::Summary;
///
/// // The third column is the sum of the first two.
/// let rows = [1.0, 2.0, 3.0, 2.0, 0.5, 2.5, 4.0, 4.0, 8.0, 0.0, 1.0, 1.0];
/// let factor = Summary::from_rows(3, &rows)?.scatter().cholesky();
/// assert_eq!(factor.kept(), [0, 1]);
/// assert_eq!(factor.dropped()[0].column(), 2);
/// assert_eq!(factor.dropped()[0].sources(), [0, 1]);
/// # Ok::<(), mixloc_linalg::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Cholesky {
    norms: Vec<f64>,
    kept: Vec<usize>,
    /// The rows of the factor of the kept columns' correlations, each ending at the diagonal.
    lower: Vec<Vec<f64>>,
    dropped: Vec<Dependence>,
}

/// A column that is constant, or a linear function of earlier ones.
#[derive(Debug, Clone, PartialEq)]
pub struct Dependence {
    column: usize,
    norm: f64,
    terms: Vec<Term>,
    /// The largest residual that counts as zero, in the column's units.
    tolerance: f64,
}

/// An earlier column's part in a [`Dependence`], with both columns divided by their norms.
#[derive(Debug, Clone, PartialEq)]
struct Term {
    column: usize,
    norm: f64,
    slope: f64,
}

impl Scatter {
    /// Factors the matrix in column order, leaving out constant and collinear columns.
    pub fn cholesky(&self) -> Cholesky {
        Cholesky::new(self)
    }
}

impl Dependence {
    /// The column that was left out.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The earlier columns that determine it; none if it is constant.
    pub fn sources(&self) -> Vec<usize> {
        let matters = |term: &&Term| term.slope.abs() > RESIDUAL;
        self.terms
            .iter()
            .filter(matters)
            .map(|term| term.column)
            .collect()
    }

    /// Whether the relation also holds for `deviation`, a vector on the scale of the matrix's
    /// square root such as [`Summary::separation`](crate::Summary::separation). If so, leaving
    /// the column out loses nothing. False for a vector that is too short.
    pub fn holds_for(&self, deviation: &[f64]) -> bool {
        let Some(&value) = deviation.get(self.column) else {
            return false;
        };
        let parts = || {
            let part = |term: &Term| deviation[term.column] / term.norm * term.slope * self.norm;
            self.terms.iter().map(part)
        };
        // The slopes are rounded, so the prediction errs in proportion to its parts.
        let slack = 1e-10 * parts().map(f64::abs).sum::<f64>();
        (value - parts().sum::<f64>()).abs() <= self.tolerance + slack
    }
}

impl Cholesky {
    pub(crate) fn new(scatter: &Scatter) -> Self {
        let mut factor = Self {
            norms: scatter.norms(),
            kept: Vec::new(),
            lower: Vec::new(),
            dropped: Vec::new(),
        };
        for column in 0..scatter.dim() {
            factor.take(scatter, column);
        }
        factor
    }

    /// The independent columns, in order. Their number is the rank.
    pub fn kept(&self) -> &[usize] {
        &self.kept
    }

    /// The other columns, in order.
    pub fn dropped(&self) -> &[Dependence] {
        &self.dropped
    }

    /// The natural logarithm of the determinant of the kept columns' matrix.
    pub fn ln_det(&self) -> f64 {
        let pivots = self.kept.iter().zip(&self.lower).enumerate();
        2.0 * pivots
            .map(|(i, (&j, row))| self.norms[j].ln() + row[i].ln())
            .sum::<f64>()
    }

    /// Solves `L z = x` for the kept entries of `x`, which has one entry for every column.
    ///
    /// The squared length of `z` is `x' W⁻¹ x`, and its first `q` entries depend on the first `q`
    /// kept columns alone. Whitening centred rows makes their columns orthonormal.
    ///
    /// # Errors
    /// If `x` has the wrong length.
    pub fn whiten(&self, x: &[f64]) -> Result<Vec<f64>> {
        check_length(self.norms.len(), x.len())?;
        let scaled = self.kept.iter().map(|&j| x[j] / self.norms[j]);
        Ok(self.solve(scaled.collect(), 0))
    }

    /// The rows of `L⁻¹ A L⁻ᵀ`, for the kept columns of another matrix `A`.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn whiten_scatter(&self, other: &Scatter) -> Result<Vec<Vec<f64>>> {
        check_length(self.norms.len(), other.dim())?;
        let ratio = |j: usize| other.norm(j) / self.norms[j];
        let row = |&i: &usize| {
            let entry = |&j: &usize| other.correlation(i, j) * ratio(i) * ratio(j);
            self.solve(self.kept.iter().map(entry).collect(), 0)
        };
        let half: Vec<_> = self.kept.iter().map(row).collect();
        let column = |k| self.solve(half.iter().map(|row| row[k]).collect(), 0);
        Ok((0..half.len()).map(column).collect())
    }

    /// The eigenvalues for the regression of the other kept columns on the first `regressors` kept
    /// columns.
    ///
    /// # Errors
    /// If `regressors` exceeds the rank.
    pub fn regression(&self, regressors: usize) -> Result<Spectrum> {
        let responses = self.lower.get(regressors..).ok_or(Error::Length {
            expected: self.kept.len(),
            found: regressors,
        })?;
        let effect = |k| self.solve(responses.iter().map(|row| row[k]).collect(), regressors);
        Spectrum::new(&(0..regressors).map(effect).collect::<Vec<_>>())
    }

    /// Forward substitution with the part of the factor from row and column `from` on.
    fn solve(&self, mut z: Vec<f64>, from: usize) -> Vec<f64> {
        for (i, row) in self.lower[from..].iter().enumerate() {
            let row = &row[from..];
            z[i] = (z[i] - dot(&row[..i], &z[..i])) / row[i];
        }
        z
    }

    /// Back substitution, which turns a new row of the factor into regression slopes.
    fn slopes(&self, mut z: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.lower.iter().enumerate().rev() {
            z[i] /= row[i];
            for k in 0..i {
                z[k] -= z[i] * row[k];
            }
        }
        z
    }

    fn take(&mut self, scatter: &Scatter, column: usize) {
        let (norm, noise) = (self.norms[column], scatter.noise(column));
        if norm <= noise {
            self.dropped.push(Dependence {
                column,
                norm,
                terms: Vec::new(),
                tolerance: noise,
            });
            return;
        }
        let correlations = self.kept.iter().map(|&j| scatter.correlation(j, column));
        let mut row = self.solve(correlations.collect(), 0);
        let pivot = 1.0 - dot(&row, &row);
        let slopes = self.slopes(row.clone());
        // Each column's uncertainty reaches the residual through its slope.
        let blur = |j: usize| RESIDUAL.powi(2) + (scatter.noise(j) / self.norms[j]).powi(2);
        let earlier = self.kept.iter().zip(&slopes);
        let floor = blur(column) + earlier.clone().map(|(&j, b)| b * b * blur(j)).sum::<f64>();
        if pivot > floor {
            row.push(pivot.sqrt());
            self.lower.push(row);
            self.kept.push(column);
        } else {
            let term = |(&column, &slope): (&usize, &f64)| Term {
                column,
                norm: self.norms[column],
                slope,
            };
            let terms = earlier.map(term).collect();
            self.dropped.push(Dependence {
                column,
                norm,
                terms,
                tolerance: norm * floor.sqrt(),
            });
        }
    }
}
