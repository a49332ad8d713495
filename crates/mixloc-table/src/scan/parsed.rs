//! The content of one chunk, whatever the format that it came from.

use super::remarks::Remarks;
use super::sentinels::Extremes;
use crate::cell::label::Label;
use crate::error::Error;

/// The code of a missing label, in a column added by
/// [`Selection::optional_label`](crate::Selection::optional_label).
pub const MISSING: u32 = u32::MAX;

/// In a description, the code of every label past a column's limit.
pub(crate) const UNLISTED: u32 = MISSING - 1;

/// A chunk's rows are numbered from 1, and its labels have codes of its own.
///
/// Reading gives every row that passes the filters, with NaN and [`MISSING`] for its gaps.
/// [`Recipe::settle`](super::recipe::Recipe::settle) then leaves the rows that are kept.
#[derive(Default)]
pub(super) struct Parsed {
    /// How many rows the chunk has, whether data or not.
    pub(super) rows: u64,
    pub(super) filtered: u64,
    /// The number of each row in `numbers` and `codes`.
    pub(super) lines: Vec<u32>,
    pub(super) numbers: Vec<f64>,
    pub(super) codes: Vec<u32>,
    pub(super) counts: Option<Vec<u64>>,
    /// Some number or label may be missing.
    pub(super) has_gaps: bool,
    /// The spellings in each label column and then each filter column, by code.
    pub(super) spellings: Vec<Vec<Spelling>>,
    /// Those of each column that was read as numbers.
    pub(super) extremes: Vec<Extremes>,
    /// Those of the first few number columns, over the rows that are kept.
    pub(super) sums: Vec<Sum>,
    /// In a description, the first faulty cell of each column.
    pub(super) problems: Vec<Error>,
    pub(super) gaps: Gaps,
    /// The gaps of the dropped rows, by the codes of their groups.
    pub(super) losses: Vec<(Vec<u32>, Gaps)>,
    pub(super) remarks: Remarks,
    /// The rows that are headed like totals.
    pub(super) summaries: Vec<(u64, Heading)>,
    /// What to report if data follows the footnotes at the end of this chunk.
    pub(super) footnote: Option<Error>,
    /// The fault at which reading stopped.
    pub(super) fault: Option<Error>,
}

impl Parsed {
    /// Gives up the rows from the one at `index` on, which has a fault.
    pub(super) fn stop_at(&mut self, index: usize, fault: Error) {
        self.fault = Some(fault.in_row(self.lines[index].into()));
        self.lines.truncate(index);
    }
}

pub(super) struct Spelling {
    pub(super) label: Label,
    pub(super) row: u64,
    /// The filter on this column, if there is one, keeps it.
    pub(super) passes: bool,
}

/// The first value in a row, when it is a word such as "Total".
#[derive(Clone)]
pub(super) struct Heading {
    pub(super) text: String,
    /// If so and it recurs, it is a level, such as "total" for a kind of knee replacement.
    pub(super) could_be_level: bool,
}

/// The sum of a column, by which a row of totals that has no heading is recognised.
#[derive(Default, Clone)]
pub(super) struct Sum {
    total: f64,
    nonzero: u64,
    last: f64,
}

impl Sum {
    /// How many number columns are added up.
    const COLUMNS: usize = 3;

    /// Those of the first few of `width` columns.
    pub(super) fn of_rows(numbers: &[f64], width: usize) -> Vec<Self> {
        let mut sums = [(); Self::COLUMNS].map(|()| Self::default());
        // Side by side, no addition waits for the one before.
        for row in numbers.chunks_exact(width.max(1)) {
            for (column, sum) in sums.iter_mut().enumerate() {
                sum.last = row.get(column).copied().unwrap_or(0.0);
                sum.total += sum.last;
                sum.nonzero += u64::from(sum.last != 0.0);
            }
        }
        sums[..width.min(Self::COLUMNS)].to_vec()
    }

    pub(super) fn append(&mut self, later: &Self) {
        self.total += later.total;
        self.nonzero += later.nonzero;
        self.last = later.last;
    }

    pub(super) fn ends_with_total(&self) -> bool {
        self.nonzero > 4 && self.last != 0.0 && (self.total / self.last - 2.0).abs() < 1e-9
    }
}

/// Missing values, counted in subjects.
#[derive(Default, Clone)]
pub(super) struct Gaps {
    pub(super) dropped: u64,
    /// In each label column and then each number column. Empty while nothing is missing.
    pub(super) missing: Vec<u64>,
}

impl Gaps {
    pub(super) fn add(&mut self, other: &Self) {
        self.dropped = self.dropped.saturating_add(other.dropped);
        self.add_missing(other.missing.iter().copied());
    }

    pub(super) fn add_missing(&mut self, counts: impl Iterator<Item = u64>) {
        for (slot, count) in counts.enumerate() {
            match self.missing.get_mut(slot) {
                Some(total) => *total = total.saturating_add(count),
                None => self.missing.push(count),
            }
        }
    }
}
