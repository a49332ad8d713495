//! What the cells of one column mean, whatever the format.

use super::remarks::{Remark, Remarks};
use crate::cell::label::{Key, Label};
use crate::cell::missing::{Gap, MissingValues};
use crate::cell::number::is_number;
use crate::cell::style::{Reading, Style, not_a_value};
use crate::cell::text::{is_spreadsheet_error, trim};
use crate::cell::unit::Unit;
use crate::conventions::Scores;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::options::Decimal;

/// Errors name the column but not the row. A missing number is NaN.
pub(super) struct CellReader<'a> {
    /// The column's position in its own file.
    pub(super) column: usize,
    pub(super) name: &'a str,
    pub(super) missing: &'a MissingValues,
    pub(super) scores: Option<&'a Scores>,
    pub(super) style: Style,
    pub(super) unit: Option<&'a Unit>,
    pub(super) is_exact: bool,
    /// The format has its own missing values, so that a text such as `NA` may be meant as one.
    pub(super) has_nulls: bool,
}

impl CellReader<'_> {
    /// Whether a plain number is always just that number.
    pub(super) fn is_plain(&self) -> bool {
        self.scores.is_none() && self.unit.is_none() && !self.missing.has_numbers()
    }

    /// The level that an option means by `value`.
    ///
    /// A point in it is a decimal point. A comma is read as the file's would be.
    pub(super) fn key(&self, value: &str) -> Key {
        let is_as_in_file = value.contains(',') || self.style.read(value) == Reading::Ambiguous;
        let style = if is_as_in_file {
            self.style
        } else {
            Style::known(Decimal::Point)
        };
        Label::new(value, style, self.is_exact).key
    }

    /// `None` if the label is missing.
    pub(super) fn label(
        &self,
        spelling: &str,
        style: Style,
        row: u64,
        remarks: &mut Remarks,
    ) -> Result<Option<Label>> {
        let text = trim(spelling);
        let label = Label::new(spelling, style, self.is_exact);
        let is_scored = self
            .scores
            .is_some_and(|scores| scores.contains_key(&label.key));
        if let Some(gap) = self
            .missing
            .as_label(text)
            .filter(|&gap| gap == Gap::Given || !is_scored)
        {
            if gap == Gap::Usual && self.has_nulls && !text.is_empty() {
                remarks.add(Remark::MissingText, row, text);
            }
            self.note(gap, text, row, remarks);
            return Ok(None);
        }
        if label
            .value
            .is_some_and(|value| self.is_given(value, remarks))
        {
            return Ok(None);
        }
        if (is_spreadsheet_error(text) && !self.missing.is_kept(text)) || text.contains('\0') {
            return Err(not_a_value(text, "label").in_column(self.name));
        }
        Ok(Some(label))
    }

    /// Reads trimmed `text`, which may be grouped, missing, scored or not a number.
    pub(super) fn number(
        &self,
        text: &str,
        style: Style,
        row: u64,
        remarks: &mut Remarks,
    ) -> Result<f64> {
        if self.scores.is_some() {
            return self
                .label(text, style, row, remarks)?
                .map_or(Ok(f64::NAN), |label| self.score(&label));
        }
        if let Some(gap) = self.missing.as_number(text) {
            self.note(gap, text, row, remarks);
            return Ok(f64::NAN);
        }
        let parts = self
            .unit
            .and_then(|unit| Unit::split(text).filter(|(_, own)| own == unit));
        let digits = parts.as_ref().map_or(text, |(digits, _)| digits);
        let value = match style.read(digits) {
            Reading::Number(value) => value,
            Reading::Inferred(value) => {
                remarks.add(Remark::Thousands, row, text);
                value
            }
            Reading::Text => return Err(self.not_a_number(text)),
            _ => return Err(style.refusal(digits).in_column(self.name)),
        };
        if self.is_given(value, remarks) {
            Ok(f64::NAN)
        } else if self.unit.is_some() && parts.is_none() && value != 0.0 {
            Err(self.not_a_number(text))
        } else {
            Ok(value)
        }
    }

    /// Whether `--na` makes `value` missing.
    #[inline]
    pub(super) fn is_given(&self, value: f64, remarks: &mut Remarks) -> bool {
        self.missing
            .given_for(value)
            .map(|index| remarks.matched.insert(index))
            .count()
            > 0
    }

    /// The score of a label in a column that has scores.
    pub(super) fn score(&self, label: &Label) -> Result<f64> {
        let score = |key: &Key| self.scores?.get(key).copied();
        score(&label.key).or_else(|| score(label.code.as_ref()?)).ok_or_else(|| {
            let shown = quoted(trim(&label.spelling));
            let message = format!("--score has no number for {shown}; add it, or count it as missing with --na {shown}");
            Error::new(ErrorKind::Value, message).in_column(self.name)
        })
    }

    fn note(&self, gap: Gap, text: &str, row: u64, remarks: &mut Remarks) {
        match gap {
            Gap::Usual => {}
            Gap::Given => remarks.matched.extend(self.missing.given_as(text)),
            Gap::Mark(program) => remarks.add(Remark::Mark(program), row, text),
        }
    }

    fn not_a_number(&self, text: &str) -> Error {
        let has_digits =
            is_number(text) || Unit::split(text).is_some_and(|(digits, _)| is_number(&digits));
        let error = match self.unit.filter(|_| has_digits) {
            Some(unit) => {
                let (shown, unit) = (quoted(text), quoted(&unit.to_string()));
                let message = format!(
                    "{shown} is not in {unit}, as the column's first values are; give them all one \
                     unit or none, or count it as missing with --na {shown}"
                );
                Error::new(ErrorKind::Value, message)
            }
            None => not_a_value(text, "number"),
        };
        error.in_column(self.name)
    }
}
