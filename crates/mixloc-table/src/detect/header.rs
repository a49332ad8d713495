//! The names of the columns, and the shape of the rows below them.

use foldhash::HashSet;

use super::sample::{Row, commonest};
use super::survey::Survey;
use crate::cell::missing::MissingValues;
use crate::dialect::Dialect;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

#[derive(Debug, Clone)]
pub(crate) struct Header {
    /// From 1, or 0 if there is no header.
    pub(crate) row: u64,
    /// Where the rows below it start.
    pub(crate) next: usize,
    /// One for each column; empty where the header gives none.
    pub(crate) names: Vec<String>,
    pub(crate) has_row_names: bool,
    /// The first name is in quotes, as R writes it.
    is_quoted: bool,
    /// The fields that every row must have: up to the last that is named.
    pub(crate) named: usize,
    /// The number of fields in the header, and in most rows. Either may count empty ones.
    pub(crate) width: usize,
    pub(crate) usual_width: usize,
}

impl Header {
    /// Finds the header among `rows`, unless it is `given`.
    pub(crate) fn find(
        rows: &[Row<'_>],
        dialect: &Dialect,
        missing: &MissingValues,
        given: Option<u64>,
    ) -> Result<Self> {
        if rows.is_empty() {
            return Err(Error::new(ErrorKind::NoRows, "the file is empty"));
        }
        let number = match given {
            Some(number) => number,
            None => Survey::new(rows, dialect, missing).header_row()?,
        };
        let index = match number {
            0 => None,
            _ => Some(rows.iter().position(|row| row.number == number).ok_or_else(|| {
                let message = "--header-row names a row that is empty or not near the top of the file";
                Error::new(ErrorKind::NotFound, message).in_row(number)
            })?),
        };
        let header = Self::at(index, rows, dialect);
        if header.width > limits::COLUMNS {
            let message = format!(
                "there are more columns than the limit of {}; subjects go in rows and variables in columns",
                limits::COLUMNS
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(header)
    }

    /// Row names cannot be told from a header that has lost its last name.
    pub(crate) fn warning(&self) -> Option<String> {
        (self.has_row_names && !self.is_quoted).then(|| {
            "the header is one name short, so the first field of each row was read as its row \
             name; if instead the last column lacks a name, add one"
                .to_owned()
        })
    }

    fn at(index: Option<usize>, rows: &[Row<'_>], dialect: &Dialect) -> Self {
        let body = &rows[index.map_or(0, |index| index + 1)..];
        let usual_width = commonest(body.iter().map(|row| row.fields.len()));
        let widest = body
            .iter()
            .map(|row| row.extent(dialect))
            .max()
            .unwrap_or(0);
        let heading = index.map(|index| &rows[index]);
        let mut names: Vec<String> = match heading {
            Some(row) => row
                .fields
                .iter()
                .map(|field| dialect.trimmed(field).into_owned())
                .collect(),
            None => vec![
                String::new();
                if dialect.is_sheet {
                    widest
                } else {
                    usual_width
                }
            ],
        };
        let has_row_names = heading.is_some_and(|row| lacks_row_name(row, body, dialect));
        if has_row_names {
            names.insert(0, String::new());
        }
        let width = if dialect.is_sheet {
            names.len().max(widest)
        } else {
            names.len()
        };
        let named = names
            .iter()
            .rposition(|name| !name.is_empty())
            .map_or(width, |last| last + 1);
        names.resize(named.max(widest.min(width)), String::new());
        Self {
            row: heading.map_or(0, |row| row.number),
            next: heading.map_or(0, |row| row.next),
            names,
            has_row_names,
            is_quoted: heading.is_some_and(|row| dialect.enclosed(row.fields[0]).is_some()),
            named,
            width,
            usual_width,
        }
    }
}

/// Whether the header is one field short because each row starts with its own name.
///
/// An unquoted decimal comma also adds a field, so with commas the header must be quoted as R
/// quotes it.
fn lacks_row_name(header: &Row<'_>, body: &[Row<'_>], dialect: &Dialect) -> bool {
    let width = header.fields.len() + 1;
    let full: Vec<_> = body
        .iter()
        .filter(|row| row.fields.len() == width)
        .collect();
    let mut seen = HashSet::default();
    !dialect.is_sheet
        && 2 * full.len() > body.len()
        && full.iter().any(|row| row.extent(dialect) == width)
        && full.iter().all(|row| seen.insert(row.fields[0]))
        && (dialect.delimiter != b',' || dialect.enclosed(header.fields[0]).is_some())
}
