//! What can go wrong, and the checks that find it.

use crate::kernels::are_within;

/// Values beyond this size are refused, which leaves room for their differences and sums.
pub(crate) const LARGEST: f64 = 1e300;

/// The result of a fallible call in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a computation was refused. Columns count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument has the wrong number of values.
    #[error("expected {expected} values, but found {found}")]
    Length {
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A column index is too large.
    #[error("there is no column {column} among {dim} columns, which count from 0")]
    NoSuchColumn {
        /// The index given.
        column: usize,
        /// The number of columns.
        dim: usize,
    },
    /// A value is NaN, infinite or beyond 1e300.
    #[error("column {column} holds {value:e}; values must be finite and at most 1e300 in size")]
    Value {
        /// Where the value is.
        column: usize,
        /// The value.
        value: f64,
    },
    /// A matrix given as sums of squares and products cannot be one.
    #[error(
        "the sums of squares and products must be symmetric and positive semidefinite, and zero \
         for a single row"
    )]
    NotScatter,
    /// The counts add up to more than 64 bits hold.
    #[error("the number of rows does not fit in 64 bits")]
    Count,
    /// The eigenvalues overflow, or their iteration did not converge.
    #[error("the effect is too large beside the error for its eigenvalues to be computed")]
    Eigenvalues,
}

pub(crate) fn check_length(expected: usize, found: usize) -> Result<()> {
    if expected == found {
        Ok(())
    } else {
        Err(Error::Length { expected, found })
    }
}

pub(crate) fn check_columns(columns: &[usize], dim: usize) -> Result<()> {
    match columns.iter().find(|&&column| column >= dim) {
        Some(&column) => Err(Error::NoSuchColumn { column, dim }),
        None => Ok(()),
    }
}

/// Checks the values of rows that lie one after another, `dim` to a row.
pub(crate) fn check_values(values: &[f64], dim: usize) -> Result<()> {
    if are_within(values, LARGEST) {
        return Ok(());
    }
    let at = values.iter().take_while(|x| x.abs() <= LARGEST).count();
    Err(Error::Value {
        column: at % dim,
        value: values[at],
    })
}
