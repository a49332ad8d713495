//! Splitting text into rows and fields.

use memchr::memchr2;

use super::dialect::{Dialect, WHITESPACE};
use super::stops::Stops;
use crate::error::Result;

pub(crate) struct Splitter<'a> {
    bytes: &'a [u8],
    dialect: Dialect,
    stops: Stops<'a>,
    at: usize,
}

/// A row whose fields have been found.
pub(crate) struct Split<'a> {
    /// The whole row, with its line end.
    pub(crate) bytes: &'a [u8],
    /// A quoted field holds a line end.
    pub(crate) has_line_breaks: bool,
}

impl<'a> Splitter<'a> {
    pub(crate) fn new(bytes: &'a [u8], dialect: Dialect) -> Self {
        let Dialect {
            delimiter, quote, ..
        } = dialect;
        let tab = if delimiter == WHITESPACE {
            b'\t'
        } else {
            delimiter
        };
        let wanted = [b'\n', b'\r', delimiter, tab, quote.unwrap_or(delimiter)];
        Self {
            bytes,
            dialect,
            stops: Stops::new(bytes, wanted),
            at: 0,
        }
    }

    /// Where the next row starts.
    pub(crate) fn position(&self) -> usize {
        self.at
    }

    /// Goes on from `position`, where a row starts.
    pub(crate) fn seek(&mut self, position: usize) {
        self.at = position;
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.at == self.bytes.len()
    }

    /// Replaces `fields` with those of the next row. A quoted field keeps its quotes.
    ///
    /// If the row's quotes do not match, the splitter stays where it is.
    #[inline]
    pub(crate) fn split(&mut self, fields: &mut Vec<&'a [u8]>) -> Result<Split<'a>> {
        fields.clear();
        let (bytes, delimiter) = (self.bytes, self.dialect.delimiter);
        let (mut at, mut has_line_breaks) = (self.at, false);
        loop {
            let mut end = self.stops.next(at);
            let mut field = &bytes[at..end];
            let stop = bytes.get(end).copied();
            if stop == Some(delimiter) && delimiter != WHITESPACE {
                fields.push(field);
                at = end + 1;
                continue;
            }
            if stop.is_some() && stop == self.dialect.quote {
                (field, end) = match self.simply_quoted(at, end) {
                    Some(end) => (&bytes[at..end], end),
                    None => {
                        let (field, end) = self.field_with_quote(at, end)?;
                        has_line_breaks |= memchr2(b'\n', b'\r', field).is_some();
                        (field, end)
                    }
                };
            }
            let is_last = matches!(bytes.get(end), None | Some(b'\n' | b'\r'));
            if delimiter != WHITESPACE || !field.is_empty() || (is_last && fields.is_empty()) {
                fields.push(field);
            }
            if is_last {
                let bytes = self.finish_row(end);
                return Ok(Split {
                    bytes,
                    has_line_breaks,
                });
            }
            at = end + 1;
        }
    }

    /// Where the field at `start` stops, if it has quotes at its ends and nothing special inside.
    #[inline]
    fn simply_quoted(&mut self, start: usize, quote: usize) -> Option<usize> {
        let close = self.stops.next(quote + 1);
        let [found, stop] = *self.bytes[close..].first_chunk()?;
        let is_closed = found == self.bytes[quote] && self.dialect.is_stop(stop);
        (start == quote && is_closed && !self.dialect.backslash).then_some(close + 1)
    }

    /// Passes one line, whatever quotes it holds, and returns it with its line end.
    pub(crate) fn skip_line(&mut self) -> &'a [u8] {
        let end = memchr2(b'\n', b'\r', &self.bytes[self.at..]);
        self.finish_row(end.map_or(self.bytes.len(), |end| self.at + end))
    }

    /// The field at `start`, whose first quote is at `quote`, and where it stops.
    fn field_with_quote(&self, start: usize, quote: usize) -> Result<(&'a [u8], usize)> {
        let (bytes, dialect) = (self.bytes, &self.dialect);
        if dialect.skip_padding(bytes, start) == quote
            && let Some(closed) = dialect.closing(bytes, quote)?
        {
            return Ok((&bytes[quote..closed], dialect.next_stop(bytes, closed)));
        }
        let end = dialect.next_stop(bytes, quote);
        Ok((&bytes[start..end], end))
    }

    #[inline]
    fn finish_row(&mut self, end: usize) -> &'a [u8] {
        let start = self.at;
        self.at = match self.bytes[end..] {
            [] => end,
            [b'\r', b'\n', ..] => end + 2,
            _ => end + 1,
        };
        &self.bytes[start..self.at]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000,
            rng_seed: RngSeed::Fixed(7),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_stream_is_cut_only_where_a_row_starts(
            text in "[a, \t\r\n\"\\\\]{0,80}",
            delimiter in prop::sample::select(b",\t ".to_vec()),
            backslash in any::<bool>(),
        ) {
            let (bytes, dialect) = (text.as_bytes(), Dialect { backslash, ..Dialect::new(delimiter) });
            let (mut splitter, mut starts) = (Splitter::new(bytes, dialect), vec![0]);
            while !splitter.has_ended() && splitter.split(&mut Vec::new()).is_ok() {
                starts.push(splitter.position());
            }
            for length in 0..=bytes.len() {
                let cut = dialect.whole_rows(&bytes[..length]);
                prop_assert!(starts.contains(&cut) || cut > splitter.position());
            }
        }
    }
}
