//! What the first rows of a column hold, and what kind of column that suggests.

use foldhash::HashSet;

use super::evidence::Evidence;
use super::naming::{is_count_name, is_identifier_name, is_subject_name};
use super::recurrence::Recurrence;
use crate::cell::missing::MissingValues;
use crate::cell::number::{self, is_number};
use crate::cell::text::{fold, trim};
use crate::cell::unit::Unit;
use crate::kind::Kind;
use crate::options::Decimal;
use crate::typed::cells::Cell;
use crate::typed::field::{Field, Meaning};

/// Distinct values are counted no further than this.
const DISTINCT: usize = 64;

/// The most values that a column of whole numbers can have and still look like codes.
const CODES: usize = 5;

#[derive(Debug, Clone, Default)]
pub(crate) struct Profile {
    pub(crate) evidence: Evidence,
    numbers: usize,
    words: usize,
    /// The words that are a number with a unit or a bound, such as `12%` or `<0.5`.
    quantities: usize,
    units: Units,
    distinct_numbers: Vec<f64>,
    distinct_words: HashSet<String>,
    /// The values seen while the distinct ones were still being counted.
    counted: usize,
    recurrence: Recurrence,
    has_fractions: bool,
    has_negatives: bool,
    last: Option<f64>,
    /// How many numbers were not one more than the number before.
    breaks: usize,
    /// How many cells are empty, and how many values stand right above one.
    blanks: usize,
    heads: usize,
    follows_value: bool,
    starts_blank: bool,
    /// How many numbers have value labels.
    labelled: usize,
    /// The column's type says that it holds labels.
    is_categorical: bool,
    /// The kind that its type suggests, if later rows may have the values that these lack.
    unseen: Option<Kind>,
}

/// The units beside a column's numbers.
#[derive(Debug, Clone, Default)]
struct Units {
    first: Option<Unit>,
    count: usize,
    is_mixed: bool,
    /// A known unit or a fraction shows that they are no codes, as `1a` and `2a` may be.
    is_certain: bool,
}

impl Profile {
    /// Adds a trimmed cell. One that `is_typed` was a number in a sheet.
    pub(crate) fn add(&mut self, text: &str, is_typed: bool, missing: &MissingValues) {
        if text.is_empty() {
            return self.add_blank();
        }
        if missing.has_text(text) {
            return;
        }
        let value = if is_typed {
            number::read(text, Decimal::Point)
        } else {
            self.evidence.weigh(text)
        };
        match value {
            Some(value) => self.add_number(value, missing),
            None => {
                self.weigh_quantity(text);
                self.add_word(text);
            }
        }
    }

