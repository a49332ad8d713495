//! What the first rows of a column hold, and what kind of column that suggests.

use foldhash::HashSet;

use super::decimal::Evidence;
use super::recurrence::Recurrence;
use super::sample::is_number;
use crate::cell::missing::MissingValues;
use crate::cell::number;
use crate::cell::text::fold;
use crate::column::Kind;
use crate::options::Decimal;

/// Distinct values are counted no further than this.
const DISTINCT: usize = 64;

/// The most values that a column of whole numbers can have and still look like codes.
const CODES: usize = 5;

const IDENTIFIER_NAMES: [&str; 16] = [
    "",
    "id",
    "no",
    "nr",
    "#",
    "index",
    "obs",
    "row",
    "rowid",
    "rownames",
    "subject",
    "patient",
    "participant",
    "sample",
    "case",
    "record",
];

/// Names for a subject that are too often those of a variable to make a column an identifier.
const SUBJECT_NAMES: [&str; 16] = [
    "subj",
    "subjid",
    "usubjid",
    "pid",
    "ptid",
    "patid",
    "person",
    "individual",
    "respondent",
    "animal",
    "mouse",
    "rat",
    "plant",
    "tree",
    "child",
    "student",
];

const COUNT_NAMES: [&str; 14] = [
    "n",
    "count",
    "counts",
    "freq",
    "frequency",
    "frequencies",
    "number",
    "cases",
    "subjects",
    "patients",
    "tally",
    "anzahl",
    "effectif",
    "frecuencia",
];

#[derive(Debug, Clone, Default)]
pub(crate) struct Profile {
    pub(crate) evidence: Evidence,
    numbers: usize,
    words: usize,
    /// The words that are a number with a unit or a bound, such as `12%` or `<0.5`.
    quantities: usize,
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
}

impl Profile {
    /// Adds a trimmed cell. One that `is_typed` was a number in a sheet.
    pub(crate) fn add(&mut self, text: &str, is_typed: bool, missing: &MissingValues) {
        if missing.has_text(text) {
            return;
        }
        let value = if is_typed {
            number::read(text, Decimal::Point)
        } else {
            self.evidence.weigh(text)
        };
        if value.is_some_and(|value| missing.has_number(value)) {
            return;
        }
        let is_counting = self.distinct() < DISTINCT;
        self.counted += usize::from(is_counting);
        if !self.has_fractions {
            self.recurrence.add(text, 1);
        }
        if let Some(value) = value {
            self.has_negatives |= value < 0.0;
            self.numbers += 1;
            self.has_fractions |= value.fract() != 0.0;
            self.breaks += usize::from(
                self.last
                    .replace(value)
                    .is_some_and(|last| value != last + 1.0),
            );
            if is_counting {
                self.count_number(value);
            }
        } else {
            self.words += 1;
            let bare = text.trim_matches(|c| "<>=≤≥~%$€£¥() \u{a0}".contains(c));
            self.quantities += usize::from(bare.len() < text.len() && is_number(bare));
            if is_counting {
                self.distinct_words.insert(fold(text));
            }
        }
    }

    /// Adds the same column of another file.
    pub(crate) fn merge(&mut self, other: Self) {
        self.numbers += other.numbers;
        self.words += other.words;
        self.quantities += other.quantities;
        for value in other.distinct_numbers {
            self.count_number(value);
        }
        self.distinct_words.extend(other.distinct_words);
        self.counted += other.counted;
        self.has_fractions |= other.has_fractions;
        self.has_negatives |= other.has_negatives;
        self.recurrence.merge(other.recurrence);
        self.breaks += other.breaks;
    }

    fn count_number(&mut self, value: f64) {
        if !self.distinct_numbers.contains(&value) {
            self.distinct_numbers.push(value);
        }
    }

    fn distinct(&self) -> usize {
        self.distinct_numbers.len() + self.distinct_words.len()
    }

    /// Words do not outvote numbers by repeating: measurements that are mostly `ND` are numeric.
    pub(crate) fn is_numeric(&self) -> bool {
        let (numbers, words) = (self.distinct_numbers.len(), self.distinct_words.len());
        (self.numbers > 0 && (self.numbers >= self.words || numbers > words))
            || (2 * self.quantities > self.words && words > CODES)
    }

    pub(crate) fn is_recurring_text(&self) -> bool {
        let distinct = self.distinct();
        let is_varied = (distinct == self.counted && distinct > 2)
            || (distinct > 20 && 2 * distinct > self.counted);
        !self.is_numeric() && !is_varied
    }

    pub(crate) fn kind(&self, name: &str) -> Kind {
        let distinct = self.distinct();
        if distinct == 0 {
            Kind::Empty
        } else if self.is_numeric() {
            self.numeric_kind(name)
        } else if !self.is_recurring_text() || (distinct > CODES && is_identifier_name(name)) {
            Kind::Identifier
        } else {
            Kind::Text
        }
    }

    pub(crate) fn has_repeated_subjects(&self, name: &str) -> bool {
        let lower = name.to_lowercase();
        let stem = ["number", "code", "no", "nr"]
            .iter()
            .find_map(|end| lower.strip_suffix(end));
        let stem = stem.unwrap_or(&lower).trim_end_matches([' ', '_', '.']);
        let is_named = is_identifier_name(name)
            || SUBJECT_NAMES.contains(&stem)
            || (!stem.is_empty() && is_identifier_name(stem));
        !self.has_fractions
            && ((is_named && self.recurrence.has_repeats()) || self.recurrence.is_regular())
    }

    pub(crate) fn has_counts(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        let name = name.trim_matches(['_', '.']);
        let name = ["n_", "n ", "number of "]
            .iter()
            .find_map(|start| name.strip_prefix(start))
            .unwrap_or(name);
        let is_whole = self.words == 0 && !self.has_fractions && !self.has_negatives;
        let is_counter = self.breaks == 0 && self.numbers > 3;
        COUNT_NAMES.contains(&name)
            && is_whole
            && !is_counter
            && self.distinct_numbers.iter().any(|&value| value > 1.0)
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

fn is_identifier_name(name: &str) -> bool {
    let lower = name.to_lowercase();
    let lower = lower.trim_end_matches('.');
    let last_word = lower.rsplit([' ', '_', '.', '-']).next();
    // "NO" is nitric oxide, and "LIPID" is no identifier although "PlotID" is.
    let stem = name.strip_suffix("ID").or_else(|| name.strip_suffix("Id"));
    (IDENTIFIER_NAMES.contains(&lower) && name != "NO")
        || last_word == Some("id")
        || stem.is_some_and(|stem| stem.ends_with(char::is_lowercase))
}
