//! What is known of a column before its rows are read.

use crate::detect::profile::Profile;
use crate::kind::Kind;

/// A column of a [`Table`](crate::Table).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Column {
    name: String,
    kind: Kind,
    is_numeric: bool,
    has_repeated_subjects: bool,
    has_counts: bool,
    is_labelled: bool,
    pub(crate) is_written_once: bool,
    pub(crate) is_readable: bool,
    pub(crate) description: Option<String>,
    unit: Option<String>,
}

impl Column {
    pub(crate) fn new(name: &str, heading: &str, profile: &Profile) -> Self {
        Self {
            name: name.to_owned(),
            kind: profile.kind(heading),
            is_numeric: profile.is_numeric(),
            has_repeated_subjects: profile.has_repeated_subjects(name),
            has_counts: profile.has_counts(name),
            is_labelled: profile.is_labelled(),
            is_written_once: profile.is_written_once(),
            is_readable: true,
            description: None,
            unit: profile
                .unit()
                .filter(|_| profile.is_numeric())
                .map(ToString::to_string),
        }
    }

    /// The column of numbers that scores or a formula give.
    pub(crate) fn computed(name: &str) -> Self {
        Self {
            kind: Kind::Continuous,
            is_numeric: true,
            ..Self::new(name, name, &Profile::default())
        }
    }

    /// A column of lists or the like.
    pub(crate) fn unreadable(name: &str) -> Self {
        Self {
            is_readable: false,
            ..Self::new(name, name, &Profile::default())
        }
    }

    /// The name in the header, trimmed. A third column without one is `column3`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The variable label that an SPSS, Stata or SAS file gives it.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// The unit or sign that its numbers carry, such as `kg` or `%`.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// Whether it holds codes that all have value labels. It is then not numeric, but can be read as numbers.
    pub fn is_labelled(&self) -> bool {
        self.is_labelled
    }

    /// Whether it can be analysed, as a Parquet column of lists cannot.
    pub fn is_readable(&self) -> bool {
        self.is_readable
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
