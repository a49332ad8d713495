//! Reading the numbers of one column, given what is known of its decimal mark.

use super::number;
use super::text::{UNCALCULATED, is_spreadsheet_error};
use super::unit::Unit;
use crate::error::{Error, ErrorKind, quoted};
use crate::options::Decimal;

/// What to do with a value such as `1,234`, which is a number under either decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trust {
    /// Nothing shows which mark is meant: refuse both `1,234` and `1.234`.
    Neither,
    /// The decimal mark is known, but the other mark is not known to separate thousands.
    Fractions,
    /// Only other columns suggest that the other mark separates thousands: accept, and warn.
    Borrowed,
    /// Both marks are known.
    Both,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Style {
    pub(crate) mark: Decimal,
    pub(crate) trust: Trust,
}

/// The meaning of a cell that is not missing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Number(f64),
    /// A number if the thousands separator is what other columns suggest.
    Inferred(f64),
    Ambiguous,
    /// A number only under the other decimal mark.
    OtherMark,
    Text,
}

impl Style {
    /// The style of numbers whose mark is beyond doubt.
    pub(crate) const fn known(mark: Decimal) -> Self {
        Self {
            mark,
            trust: Trust::Both,
        }
    }

    /// The value of a plainly written number that needs no further checks.
    #[inline(always)]
    pub(crate) fn read_plain(self, bytes: &[u8]) -> Option<f64> {
        let mark = self.mark.byte();
        number::plain(bytes, mark)
            .filter(|_| self.trust != Trust::Neither || !bytes.contains(&mark))
    }

    pub(crate) fn read(self, text: &str) -> Reading {
        let other = self.mark.other();
        match (number::read(text, self.mark), number::read(text, other)) {
            (None, None) => Reading::Text,
            (None, Some(_)) => Reading::OtherMark,
            (Some(value), Some(rival)) if value != rival => {
                let is_grouped = text.contains(char::from(other.byte()));
                match (self.trust, is_grouped) {
                    (Trust::Neither, _) | (Trust::Fractions, true) => Reading::Ambiguous,
                    (Trust::Borrowed, true) => Reading::Inferred(value),
                    _ => Reading::Number(value),
                }
            }
            (Some(value), _) => Reading::Number(value),
        }
    }

    /// Says why `text`, for which [`Style::read`] gave no value, is not accepted.
    pub(crate) fn refusal(self, text: &str) -> Error {
        let shown = quoted(text);
        let under = |mark| number::read(text, mark).unwrap_or_default();
        let (mark, other) = (self.mark, self.mark.other());
        match self.read(text) {
            Reading::Ambiguous => Error::new(
                ErrorKind::Ambiguous,
                format!(
                    "{shown} could be {} or {}; say which with --decimal point or --decimal comma",
                    under(Decimal::Point),
                    under(Decimal::Comma)
                ),
            ),
            Reading::OtherMark => Error::new(
                ErrorKind::Ambiguous,
                format!(
                    "{shown} needs a decimal {other}, but the column is read with a decimal \
                     {mark}; correct the value, or give --decimal {other} if all are like it"
                ),
            ),
            _ => not_a_value(text, "number"),
        }
    }
}

/// The error for `text` in a place that needs a `wanted`.
pub(crate) fn not_a_value(text: &str, wanted: &str) -> Error {
    let shown = quoted(text);
    let advice =
        format!("count it as missing with --na {shown}, or leave the row out with --skip-rows");
    let message = if text == UNCALCULATED {
        "the formula was saved without its result, or with a 0 in its place; open the workbook in a \
         spreadsheet, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it"
            .to_owned()
    } else if is_spreadsheet_error(text) {
        format!("{shown} is a spreadsheet error, not a {wanted}; correct it, {advice}")
    } else if text.contains('\0') {
        format!("{shown} holds a NUL byte, so the file may be damaged; correct it, {advice}")
    } else if is_date_or_time(text) {
        format!(
            "{shown} is a date or time, not a {wanted}; a spreadsheet may have converted what \
             was typed; correct it, {advice}"
        )
    } else if Unit::split(text)
        .is_some_and(|(number, unit)| unit.is_known() && number::is_number(&number))
    {
        format!(
            "{shown} has a unit that other values in the column lack; give them all one unit or \
             none, {advice}"
        )
    } else {
        format!("{shown} is not a {wanted}; correct it, {advice}")
    };
    Error::new(ErrorKind::Value, message)
}

fn is_date_or_time(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
        && text
            .chars()
            .all(|c| c.is_ascii_digit() || "-/:. T".contains(c))
        && (text.contains(':') || text.matches(['-', '/']).count() == 2)
}
