//! How fields are separated and quoted.
//!
//! The `csv` crate finds a reading for any input, so that a stray quote swallows rows without a
//! word. These rules agree with it on well-formed text, and report the rest.

use std::borrow::Cow;

use memchr::{memchr, memrchr2};

use crate::cell::text::{decode, trim};
use crate::error::{Error, ErrorKind, Result, quoted};

/// The delimiter that stands for any run of spaces and tabs.
pub(crate) const WHITESPACE: u8 = b' ';

/// How a file separates and encloses its fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub(crate) delimiter: u8,
    pub(crate) quote: Option<u8>,
    /// A backslash escapes a quote, as R's `write.table` has it.
    pub(crate) backslash: bool,
    /// The text was written from a sheet: unquoted fields are its numbers, with a decimal point,
    /// and rows stop at their last value.
    pub(crate) is_sheet: bool,
}

/// What follows a quote at the start of a field.
enum Enclosure {
    /// The field ends just before this offset, with a closing quote.
    Closed(usize),
    /// The quotes are part of the text, as in `"Big" Ben`.
    Literal,
    /// The next quote is in another field or row, and does not end it.
    Stray,
    Unclosed,
}

impl Dialect {
    pub(crate) const SHEET: Self = Self {
        is_sheet: true,
        ..Self::new(b',')
    };

    pub(crate) const fn new(delimiter: u8) -> Self {
        Self {
            delimiter,
            quote: Some(b'"'),
            backslash: false,
            is_sheet: false,
        }
    }

    #[inline]
    fn is_padding(&self, byte: u8) -> bool {
        byte == b' ' || (byte == b'\t' && self.delimiter != b'\t')
    }

    #[inline]
    pub(crate) fn is_stop(&self, byte: u8) -> bool {
        byte == self.delimiter
            || matches!(byte, b'\n' | b'\r')
            || (byte == b'\t' && self.delimiter == WHITESPACE)
    }

    #[inline]
    pub(crate) fn skip_padding(&self, bytes: &[u8], from: usize) -> usize {
        from + bytes[from..]
            .iter()
            .take_while(|&&byte| self.is_padding(byte))
            .count()
    }

    #[inline]
    pub(crate) fn next_stop(&self, bytes: &[u8], from: usize) -> usize {
        from + bytes[from..]
            .iter()
            .take_while(|&&byte| !self.is_stop(byte))
            .count()
    }

    /// The end of the quoted field at `open`, or `None` if its quotes are part of its text.
    pub(crate) fn closing(&self, bytes: &[u8], open: usize) -> Result<Option<usize>> {
        match self.enclosure(bytes, open) {
            Enclosure::Closed(end) => Ok(Some(end)),
            Enclosure::Literal => Ok(None),
            Enclosure::Stray | Enclosure::Unclosed => {
                let text = decode(&bytes[open..self.next_stop(bytes, open)]);
                let message = format!(
                    "the quote that starts {} is not closed at the end of a field; correct it, \
                     or give --quote none if quotes are part of the text",
                    quoted(&text)
                );
                Err(Error::new(ErrorKind::Format, message))
            }
        }
    }

    fn enclosure(&self, bytes: &[u8], open: usize) -> Enclosure {
        let quote = bytes[open];
        let mut at = open + 1;
        loop {
            let Some(offset) = memchr(quote, &bytes[at..]) else {
                return Enclosure::Unclosed;
            };
            at += offset + 1;
            if self.backslash && bytes[at - 2] == b'\\' {
                continue;
            }
            if bytes.get(at) != Some(&quote) {
                break;
            }
            at += 1;
        }
        let stops = |at: usize| bytes.get(at).is_none_or(|&byte| self.is_stop(byte));
        if stops(at) || stops(self.skip_padding(bytes, at)) {
            Enclosure::Closed(at)
        } else if self.next_stop(bytes, open) > at {
            Enclosure::Literal
        } else {
            Enclosure::Stray
        }
    }

    fn starts_field(&self, bytes: &[u8], at: usize) -> bool {
        let mut before = bytes[..at].iter().rev();
        before
            .find(|&&byte| self.is_stop(byte) || !self.is_padding(byte))
            .is_none_or(|&byte| self.is_stop(byte))
    }

    /// The length of the whole rows in `bytes`, which start at a row and may stop anywhere.
    ///
    /// Only the quotes are visited, so this is much quicker than splitting.
    pub(crate) fn whole_rows(&self, bytes: &[u8]) -> usize {
        // A final carriage return may be half of a line end.
        let bytes = bytes.strip_suffix(b"\r").unwrap_or(bytes);
        let last_end = |from: usize, to: usize| {
            memrchr2(b'\n', b'\r', &bytes[from..to]).map(|at| from + at + 1)
        };
        let (mut whole, mut at) = (0, 0);
        while let Some(offset) = self.quote.and_then(|quote| memchr(quote, &bytes[at..])) {
            let open = at + offset;
            whole = last_end(at, open).unwrap_or(whole);
            at = open + 1;
            if self.starts_field(bytes, open) {
                match self.enclosure(bytes, open) {
                    Enclosure::Closed(end) => at = end,
                    Enclosure::Unclosed => return whole,
                    Enclosure::Stray | Enclosure::Literal => {}
                }
            }
        }
        last_end(at, bytes.len()).unwrap_or(whole)
    }

    /// What stands between the quotes of `field`, if it is quoted.
    #[inline]
    pub(crate) fn enclosed<'a>(&self, field: &'a [u8]) -> Option<&'a [u8]> {
        match field {
            [open, inner @ .., close] if Some(*open) == self.quote && open == close => Some(inner),
            _ => None,
        }
    }

    /// The text of `field`, without its quotes and escapes.
    pub(crate) fn text<'a>(&self, field: &'a [u8]) -> Cow<'a, str> {
        match self.enclosed(field) {
            None => decode(field),
            Some(inner) if !inner.contains(&field[0]) => decode(inner),
            Some(inner) => {
                let quote = char::from(field[0]);
                let escape = if self.backslash { '\\' } else { quote };
                let escaped = format!("{escape}{quote}");
                Cow::Owned(decode(inner).replace(&escaped, &quote.to_string()))
            }
        }
    }

    /// The text of `field`, without the spaces round it.
    pub(crate) fn trimmed<'a>(&self, field: &'a [u8]) -> Cow<'a, str> {
        match self.text(field) {
            Cow::Borrowed(text) => Cow::Borrowed(trim(text)),
            Cow::Owned(text) => Cow::Owned(trim(&text).to_owned()),
        }
    }

    pub(crate) fn is_blank(&self, field: &[u8]) -> bool {
        field.is_empty() || self.trimmed(field).is_empty()
    }

    /// Whether `field` was a number in a sheet, so that its decimal mark is a point.
    #[inline]
    pub(crate) fn is_typed(&self, field: &[u8]) -> bool {
        self.is_sheet && self.enclosed(field).is_none()
    }
}
