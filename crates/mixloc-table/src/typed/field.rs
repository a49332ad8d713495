//! What a typed column's values mean: their labels, their declared missing values, their dates.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;

use super::cells::Cell;
use crate::cell::calendar::{clock, moment};
use crate::cell::number::is_number;
use crate::cell::text::trim;
use crate::error::quoted;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    Number,
    /// A number that was stored in single precision.
    Single,
    Boolean,
    Text,
    Categorical {
        is_ordered: bool,
    },
    Time(Time),
    /// Such as lists, which can be in a file but not in an analysis.
    Unreadable(&'static str),
}

/// How a number stands for a date or a time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Time {
    /// A count of days, or of so many parts of a second, from an epoch in seconds from 1970.
    Days {
        epoch: i64,
    },
    Moment {
        epoch: i64,
        parts: i64,
    },
    Clock {
        parts: i64,
    },
    /// A count of weeks, months or the like from 1960, and the letter that Stata gives them.
    Period {
        in_year: i64,
        letter: char,
    },
}

#[derive(Debug, Clone)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) description: Option<String>,
    pub(crate) meaning: Meaning,
    pub(crate) labels: Arc<ValueLabels>,
    /// The ranges of numbers, and the texts, that the file declares to be missing.
    pub(crate) missing: Vec<(f64, f64)>,
    pub(crate) missing_texts: Vec<String>,
    /// The file weights its rows by this column.
    pub(crate) is_weight: bool,
}

impl Field {
    pub(crate) fn new(name: &str, description: &str, meaning: Meaning) -> Self {
        let (name, description) = (trim(name), trim(description));
        Self {
            name: name.to_owned(),
            description: (!description.is_empty() && description != name)
                .then(|| description.to_owned()),
            meaning,
            labels: Arc::default(),
            missing: Vec::new(),
            missing_texts: Vec::new(),
            is_weight: false,
        }
    }

    pub(crate) fn weight_warning(&self) -> Option<String> {
        self.is_weight.then(|| {
            let name = quoted(&self.name);
            format!(
                "the file weights its rows by {name}, but each is taken as one subject here; if \
                 that column counts subjects, give --counts {name}"
            )
        })
    }

    /// Whether every stored number is just that number.
    pub(crate) fn is_plain(&self) -> bool {
        matches!(self.meaning, Meaning::Number | Meaning::Single)
            && self.missing.is_empty()
            && self.labels.numbers.is_empty()
    }

    #[inline]
    pub(crate) fn is_missing(&self, cell: Cell<'_>) -> bool {
        match (cell, cell.number()) {
            (Cell::Text(_, text), _) => self.missing_texts.iter().any(|missing| missing == text),
            (_, Some(value)) => self
                .missing
                .iter()
                .any(|&(low, high)| low <= value && value <= high),
            _ => true,
        }
    }

    #[inline]
    pub(crate) fn value_label(&self, cell: Cell<'_>) -> Option<&str> {
        let label = match cell {
            Cell::Text(_, text) => self.labels.texts.get(text),
            _ => self.labels.numbers.get(&(cell.number()? + 0.0).to_bits()),
        };
        label.map(String::as_str)
    }

    /// The number that a user would write for a stored one.
    pub(crate) fn as_written(&self, value: f64) -> f64 {
        match self.meaning {
            Meaning::Single if value.fract() != 0.0 => {
                (value as f32).to_string().parse().unwrap_or(value)
            }
            _ => value,
        }
    }

    /// A cell as a label, without any value label.
    pub(crate) fn text<'a>(&self, cell: Cell<'a>) -> Cow<'a, str> {
        match (cell, self.meaning) {
            (Cell::Null, _) => "".into(),
            (Cell::Text(_, text), _) => text.into(),
            (Cell::Integer(0), Meaning::Boolean) => "FALSE".into(),
            (_, Meaning::Boolean) => "TRUE".into(),
            (Cell::Integer(count), Meaning::Time(time)) => time.text(count, 0.0).into(),
            (Cell::Float(count), Meaning::Time(time)) if count.is_finite() => time
                .text(count.floor() as i64, count - count.floor())
                .into(),
            (Cell::Integer(value), _) => value.to_string().into(),
            (Cell::Float(value), _) => (self.as_written(value) + 0.0).to_string().into(),
        }
    }
}

impl Time {
    /// Times that differ by a millisecond or more stay apart.
    fn text(self, count: i64, fraction: f64) -> String {
        let split = |parts: i64| {
            let millis = (1000.0 * (count.rem_euclid(parts) as f64 + fraction) / parts as f64)
                .round() as i64;
            (
                count.div_euclid(parts).saturating_add(millis / 1000),
                millis % 1000,
            )
        };
        let (text, millis) = match self {
            Self::Days { epoch } => (
                moment(count.saturating_mul(86_400).saturating_add(epoch)),
                0,
            ),
            Self::Moment { epoch, parts } => {
                let (seconds, millis) = split(parts);
                let text = moment(seconds.saturating_add(epoch));
                (
                    if millis > 0 && !text.contains('T') {
                        text + "T00:00:00"
                    } else {
                        text
                    },
                    millis,
                )
            }
            Self::Clock { parts } => (clock(split(parts).0), split(parts).1),
            Self::Period { in_year, letter } => {
                let (year, period) = (
                    1960 + count.div_euclid(in_year),
                    count.rem_euclid(in_year) + 1,
                );
                (
                    format!(
                        "{year}{letter}{period:00$}",
                        if in_year > 9 { 2 } else { 1 }
                    ),
                    0,
                )
            }
        };
        if millis == 0 {
            text
        } else {
            format!("{text}.{millis:03}")
        }
    }
}

/// The names that a file gives to codes.
#[derive(Debug, Default)]
pub(crate) struct ValueLabels {
    numbers: HashMap<u64, String>,
    texts: HashMap<String, String>,
    /// Some name is itself a number, so that options cannot also name levels by their codes.
    pub(crate) has_numeric_names: bool,
}

impl ValueLabels {
    /// Codes that share a name stay apart, as `other (7)` and `other (8)`.
    pub(crate) fn new(numbers: Vec<(f64, String)>, texts: Vec<(String, String)>) -> Arc<Self> {
        let mut uses: HashMap<String, usize> = HashMap::default();
        for name in numbers
            .iter()
            .map(|(_, name)| name)
            .chain(texts.iter().map(|(_, name)| name))
        {
            *uses.entry(trim(name).to_owned()).or_default() += 1;
        }
        let distinct = |code: &dyn std::fmt::Display, name: &str| match trim(name) {
            "" => None,
            name if uses[name] > 1 => Some(format!("{name} ({code})")),
            name => Some(name.to_owned()),
        };
        Arc::new(Self {
            numbers: numbers
                .iter()
                .filter_map(|(code, name)| Some(((code + 0.0).to_bits(), distinct(code, name)?)))
                .collect(),
            texts: texts
                .iter()
                .filter_map(|(code, name)| Some((code.clone(), distinct(code, name)?)))
                .collect(),
            has_numeric_names: uses.keys().any(|name| is_number(name)),
        })
    }
}
