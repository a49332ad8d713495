//! One spelling of a level, and what it has in common with the others.

use super::number;
use super::style::{Reading, Style};
use super::text::{fold, trim};

/// What the spellings of one level have in common.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Number(u64),
    Text(String),
}

#[derive(Debug, Clone)]
pub(crate) struct Label {
    pub(crate) spelling: String,
    pub(crate) key: Key,
    pub(crate) value: Option<f64>,
    /// The code that a value label stands for, by which options may also name it.
    pub(crate) code: Option<Key>,
    /// Its place among the levels, if the column has an order of its own.
    pub(crate) place: Option<u32>,
}

impl Label {
    pub(crate) fn new(spelling: &str, style: Style, is_exact: bool) -> Self {
        let text = trim(spelling);
        let value = match style.read(text) {
            Reading::Number(value) | Reading::Inferred(value) => Some(value + 0.0),
            Reading::OtherMark => number::read(text, style.mark.other()),
            _ => None,
        };
        let key = match value {
            _ if is_exact => Key::Text(text.to_owned()),
            // Past 15 digits, different serial numbers would round to one value.
            Some(value) if value.abs() < 1e15 => Key::Number(value.to_bits()),
            _ => Key::Text(fold(text)),
        };
        Self {
            spelling: spelling.to_owned(),
            key,
            value,
            code: None,
            place: None,
        }
    }

    /// Whether an option that gives `key` means this level.
    pub(crate) fn answers_to(&self, key: &Key) -> bool {
        self.key == *key || self.code.as_ref() == Some(key)
    }
}
