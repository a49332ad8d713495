//! Columns, and finding them by name.

use foldhash::HashMap;

use crate::cell::text::{fold, trim};
use crate::detect::profile::Profile;
use crate::error::{Error, ErrorKind, Result, listed, quoted};

/// A guess at what a column is for, from its name and its first rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Numbers with many values.
    Continuous,
    /// Numbers with two values at most, or up to five whole numbers that each recur: codes.
    Discrete,
    /// Labels that recur.
    Text,
    /// Text that seldom recurs, a row counter, or whole numbers under a name such as `id`.
    Identifier,
    /// Nothing but missing values.
    Empty,
}

/// A column of a [`Table`](crate::Table).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Column {
    name: String,
    kind: Kind,
    is_numeric: bool,
    has_repeated_subjects: bool,
    has_counts: bool,
}

impl Column {
    pub(crate) fn new(name: &str, heading: &str, profile: &Profile) -> Self {
        Self {
            name: name.to_owned(),
            kind: profile.kind(heading),
            is_numeric: profile.is_numeric(),
            has_repeated_subjects: profile.has_repeated_subjects(name),
            has_counts: profile.has_counts(name),
        }
    }

    /// The name in the header, trimmed. A third column without one is `column3`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the first rows suggest that the column is for.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether the first rows hold numbers, as those of an [`Identifier`](Kind::Identifier) may.
    ///
    /// Stray words among the numbers do not change this. Reading the column reports them.
    pub fn is_numeric(&self) -> bool {
        self.is_numeric
    }

    /// Whether the first rows suggest that the column identifies subjects that have several rows.
    ///
    /// Either values recur under a name such as `id`, `patient` or `plant`, or ten or more values
    /// have the same few rows each, as the blocks of a design also do.
    pub fn looks_like_repeated_subjects(&self) -> bool {
        self.has_repeated_subjects
    }

    /// Whether the first rows hold whole numbers under a name such as `n`, `count` or `Freq`.
    pub fn looks_like_counts(&self) -> bool {
        self.has_counts
    }
}

/// The names of a file's columns, indexed so that a look-up takes constant time.
#[derive(Debug, Clone)]
pub(crate) struct Names {
    names: Vec<String>,
    by_key: HashMap<String, Vec<usize>>,
}

impl Names {
    pub(crate) fn new(headings: &[String]) -> Self {
        let name = |(index, heading): (usize, &String)| match heading.as_str() {
            "" => format!("column{}", index + 1),
            _ => heading.clone(),
        };
        let names: Vec<String> = headings.iter().enumerate().map(name).collect();
        let mut by_key: HashMap<_, Vec<_>> = HashMap::default();
        for (index, name) in names.iter().enumerate() {
            by_key.entry(key(name)).or_default().push(index);
        }
        Self { names, by_key }
    }

    pub(crate) fn all(&self) -> &[String] {
        &self.names
    }

    /// The columns whose names differ from `name` only in case, spacing or Unicode form.
    pub(crate) fn alike(&self, name: &str) -> &[usize] {
        self.by_key.get(&key(name)).map_or(&[], Vec::as_slice)
    }

    /// The columns that `name` could mean. Those spelled exactly so hide the others.
    pub(crate) fn matches(&self, name: &str) -> Vec<usize> {
        let alike = self.alike(name);
        let is_exact = |&index: &usize| self.names[index] == trim(name);
        match alike.iter().copied().filter(is_exact).collect::<Vec<_>>() {
            exact if exact.is_empty() => alike.to_vec(),
            exact => exact,
        }
    }

    /// The column called `name`, or at a position such as `#3`.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        match self.matches(name)[..] {
            [index] => Ok(index),
            [] => self.at_position(name).ok_or_else(|| self.unknown(name)),
            [first, second, ..] => {
                let (first, second) = (first + 1, second + 1);
                let message = format!(
                    "duplicate header: columns {first} and {second} both have this name; rename \
                     one, or choose by position with \"#{first}\" or \"#{second}\""
                );
                Err(Error::new(ErrorKind::Ambiguous, message).in_column(name))
            }
        }
    }

    fn at_position(&self, name: &str) -> Option<usize> {
        let position: usize = trim(name).strip_prefix('#')?.parse().ok()?;
        position
            .checked_sub(1)
            .filter(|&index| index < self.names.len())
    }

    fn unknown(&self, name: &str) -> Error {
        let advice = match nearest(name, &self.names) {
            near if near.is_empty() => format!(
                "the columns are {} (if those are wrong, give --header-row or --delimiter)",
                listed(&self.names)
            ),
            near => format!("did you mean {}?", listed(near)),
        };
        let message = format!("there is no column {}; {advice}", quoted(name));
        Error::new(ErrorKind::NotFound, message)
    }
}

/// An underscore in a name stands for a space.
fn key(name: &str) -> String {
    fold(&name.replace('_', " "))
}

/// Up to three of `names` that resemble `wanted`, the closest first.
fn nearest<'a>(wanted: &str, names: &'a [String]) -> Vec<&'a String> {
    let start = |name: &str| key(name).chars().take(100).collect::<String>();
    let wanted = start(wanted);
    let score = |name: &str| {
        let name = start(name);
        let is_part = wanted.len() > 2 && name.contains(&wanted);
        strsim::normalized_damerau_levenshtein(&wanted, &name) + if is_part { 0.5 } else { 0.0 }
    };
    let mut scored: Vec<_> = names.iter().map(|name| (score(name), name)).collect();
    scored.retain(|(score, _)| *score >= 0.5);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(3).map(|(_, name)| name).collect()
}
