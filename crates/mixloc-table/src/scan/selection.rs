//! Which columns and rows to read.

use super::filter::Filter;

/// The columns to read, by name, and the rows to keep.
///
/// Batches hold the label columns and the number columns in the order in which they were added.
/// A column may be added more than once, in either role.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub(super) labels: Vec<(String, usize, Role)>,
    pub(super) numbers: Vec<(String, Role)>,
    pub(super) counts: Option<String>,
    pub(super) filters: Vec<Filter>,
    has_positions: bool,
    /// Faults of single cells are warnings, and a column may pass its limit of levels.
    pub(super) is_lenient: bool,
}

/// What a missing value in a column does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It drops the row.
    Needed,
    /// It drops the row, and the rows dropped through other columns are counted by this one.
    Group,
    Optional,
}

impl Selection {
    /// No columns, and all rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column of labels, which may have up to `max_levels` levels in the rows kept.
    ///
    /// Labels that differ only in case, spacing or Unicode form are one level, as are equal
    /// numbers such as `1` and `1.0`.
    pub fn label(self, column: impl Into<String>, max_levels: usize) -> Self {
        self.label_as(column.into(), max_levels, Role::Needed)
    }

    /// Adds a column as [`label`](Self::label) does, and counts in
    /// [`Scan::losses`](crate::Scan::losses) the rows that each of its levels loses.
    pub fn group(self, column: impl Into<String>, max_levels: usize) -> Self {
        self.label_as(column.into(), max_levels, Role::Group)
    }

    /// Adds a column of labels in which a missing value keeps its row, with the code
    /// [`MISSING`](crate::MISSING).
    pub fn optional_label(self, column: impl Into<String>, max_levels: usize) -> Self {
        self.label_as(column.into(), max_levels, Role::Optional)
    }

    fn label_as(mut self, column: String, max_levels: usize, role: Role) -> Self {
        self.labels
            .push((column, max_levels.min(u32::MAX as usize - 1), role));
        self
    }

    /// Adds a column of numbers. Anything in it that is neither finite nor missing is an error.
    ///
    /// Unless a column has the very name, it may be `log(x)` (or `ln`), `log10(x)`, `log2(x)`,
    /// `sqrt(x)`, `logit(x)`, `a-b`, `number(x)` or a nesting of these. Outermost it may be
    /// `rank(x)`, among the rows kept, with ties sharing their mean rank; batches then come only
    /// once all rows are in memory. A value outside a function's domain is an error.
    pub fn number(mut self, column: impl Into<String>) -> Self {
        self.numbers.push((column.into(), Role::Needed));
        self
    }

    /// Adds a column of numbers in which a missing value keeps its row, as NaN.
    pub fn optional_number(mut self, column: impl Into<String>) -> Self {
        self.numbers.push((column.into(), Role::Optional));
        self
    }

    /// `--counts`: each row stands for as many subjects as `column` says.
    ///
    /// Anything but a whole number from 0 up is an error. A row with 0 is as if it were not there.
    pub fn counts(mut self, column: impl Into<String>) -> Self {
        self.counts = Some(column.into());
        self
    }

    /// Has [`Table::collect`](crate::Table::collect) give the [`positions`](crate::Rows::positions) of the rows.
    pub fn positions(mut self) -> Self {
        self.has_positions = true;
        self
    }

    pub(crate) fn has_positions(&self) -> bool {
        self.has_positions
    }

    /// The same rows and counts, with no columns yet.
    pub(crate) fn for_description(self) -> Self {
        Self {
            counts: self.counts,
            filters: self.filters,
            is_lenient: true,
            ..Self::default()
        }
    }

    /// Keeps only the rows that pass `filter` and every other filter.
    pub fn filter(mut self, filter: Filter) -> Self {
        self.filters.push(filter);
        self
    }
}
