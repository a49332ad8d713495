//! The names of the columns, and the shape of the rows below them.

use foldhash::HashSet;

use super::sample::{Row, commonest};
use super::subheadings;
use super::survey::Survey;
use crate::cell::missing::MissingValues;
use crate::cell::text::fold;
use crate::delimited::dialect::Dialect;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

#[derive(Debug, Clone)]
pub(crate) struct Header {
    /// From 1, or 0 if there is no header.
    pub(crate) row: u64,
    /// The last row above the data, which is a later one if others describe the columns.
    pub(crate) last_row: u64,
    /// Where the rows below that start.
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
        comment: Option<u8>,
    ) -> Result<Self> {
        let is_comment = |row: &Row<'_>| row.is_comment(dialect, comment);
        let plain: Vec<&Row<'_>> = rows.iter().filter(|row| !is_comment(row)).collect();
        if plain.is_empty() {
            return Err(Error::new(ErrorKind::NoRows, "the file is empty"));
        }
        let number = match given {
            Some(number) => number,
            None => match named_by_convention(rows, dialect) {
                Some(number) => number,
                // The names may be in a row that starts as the comments do.
                None => Survey::new(&plain, dialect, missing)
                    .header_row()
                    .or_else(|error| {
                        let all: Vec<_> = rows.iter().collect();
                        let number = Survey::new(&all, dialect, missing).header_row().ok();
                        number
                            .filter(|&number| number < plain[0].number)
                            .ok_or(error)
                    })?,
            },
        };
        let rows: Vec<Row<'_>> = rows
            .iter()
            .filter(|row| row.number == number || !is_comment(row))
            .cloned()
            .collect();
        let index = match number {
            0 => None,
            _ => Some(rows.iter().position(|row| row.number == number).ok_or_else(|| {
                let message = "--header-row names a row that is empty or not near the top of the file";
                Error::new(ErrorKind::NotFound, message).in_row(number)
            })?),
        };
        let described = index.map_or(0, |index| {
            subheadings::count(&rows[index + 1..], dialect, given.is_none())
        });
        let header = Self::at(index, described, &rows, dialect);
        check_columns(header.width)?;
        Ok(header)
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        // Row names cannot be told from a header that has lost its last name.
        let short = (self.has_row_names && !self.is_quoted).then(|| {
            "the header is one name short, so the first field of each row was read as its row \
             name; if instead the last column lacks a name, add one"
                .to_owned()
        });
        let (first, last) = (self.row + 1, self.last_row);
        let described = (last >= first).then(|| {
            let rows = if last > first { format!("rows {first} to {last}") } else { format!("row {last}") };
            format!("passed over {rows}, where a survey's questions or an export's notes describe the columns")
        });
        short.into_iter().chain(described)
    }

    fn at(index: Option<usize>, described: usize, rows: &[Row<'_>], dialect: &Dialect) -> Self {
        let body = &rows[index.map_or(0, |index| index + 1 + described)..];
        let last = index.map(|index| &rows[index + described]);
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
            last_row: last.map_or(0, |row| row.number),
            next: last.map_or(0, |row| row.next),
            names,
            has_row_names,
            is_quoted: heading.is_some_and(|row| dialect.enclosed(row.fields[0]).is_some()),
            named,
            width,
            usual_width,
        }
    }
}

/// The header's row, if a program's own marks near the top of the file settle it.
fn named_by_convention(rows: &[Row<'_>], dialect: &Dialect) -> Option<u64> {
    const HEADINGS: [&str; 4] = ["#sampleid", "#otuid", "#featureid", "#chrom"];
    let mut comments = rows.iter().take_while(|row| row.starts_with_hash(dialect));
    let named = comments.find(|row| {
        row.fields.len() > 1 && HEADINGS.contains(&fold(&dialect.text(row.fields[0])).as_str())
    });
    let above_ids = || {
        let has_ids = rows.get(2).is_some_and(|row| {
            !row.starts_with_hash(dialect) && subheadings::is_directive(row, dialect)
        });
        has_ids.then(|| &rows[0])
    };
    named.or_else(above_ids).map(|row| row.number)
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

pub(crate) fn check_columns(count: usize) -> Result<()> {
    if count <= limits::COLUMNS {
        return Ok(());
    }
    let message = format!(
        "there are more columns than the limit of {}; subjects go in rows and variables in columns",
        limits::COLUMNS
    );
    Err(Error::new(ErrorKind::Limit, message))
}
