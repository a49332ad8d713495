//! The spellings of a missing value.

use super::number;
use super::text::{fold, is_not_available, trim};
use crate::options::{Decimal, Options};

const USUAL: [&str; 9] = ["", "NA", "N/A", "NaN", "null", ".", "<NA>", "-NaN", "\\N"];

/// Sodium and a name, which are labels although `NA` and `NaN` are not.
const WORDS: [&str; 2] = ["Na", "Nan"];

/// Why a cell is missing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gap {
    Usual,
    /// It is one of the values given to `--na`.
    Given,
    /// It is how the program named marks a missing value.
    Mark(&'static str),
}

/// A value given to `--na`.
#[derive(Debug, Clone)]
struct Given {
    /// Its position among the options.
    index: usize,
    folded: String,
    value: Option<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct MissingValues {
    given: Vec<Given>,
    kept: Vec<String>,
    mark: Decimal,
}

impl MissingValues {
    /// The spellings that hold in every column.
    pub(crate) fn new(options: &Options) -> Self {
        let mut missing = Self {
            given: Vec::new(),
            kept: options.not_na.iter().map(|text| fold(text)).collect(),
            mark: options.decimal.unwrap_or(Decimal::Point),
        };
        for (index, text) in options.na.iter().enumerate() {
            missing.add(index, text);
        }
        missing
    }

    pub(crate) fn add(&mut self, index: usize, text: &str) {
        let read = |mark| number::read(trim(text), mark);
        let value = read(self.mark).or_else(|| read(self.mark.other()));
        self.given.push(Given {
            index,
            folded: fold(text),
            value,
        });
    }

    /// Why trimmed `text` is missing where a number is expected, if it is.
    pub(crate) fn as_number(&self, text: &str) -> Option<Gap> {
        if self.given_as(text).next().is_some() {
            Some(Gap::Given)
        } else if USUAL.iter().any(|usual| text.eq_ignore_ascii_case(usual))
            || is_not_available(text)
        {
            Some(Gap::Usual)
        } else {
            program(text).filter(|_| !self.is_kept(text)).map(Gap::Mark)
        }
    }

    /// Why trimmed `text` is missing where a label is expected, if it is.
    pub(crate) fn as_label(&self, text: &str) -> Option<Gap> {
        self.as_number(text)
            .filter(|&gap| gap != Gap::Usual || !(WORDS.contains(&text) || self.is_kept(text)))
    }

    pub(crate) fn has_text(&self, text: &str) -> bool {
        self.as_number(text).is_some()
    }

    pub(crate) fn has_numbers(&self) -> bool {
        self.given.iter().any(|given| given.value.is_some())
    }

    /// Whether `value` is a code for a missing value, such as -999.
    pub(crate) fn has_number(&self, value: f64) -> bool {
        self.given_for(value).next().is_some()
    }

    /// Which of the values given to `--na` are spelled as `text` is.
    pub(crate) fn given_as(&self, text: &str) -> impl Iterator<Item = usize> {
        let folded = if self.given.is_empty() {
            String::new()
        } else {
            fold(text)
        };
        self.given
            .iter()
            .filter(move |given| given.folded == folded)
            .map(|given| given.index)
    }

    /// Which of the values given to `--na` equal `value`.
    #[inline]
    pub(crate) fn given_for(&self, value: f64) -> impl Iterator<Item = usize> {
        self.given
            .iter()
            .filter(move |given| given.value == Some(value))
            .map(|given| given.index)
    }

    pub(crate) fn is_kept(&self, text: &str) -> bool {
        !self.kept.is_empty() && self.kept.contains(&fold(text))
    }
}

/// The program that writes `text` for a missing value.
fn program(text: &str) -> Option<&'static str> {
    match text.as_bytes() {
        b"*" => Some("Minitab"),
        b"#NULL!" => Some("SPSS"),
        [b'.', b'a'..=b'z'] => Some("Stata"),
        [b'.', b'A'..=b'Z' | b'_'] => Some("SAS"),
        _ => None,
    }
}

/// Whether a label written to a file would be missing when it is read with the default options.
pub fn reads_as_missing(label: &str) -> bool {
    MissingValues::new(&Options::new())
        .as_label(trim(label))
        .is_some()
}
