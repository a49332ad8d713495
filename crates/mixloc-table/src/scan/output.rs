//! What a scan gives its caller.

use super::levels::Levels;
use crate::detect::Detected;

/// Consecutive rows that were kept: every number is finite and no label is missing.
#[derive(Debug, Clone, PartialEq)]
pub struct Batch {
    pub(super) rows: usize,
    pub(super) first_row: u64,
    pub(super) numbers: Vec<f64>,
    pub(super) codes: Vec<u32>,
}

impl Batch {
    /// How many rows the batch has, which is at least one.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// How many rows were kept before this batch, in all the files.
    pub fn first_row(&self) -> u64 {
        self.first_row
    }

    /// The number columns, row after row.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    /// The label columns, row after row.
    ///
    /// Each column's levels are coded 0, 1, 2 and so on as they first appear in the rows kept, so
    /// that a code means the same in every batch. [`Levels`] names and sorts them.
    pub fn codes(&self) -> &[u32] {
        &self.codes
    }

    /// The numbers of the batch's row `row`. Panics unless that is below [`rows`](Self::rows).
    #[inline]
    pub fn numbers_of(&self, row: usize) -> &[f64] {
        let width = self.numbers.len() / self.rows;
        &self.numbers[row * width..][..width]
    }

    /// The codes of the batch's row `row`. Panics unless that is below [`rows`](Self::rows).
    #[inline]
    pub fn codes_of(&self, row: usize) -> &[u32] {
        let width = self.codes.len() / self.rows;
        &self.codes[row * width..][..width]
    }
}

/// What a finished scan found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// The rows passed to the caller.
    pub kept: u64,
    /// The rows that passed the filters but had a missing value in a selected column.
    pub dropped: u64,
    /// The rows that did not pass the filters, or had a missing value in a filter's column.
    pub filtered: u64,
    /// The columns whose missing values dropped rows. One row can count in several.
    pub missing: Vec<Missing>,
    /// The levels of each label column, in the order of the selection.
    pub levels: Vec<Levels>,
    /// How each file was read.
    pub detected: Vec<Detected>,
    /// What the user should know: labels that were merged, rows that were passed over, guesses.
    pub warnings: Vec<String>,
}

/// The missing values of one column, in the rows that passed the filters.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Missing {
    /// The column's name in the header.
    pub column: String,
    /// How many values are missing.
    pub rows: u64,
}

/// All the rows that were kept, in file order.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rows {
    /// The number columns, row after row.
    pub numbers: Vec<f64>,
    /// The label columns, row after row, as positions in [`Levels::sorted`].
    pub ranks: Vec<u32>,
    /// The counts, levels and warnings.
    pub scan: Scan,
}
