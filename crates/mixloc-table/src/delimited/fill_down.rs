//! Giving empty cells the value above them.

use super::dialect::Dialect;
use super::split::Splitter;
use crate::cell::words::{is_prose, is_summary};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

pub(crate) struct FillDown {
    dialect: Dialect,
    /// Each column, its heading, and the last field that it held.
    columns: Vec<(usize, String, Vec<u8>)>,
    /// The fields that a row of data has at least.
    width: usize,
    comment: Option<u8>,
    keep_totals: bool,
}

impl FillDown {
    pub(crate) fn new(
        dialect: Dialect,
        columns: impl Iterator<Item = (usize, String)>,
        width: usize,
        comment: Option<u8>,
        keep_totals: bool,
    ) -> Self {
        let columns = columns
            .map(|(column, name)| (column, name, Vec::new()))
            .collect();
        Self {
            dialect,
            columns,
            width,
            comment,
            keep_totals,
        }
    }

    /// Rewrites the next chunk. An error's row is counted from its start.
    pub(crate) fn apply(&mut self, chunk: &[u8]) -> Result<Vec<u8>> {
        let dialect = self.dialect;
        let mut filled = Vec::with_capacity(chunk.len());
        let (mut splitter, mut fields, mut row) = (Splitter::new(chunk, dialect), Vec::new(), 0);
        while !splitter.has_ended() {
            row += 1;
            let Ok(split) = splitter.split(&mut fields) else {
                // Parsing will report the fault.
                filled.extend_from_slice(&chunk[splitter.position()..]);
                break;
            };
            if !self.is_data(&fields) {
                filled.extend_from_slice(split.bytes);
                continue;
            }
            let mut whole = fields.clone();
            for (column, name, last) in &mut self.columns {
                whole.resize(whole.len().max(*column + 1), &[]);
                match dialect.trimmed(whole[*column]) {
                    text if text.is_empty() => whole[*column] = last,
                    text if text == *name => {}
                    _ => whole[*column].clone_into(last),
                }
            }
            filled.extend(whole.join(&dialect.delimiter));
            filled.extend_from_slice(b"\r\n");
            if filled.len() > 4 * limits::ROW_BYTES {
                let message =
                    "the value above is too long to repeat; check the columns given to --fill-down";
                return Err(Error::new(ErrorKind::Limit, message).in_row(row));
            }
        }
        Ok(filled)
    }

    /// Filling a note or a row of totals would disguise it as data.
    fn is_data(&self, fields: &[&[u8]]) -> bool {
        let mut values = fields.iter().filter(|field| !self.dialect.is_blank(field));
        let Some(first) = values.next().map(|field| self.dialect.trimmed(field)) else {
            return false;
        };
        let is_other = self
            .comment
            .is_some_and(|mark| first.starts_with(char::from(mark)))
            || (values.next().is_none() && is_prose(&first))
            || (!self.keep_totals && self.dialect.is_blank(fields[0]) && is_summary(&first));
        !is_other && (self.dialect.is_sheet || fields.len() >= self.width)
    }
}
