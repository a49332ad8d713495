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
    pub(super) labels: Vec<(String, usize)>,
    pub(super) numbers: Vec<String>,
    pub(super) filters: Vec<Filter>,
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
    pub fn label(mut self, column: impl Into<String>, max_levels: usize) -> Self {
        self.labels
            .push((column.into(), max_levels.min(u32::MAX as usize)));
        self
    }

    /// Adds a column of numbers. Anything in it that is neither finite nor missing is an error.
    pub fn number(mut self, column: impl Into<String>) -> Self {
        self.numbers.push(column.into());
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
