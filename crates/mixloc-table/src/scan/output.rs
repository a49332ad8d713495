//! What a scan gives its caller.

use super::levels::Levels;
use crate::detect::Detected;
use crate::error::{counted, quoted};

/// Consecutive rows that were kept. Every number is finite and no label is missing, except in
/// optional columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Batch {
    pub(super) rows: usize,
    pub(super) first_row: u64,
    pub(super) numbers: Vec<f64>,
    pub(super) codes: Vec<u32>,
    pub(super) counts: Option<Vec<u64>>,
    /// The number of each row within its chunk, and the rows above that.
    pub(super) lines: Vec<u32>,
    pub(super) rows_above: u64,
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

    /// How many subjects each row stands for, at least one, if the selection has
    /// [`counts`](crate::Selection::counts).
    pub fn counts(&self) -> Option<&[u64]> {
        self.counts.as_deref()
    }

    /// The number of each row, as errors give it. Those of a later file run on from the last row of
    /// the file before.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = u64> {
        self.lines
            .iter()
            .map(|&line| self.rows_above + u64::from(line))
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
///
/// With [`counts`](crate::Selection::counts), all but `filtered` count subjects instead of rows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// The rows passed to the caller.
    pub kept: u64,
    /// The rows that passed the filters but had a missing value in a column that is not optional.
    pub dropped: u64,
    /// The rows that did not pass the filters, or had a missing value in a filter's column.
    pub filtered: u64,
    /// The selected columns that have missing values. One row can count in several.
    pub missing: Vec<Missing>,
    /// What each combination of the [`group`](crate::Selection::group) columns lost, in the order
    /// of their labels, for up to 10,000 of them. A row without its group is in none.
    pub losses: Vec<Loss>,
    /// The levels of each label column, in the order of the selection.
    pub levels: Vec<Levels>,
    /// How each file was read.
    pub detected: Vec<Detected>,
    /// What the user should know: labels that were merged, rows that were passed over, guesses.
    pub warnings: Vec<String>,
}

impl Scan {
    /// What to do about labels that seem to be written only once.
    pub(super) fn advice(&self) -> Option<String> {
        let once = self
            .missing
            .iter()
            .filter(|gap| gap.is_written_once && !gap.is_optional);
        let names: Vec<&str> = once.map(|gap| gap.column.as_str()).collect();
        (!names.is_empty()).then(|| {
            let names = quoted(&names.join(","));
            format!("if {names} is written only in the first of the rows that share it, give --fill-down {names}")
        })
    }

    /// A clause that says how many rows were dropped and for which columns, unless none were.
    pub fn dropped_note(&self) -> Option<String> {
        const NAMED: usize = 6;
        let mut causes: Vec<_> = self.missing.iter().filter(|gap| !gap.is_optional).collect();
        causes.sort_by_key(|gap| std::cmp::Reverse(gap.rows));
        let named = causes.iter().take(NAMED);
        let named: Vec<_> = named
            .map(|gap| format!("{} in {}", gap.rows, quoted(&gap.column)))
            .collect();
        (self.dropped > 0).then(|| {
            format!(
                "{} {} dropped for missing values ({}{}){}",
                counted(self.dropped, "row"),
                if self.dropped == 1 { "was" } else { "were" },
                named.join(", "),
                if causes.len() > NAMED {
                    " and more"
                } else {
                    ""
                },
                self.advice()
                    .map(|advice| format!("; {advice}"))
                    .unwrap_or_default()
            )
        })
    }
}

/// The rows that one group lost to missing values.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// Its level in each group column, spelled as in [`Levels`] if a row that was kept has it.
    pub labels: Vec<String>,
    /// How many of its rows were dropped.
    pub rows: u64,
    /// The missing values in those rows.
    pub missing: Vec<Missing>,
}

/// The missing values of one column, in the rows that passed the filters.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Missing {
    /// The column's name in the header.
    pub column: String,
    /// How many values are missing.
    pub rows: u64,
    /// The column is optional, so that these values dropped no rows.
    pub is_optional: bool,
    /// It holds labels that seem to be written only in the first of their rows.
    pub(super) is_written_once: bool,
}

/// All the rows that were kept, in file order.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rows {
    /// The number columns, row after row.
    pub numbers: Vec<f64>,
    /// The label columns, row after row, as positions in [`Levels::sorted`], or
    /// [`MISSING`](crate::MISSING).
    pub ranks: Vec<u32>,
    /// The subjects in each row, if the selection has [`counts`](crate::Selection::counts).
    pub counts: Option<Vec<u64>>,
    /// The [`Batch::positions`] of the rows, if the selection [asks](crate::Selection::positions).
    pub positions: Option<Vec<u64>>,
    /// The counts, levels and warnings.
    pub scan: Scan,
}
