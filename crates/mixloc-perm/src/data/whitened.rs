//! Centred, orthonormal columns with the same span as the data.

use mixloc_linalg::{Cholesky, Scatter, Summary};
use mixloc_stats::{Result, Warning};

use crate::{
    data::{
        classes::Classes,
        columns::{Columns, arithmetic_error, rounding},
    },
    notes::{self, Within},
    refusal,
};

/// Whitening takes time in the cube of the number of columns.
const MOST_COLUMNS: usize = 2000;

#[derive(Debug, Clone)]
pub(crate) struct Basis {
    /// The columns of the data that were kept.
    pub(crate) kept: Vec<usize>,
    /// The rank of the leading columns that [`after`](Self::after) took away.
    pub(crate) removed: usize,
    /// The rows, one after another.
    values: Vec<f64>,
    /// A bound on the error of the whole matrix, in Frobenius norm.
    pub(crate) blur: f64,
    pub(crate) warnings: Vec<Warning>,
}

impl Basis {
    /// Centres the columns about their means.
    pub(crate) fn new(columns: &Columns) -> Result<Self> {
        Self::within(columns, &Classes::single(columns.rows()?), Within::All)
    }

    /// Centres the columns within each class.
    pub(crate) fn within(columns: &Columns, classes: &Classes, within: Within) -> Result<Self> {
        let (n, dim) = (classes.of_row.len(), columns.dim());
        if dim > MOST_COLUMNS {
            return Err(refusal::too_many_columns(dim, MOST_COLUMNS));
        }
        let (mut centred, mut scatter) = (vec![0.0; n * dim], Scatter::new(dim));
        for members in classes.members() {
            let summary = columns.summary(&members)?;
            scatter.add(summary.scatter())?;
            for i in members {
                let reversed = summary.mean_minus(columns.row(i))?;
                for (slot, x) in centred[i * dim..].iter_mut().zip(reversed) {
                    *slot = -x;
                }
            }
        }
        let factor = scatter.cholesky();
        let rough = whiten(&factor, &centred, dim)?;
        // Nearly collinear columns come out only roughly orthonormal, which would break ties.
        let rank = factor.kept().len();
        let second = Summary::from_rows(rank, &rough)?.scatter().cholesky();
        let dropped = factor.dropped().iter();
        let within = if classes.sizes.len() > 1 {
            within
        } else {
            Within::All
        };
        Ok(Self {
            kept: factor.kept().to_vec(),
            removed: 0,
            values: whiten(&second, &rough, rank)?,
            blur: blur(columns, n, &scatter, &factor)?,
            warnings: dropped
                .map(|d| notes::dropped(&columns.names, d, within))
                .collect(),
        })
    }

    /// The part that the first `leading` columns of the data do not span.
    pub(crate) fn after(mut self, leading: usize) -> Self {
        let removed = self.kept.partition_point(|&j| j < leading);
        let rows = self.values.chunks_exact(self.rank().max(1));
        self.values = rows.flat_map(|row| &row[removed..]).copied().collect();
        self.kept = self.kept[removed..].iter().map(|j| j - leading).collect();
        Self { removed, ..self }
    }

    pub(crate) fn rank(&self) -> usize {
        self.kept.len()
    }

    pub(crate) fn row(&self, i: usize) -> &[f64] {
        &self.values[i * self.rank()..][..self.rank()]
    }
}

fn whiten(factor: &Cholesky, rows: &[f64], dim: usize) -> Result<Vec<f64>> {
    let mut whitened = Vec::with_capacity(rows.len());
    for row in rows.chunks_exact(dim.max(1)) {
        whitened.extend(factor.whiten(row)?);
    }
    Ok(whitened)
}

/// Carries the rounding of each column through the whitening.
fn blur(columns: &Columns, n: usize, scatter: &Scatter, factor: &Cholesky) -> Result<f64> {
    let norms = scatter.norms();
    let mut squares = 0.0;
    for &j in factor.kept() {
        let mut error = vec![0.0; norms.len()];
        error[j] = rounding(columns.column(j)) * (n as f64).sqrt() + 8.0 * f64::EPSILON * norms[j];
        squares += factor.whiten(&error)?.iter().map(|x| x * x).sum::<f64>();
    }
    Ok(squares.sqrt() + arithmetic_error(n))
}