    /// The profile of a typed column, of which `cells` may not be all.
    pub(crate) fn of_typed<'a>(
        field: &Field,
        cells: impl Iterator<Item = Cell<'a>>,
        is_whole: bool,
        missing: &MissingValues,
    ) -> Self {
        let is_number = matches!(field.meaning, Meaning::Number | Meaning::Single);
        let mut profile = Self {
            is_categorical: !is_number && field.meaning != Meaning::Text,
            unseen: (!is_whole).then_some(if is_number {
                Kind::Continuous
            } else {
                Kind::Text
            }),
            ..Self::default()
        };
        for cell in cells {
            let before = profile.numbers;
            match (cell, cell.number()) {
                (Cell::Null, _) => profile.add_blank(),
                _ if field.is_missing(cell) => {}
                (_, Some(value)) if is_number => profile.add_number(value, missing),
                _ => profile.add(trim(&field.text(cell)), false, missing),
            }
            profile.labelled +=
                usize::from(profile.numbers > before && field.value_label(cell).is_some());
        }
        profile
    }

    fn add_blank(&mut self) {
        self.starts_blank |= self.is_empty();
        self.blanks += 1;
        self.heads += usize::from(std::mem::take(&mut self.follows_value));
    }

    fn add_number(&mut self, value: f64, missing: &MissingValues) {
        if missing.has_number(value) {
            return;
        }
        if self.distinct() < DISTINCT {
            self.counted += 1;
            self.count_number(value);
        }
        self.numbers += 1;
        self.follows_value = true;
        self.has_negatives |= value < 0.0;
        self.has_fractions = self.has_fractions || value.fract() != 0.0;
        self.breaks += usize::from(
            self.last
                .replace(value)
                .is_some_and(|last| value != last + 1.0),
        );
        if !self.has_fractions {
            self.recurrence.add(value.to_bits());
        }
    }

    fn add_word(&mut self, text: &str) {
        if self.distinct() < DISTINCT {
            self.counted += 1;
            self.distinct_words.insert(fold(text));
        }
        self.words += 1;
        self.follows_value = true;
        self.recurrence.add(text);
    }

    fn weigh_quantity(&mut self, text: &str) {
        let Some((digits, unit)) = Unit::split(text).filter(|(digits, _)| is_number(digits)) else {
            let bare = text.trim_matches(|c| "<>=≤≥~%$€£¥() \u{a0}".contains(c));
            self.quantities += usize::from(bare.len() < text.len() && is_number(bare));
            return;
        };
        self.evidence.weigh(&digits);
        let is_certain = unit.is_known() || digits.contains(['.', ',']);
        self.quantities += usize::from(is_certain);
        self.has_fractions |= digits.contains(['.', ',']);
        self.units.merge(Units {
            first: Some(unit),
            count: 1,
            is_mixed: false,
            is_certain,
        });
    }

    /// Adds the same column of another file.
    pub(crate) fn merge(&mut self, other: Self) {
        self.numbers += other.numbers;
        self.words += other.words;
        self.quantities += other.quantities;
        self.units.merge(other.units);
        for value in other.distinct_numbers {
            self.count_number(value);
        }
        self.distinct_words.extend(other.distinct_words);
        self.counted += other.counted;
        self.has_fractions |= other.has_fractions;
        self.has_negatives |= other.has_negatives;
        self.recurrence.merge(other.recurrence);
        self.breaks += other.breaks;
        self.blanks += other.blanks;
        self.heads += other.heads;
        self.labelled += other.labelled;
        self.is_categorical |= other.is_categorical;
        self.unseen = self.unseen.or(other.unseen);
    }

    fn count_number(&mut self, value: f64) {
        if !self.distinct_numbers.contains(&value) {
            self.distinct_numbers.push(value);
        }
    }

    fn distinct(&self) -> usize {
        self.distinct_numbers.len() + self.distinct_words.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.numbers + self.words == 0
    }

    /// Whether every number is a code with a value label.
    pub(crate) fn is_labelled(&self) -> bool {
        self.labelled > 0 && self.labelled == self.numbers
    }

    /// The one unit of the column's numbers. Among many values, stray ones may lack it.
    pub(crate) fn unit(&self) -> Option<&Unit> {
        let Units {
            first,
            count,
            is_mixed,
            is_certain,
        } = &self.units;
        let is_all =
            *count == self.words && self.distinct_numbers.iter().all(|&value| value == 0.0);
        let is_most = 2 * count > self.words + self.numbers && self.distinct_words.len() > CODES;
        first
            .as_ref()
            .filter(|_| *is_certain && ((is_all && !is_mixed) || is_most))
    }

    /// Words do not outvote numbers by repeating: measurements that are mostly `ND` are numeric.
    pub(crate) fn is_numeric(&self) -> bool {
        let (numbers, words) = (self.distinct_numbers.len(), self.distinct_words.len());
        let has_numbers = (self.numbers > 0 && (self.numbers >= self.words || numbers > words))
            || (2 * self.quantities > self.words && words > CODES)
            || self.unit().is_some()
            || (self.is_empty() && self.unseen == Some(Kind::Continuous));
        has_numbers && !self.is_categorical && !self.is_labelled()
    }

    pub(crate) fn is_recurring_text(&self) -> bool {
        let distinct = self.distinct();
        let is_varied = (distinct == self.counted && distinct > 2)
            || (distinct > 20 && 2 * distinct > self.counted);
        !self.is_numeric() && (!is_varied || self.is_labelled())
    }

    pub(crate) fn kind(&self, name: &str) -> Kind {
        let distinct = self.distinct();
        if distinct == 0 {
            self.unseen.unwrap_or(Kind::Empty)
        } else if self.unit().is_some() && distinct <= CODES && self.counted >= 2 * distinct {
            if self.is_numeric() {
                Kind::Discrete
            } else {
                Kind::Text
            }
        } else if self.is_numeric() {
            self.numeric_kind(name)
        } else if !self.is_recurring_text() || (distinct > CODES && is_identifier_name(name)) {
            Kind::Identifier
        } else {
            Kind::Text
        }
    }

    pub(crate) fn has_repeated_subjects(&self, name: &str) -> bool {
        !self.has_fractions
            && ((is_subject_name(name) && self.recurrence.has_repeats())
                || self.recurrence.is_regular())
    }

    pub(crate) fn has_counts(&self, name: &str) -> bool {
        let is_whole = self.words == 0 && !self.has_fractions && !self.has_negatives;
        let is_counter = self.breaks == 0 && self.numbers > 3;
        is_count_name(name)
            && is_whole
            && !is_counter
            && self.distinct_numbers.iter().any(|&value| value > 1.0)
    }

    /// Whether the column is mostly empty, and nearly every value heads a run of empty cells.
    pub(crate) fn is_written_once(&self) -> bool {
        let values = self.numbers + self.words;
        !self.starts_blank
            && values > 0
            && self.blanks >= values.max(2)
            && 5 * self.heads >= 4 * values
    }

    fn numeric_kind(&self, name: &str) -> Kind {
        let distinct = self.distinct_numbers.len();
        let is_whole = !self.has_fractions;
        let is_counter = self.breaks == 0 && self.numbers >= 10;
        if is_whole && distinct > 2 && (is_counter || is_identifier_name(name)) {
            Kind::Identifier
        } else if self.quantities == 0
            && (distinct <= 2 || (is_whole && distinct <= CODES && self.numbers >= 4 * distinct))
        {
            Kind::Discrete
        } else {
            Kind::Continuous
        }
    }
}

impl Units {
    fn merge(&mut self, other: Self) {
        self.is_mixed |=
            other.is_mixed || (self.count > 0 && other.count > 0 && self.first != other.first);
        self.first = self.first.take().or(other.first);
        self.count += other.count;
        self.is_certain |= other.is_certain;
    }
}
