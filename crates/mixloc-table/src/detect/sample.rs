//! The first rows of a file, split into fields.

use std::collections::BTreeMap;

use crate::cell::number;
use crate::cell::text::is_spreadsheet_error;
use crate::dialect::Dialect;
use crate::limits;
use crate::options::Decimal;
use crate::split::Splitter;

/// A row that is not blank.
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

    /// The number of fields up to the last that is not blank.
    pub(crate) fn extent(&self, dialect: &Dialect) -> usize {
        self.fields
            .iter()
            .rposition(|field| !dialect.is_blank(field))
            .map_or(0, |last| last + 1)
    }
}

pub(crate) fn starts_with_hash(text: &str) -> bool {
    text.starts_with('#') && !text.eq_ignore_ascii_case("#N/A") && !is_spreadsheet_error(text)
}

/// The rows of `bytes`, without blank ones, those that start with `comment`, and a `sep=` line.
pub(crate) fn rows<'a>(
    bytes: &'a [u8],
    dialect: Dialect,
    comment: Option<u8>,
) -> impl Iterator<Item = Row<'a>> {
    let mut splitter = Splitter::new(bytes, dialect);
    let (mut number, mut malformed) = (0, 0);
    let all = std::iter::from_fn(move || {
        // Each malformed row may cost a pass over the text.
        if splitter.has_ended() || malformed > 100 {
            return None;
        }
        let mut fields = Vec::new();
        let is_malformed = splitter.split(&mut fields).is_err();
        if is_malformed {
            fields = vec![splitter.skip_line()];
            malformed += 1;
        } else if number == 0 && super::delimiter::declared(bytes).is_some() {
            fields.clear();
        }
        fields.truncate(limits::COLUMNS + 1);
        number += 1;
        Some(Row {
            number,
            next: splitter.position(),
            fields,
            is_malformed,
        })
    });
    all.filter(move |row| {
        let is_comment = |mark| dialect.trimmed(row.fields[0]).starts_with(char::from(mark));
        row.extent(&dialect) > 0 && !comment.is_some_and(is_comment)
    })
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

/// Whether `text` is a number under either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    number::read(text, Decimal::Point).is_some() || number::read(text, Decimal::Comma).is_some()
}
