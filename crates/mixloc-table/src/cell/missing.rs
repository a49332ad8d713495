//! The spellings of a missing value.

use super::number;
use super::text::{fold, trim};
use crate::options::{Decimal, Options};

const USUAL: [&str; 10] = [
    "", "NA", "N/A", "#N/A", "NaN", "null", ".", "<NA>", "-NaN", "\\N",
];

/// Sodium and a name, which are labels although `NA` and `NaN` are not.
const WORDS: [&str; 2] = ["Na", "Nan"];

#[derive(Debug, Clone)]
pub(crate) struct MissingValues {
    added: Vec<String>,
    added_numbers: Vec<f64>,
    kept: Vec<String>,
}

impl MissingValues {
    pub(crate) fn new(options: &Options) -> Self {
        let as_number = |text: &String| {
            let read = |mark| number::read(trim(text), mark);
            let mark = options.decimal.unwrap_or(Decimal::Point);
            read(mark).or_else(|| read(mark.other()))
        };
        Self {
            added: options.na.iter().map(|text| fold(text)).collect(),
            added_numbers: options.na.iter().filter_map(as_number).collect(),
            kept: options.not_na.iter().map(|text| fold(text)).collect(),
        }
    }

    /// Whether trimmed `text` is missing where a number is expected.
    pub(crate) fn has_text(&self, text: &str) -> bool {
        is_usual(text) || is_among(text, &self.added)
    }

    /// Whether trimmed `text` is missing where a label is expected.
    pub(crate) fn has_label(&self, text: &str) -> bool {
        (is_usual(text) && !WORDS.contains(&text) && !is_among(text, &self.kept))
            || is_among(text, &self.added)
    }

    pub(crate) fn has_numbers(&self) -> bool {
        !self.added_numbers.is_empty()
    }

    /// Whether `value` is a code for a missing value, such as -999.
    #[inline]
    pub(crate) fn has_number(&self, value: f64) -> bool {
        self.added_numbers.contains(&value)
    }
}

/// Whether a label written to a file would be missing when it is read with the default options.
pub fn reads_as_missing(label: &str) -> bool {
    MissingValues::new(&Options::new()).has_label(trim(label))
}

fn is_usual(text: &str) -> bool {
    USUAL.iter().any(|usual| text.eq_ignore_ascii_case(usual))
}

fn is_among(text: &str, folded: &[String]) -> bool {
    !folded.is_empty() && folded.contains(&fold(text))
}
