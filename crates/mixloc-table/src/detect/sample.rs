//! The first rows of a file, split into fields.

use std::collections::BTreeMap;

use crate::cell::text::{is_not_available, is_spreadsheet_error};
use crate::delimited::dialect::Dialect;
use crate::delimited::split::Splitter;
use crate::limits;
use crate::options::Delimiter;

/// A row that is not blank.
#[derive(Clone)]
pub(crate) struct Row<'a> {
    /// From 1, counting blank rows too.
    pub(crate) number: u64,
    /// Where the next row starts.
    pub(crate) next: usize,
    pub(crate) fields: Vec<&'a [u8]>,
    /// The row's quotes do not match, and its one field is the whole line.
    pub(crate) is_malformed: bool,
}

impl Row<'_> {
    /// Whether the row starts with `#`, and not as `#N/A` does.
    pub(crate) fn starts_with_hash(&self, dialect: &Dialect) -> bool {
        starts_with_hash(&dialect.trimmed(self.fields[0]))
    }

    pub(crate) fn is_comment(&self, dialect: &Dialect, mark: Option<u8>) -> bool {
        mark.is_some_and(|mark| {
            dialect
                .trimmed(self.fields[0])
                .starts_with(char::from(mark))
        })
    }

    /// The number of fields up to the last that is not blank.
    pub(crate) fn extent(&self, dialect: &Dialect) -> usize {
        self.fields
            .iter()
            .rposition(|field| !dialect.is_blank(field))
            .map_or(0, |last| last + 1)
    }
}

pub(crate) fn starts_with_hash(text: &str) -> bool {
    text.starts_with('#') && !is_not_available(text) && !is_spreadsheet_error(text)
}

/// The rows of `bytes`, without blank ones, those that start with `comment`, and a `sep=` line.
pub(crate) fn rows<'a>(
    bytes: &'a [u8],
    dialect: Dialect,
    comment: Option<u8>,
) -> impl Iterator<Item = Row<'a>> {
    let mut splitter = Splitter::new(bytes, dialect);
    let (mut number, mut malformed, mut width) = (0, 0, 0);
    let all = std::iter::from_fn(move || {
        // Each malformed row may cost a pass over the text.
        if splitter.has_ended() || malformed > 100 {
            return None;
        }
        let mut fields = Vec::with_capacity(width);
        let is_malformed = splitter.split(&mut fields).is_err();
        if is_malformed {
            fields = vec![splitter.skip_line()];
            malformed += 1;
        } else if number == 0 && declared(bytes).is_some() {
            fields.clear();
        }
        fields.truncate(limits::COLUMNS + 1);
        (number, width) = (number + 1, fields.len());
        Some(Row {
            number,
            next: splitter.position(),
            fields,
            is_malformed,
        })
    });
    all.filter(move |row| row.extent(&dialect) > 0 && !row.is_comment(&dialect, comment))
}

/// The commonest of `widths` and, of those as common, the largest.
pub(crate) fn commonest(widths: impl Iterator<Item = usize>) -> usize {
    let mut counts = BTreeMap::new();
    for width in widths {
        *counts.entry(width).or_insert(0_usize) += 1;
    }
    counts
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or(0, |(width, _)| width)
}

/// The delimiter that a first line such as `sep=;` declares.
pub(crate) fn declared(bytes: &[u8]) -> Option<u8> {
    let line = bytes.split(|byte| b"\r\n".contains(byte)).next()?;
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    let (key, [delimiter, rest @ ..]) = line.split_at_checked(4)? else {
        return None;
    };
    let is_alone = rest
        .iter()
        .all(|byte| byte == delimiter || b"\" ".contains(byte));
    let delimiter: Delimiter = char::from(*delimiter).to_string().parse().ok()?;
    (key.eq_ignore_ascii_case(b"sep=") && is_alone).then_some(delimiter.0)
}
