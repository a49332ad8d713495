//! What went wrong, where, and the way out.

use std::fmt::{self, Write};

/// The result of reading or writing a file.
pub type Result<T> = std::result::Result<T, Error>;

/// The broad cause of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option or a combination of options is wrong, whatever the file holds.
    Usage,
    /// A file could not be opened, read or written.
    Io,
    /// The file is damaged, or is not a table in a format that is read.
    Format,
    /// The file can be read in more than one way.
    Ambiguous,
    /// A column, sheet or filter value is not in the file.
    NotFound,
    /// A cell holds something that its column cannot.
    Value,
    /// No rows are left to analyse.
    NoRows,
    /// The input is past one of the [`limits`](crate::limits), or a column has too many levels.
    Limit,
}

/// A failure to read or write a table.
///
/// It displays as one line: the place, the cause and the way out. Control characters that come
/// from the file are escaped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    row: Option<u64>,
    column: Option<String>,
    message: String,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The row at fault, numbered from 1 at the top of the file as a spreadsheet numbers it.
    pub fn row(&self) -> Option<u64> {
        self.0.row
    }

    /// The name of the column at fault.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            file: None,
            row: None,
            column: None,
            message: message.into(),
        }))
    }

    pub(crate) fn reading(cause: std::io::Error) -> Self {
        cause
            .downcast()
            .unwrap_or_else(|cause| Self::new(ErrorKind::Io, format!("cannot be read: {cause}")))
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file = Some(file.to_owned());
        self
    }

    pub(crate) fn in_row(mut self, row: u64) -> Self {
        self.0.row = Some(row);
        self
    }

    pub(crate) fn in_column(mut self, column: &str) -> Self {
        self.0.column = Some(column.to_owned());
        self
    }

    /// Turns a row counted within a chunk into a row of the file.
    pub(crate) fn below(mut self, rows: u64) -> Self {
        self.0.row = self.0.row.map(|row| row + rows);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place: Vec<String> = [
            self.0.file.clone(),
            self.0.row.map(|row| format!("row {row}")),
            self.column().map(|name| format!("column {}", quoted(name))),
        ]
        .into_iter()
        .flatten()
        .collect();
        if !place.is_empty() {
            write!(f, "{}: ", printable(&place.join(", ")))?;
        }
        f.write_str(&printable(&self.0.message))
    }
}

impl std::error::Error for Error {}

/// Escapes the characters that would move a terminal's cursor or reorder its text.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// A user's text as messages show it: in quotes, printable and of bounded length.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("\"{}...\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// How many items [`listed`] shows.
pub(crate) const LISTED: usize = 20;

/// The first few of `items`, each [`quoted`].
pub(crate) fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    let mut list = String::new();
    for (index, item) in items.into_iter().enumerate() {
        if index == LISTED {
            return list + " and more";
        }
        let separator = if index == 0 { "" } else { ", " };
        let _ = write!(list, "{separator}{}", quoted(item.as_ref()));
    }
    list
}

/// A count with its noun, such as "1 row" or "2 rows".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
