//! Which columns and rows to read.

use std::str::FromStr;

use crate::dialect::Dialect;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::split::Splitter;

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
            .push((column, max_levels.min(u32::MAX as usize), role));
        self
    }

    /// Adds a column of numbers. Anything in it that is neither finite nor missing is an error.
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

    /// Keeps only the rows that pass `filter` and every other filter.
    pub fn filter(mut self, filter: Filter) -> Self {
        self.filters.push(filter);
        self
    }
}

/// Keeps the rows that have one of some values in a column. Values are compared as labels are.
///
/// Parses from `COLUMN=A,B`. A value that holds a comma goes in double quotes.
///
/// ```
/// use mixloc_table::Filter;
///
/// let filter: Filter = r#"site=Oslo,"Paris, TX""#.parse()?;
/// assert_eq!(filter, Filter::new("site", ["Oslo", "Paris, TX"]));
/// # Ok::<(), mixloc_table::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Filter {
    column: String,
    values: Vec<String>,
}

impl Filter {
    /// Keeps the rows whose `column` holds one of `values`.
    pub fn new<S: Into<String>>(
        column: impl Into<String>,
        values: impl IntoIterator<Item = S>,
    ) -> Self {
        Self {
            column: column.into(),
            values: values.into_iter().map(Into::into).collect(),
        }
    }

    /// The column's name, as given.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// The values to keep, as given.
    pub fn values(&self) -> &[String] {
        &self.values
    }
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (column, values) = text.split_once('=').unwrap_or_default();
        let (dialect, mut fields) = (Dialect::new(b','), Vec::new());
        let mut splitter = Splitter::new(values.as_bytes(), dialect);
        let is_whole = splitter.split(&mut fields).is_ok() && splitter.has_ended();
        if !is_whole
            || column.trim().is_empty()
            || fields.iter().any(|field| dialect.is_blank(field))
        {
            let message = format!(
                "{} is not a filter: write COLUMN=VALUE or COLUMN=A,B",
                quoted(text)
            );
            return Err(Error::new(ErrorKind::Usage, message));
        }
        Ok(Self::new(
            column.trim(),
            fields.iter().map(|field| dialect.trimmed(field)),
        ))
    }
}
