//! The triangular root of a covariance matrix.

use mixloc_stats::formulas::Lower;
use nalgebra::DMatrix;

/// A correlation matrix with a smaller pivot than this is singular within rounding.
const SINGULAR: f64 = 5e-8;

/// The root of a symmetric matrix with a positive diagonal, if it is positive definite.
pub(crate) fn cholesky(matrix: &[Vec<f64>]) -> Option<Lower> {
    let dim = matrix.len();
    let scale = |i: usize| matrix[i][i].sqrt();
    let correlations = DMatrix::from_fn(dim, dim, |i, j| matrix[i][j] / (scale(i) * scale(j)));
    let unit = correlations.cholesky()?.unpack();
    let mut root = Lower::default();
    root.reset(dim);
    for j in 0..dim {
        (j..dim).for_each(|i| root.column_mut(j)[i] = unit[(i, j)] * scale(i));
    }
    (0..dim).all(|i| unit[(i, i)] > SINGULAR).then_some(root)
}
