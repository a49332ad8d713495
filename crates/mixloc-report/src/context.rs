//! What a report says about the data, beyond what the result holds.

use std::collections::HashMap;

use mixloc_analysis::{Gaps, Notes};
use mixloc_dist::DEFAULT_SEED;

/// The level behind a result's intervals when the user chose none.
const USUAL_ALPHA: f64 = 0.05;

/// Where the rows came from, and what the user chose. The default says nothing about the data.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Context {
    /// The files that were read.
    pub sources: Vec<Source>,
    /// The conditions that selected the rows, such as `species=Adelie`.
    pub filters: Vec<String>,
    /// What each column was used for.
    pub roles: Vec<Role>,
    /// The name and the longer label of each column that has one.
    pub labels: Vec<(String, String)>,
    /// The label of each state, and the same with the names of its columns.
    pub states: Vec<(String, String)>,
    /// The number of selected rows that were dropped for a missing value.
    pub dropped: u64,
    /// The columns that had those missing values, the one with the most first.
    pub missing: Vec<String>,
    /// What is missing, by column and group, if anything is.
    pub gaps: Option<Gaps>,
    /// The level that the user chose, which the result's intervals must have used too. Without
    /// one there is no verdict, and the intervals are taken to have 95% confidence.
    pub alpha: Option<f64>,
    /// The seed that sampled results used.
    pub seed: u64,
    /// Warnings that arose before the test, in reading the data.
    pub warnings: Vec<String>,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            sources: Vec::new(),
            filters: Vec::new(),
            roles: Vec::new(),
            labels: Vec::new(),
            states: Vec::new(),
            dropped: 0,
            missing: Vec::new(),
            gaps: None,
            alpha: None,
            seed: DEFAULT_SEED,
            warnings: Vec::new(),
        }
    }
}

impl From<Notes> for Context {
    fn from(notes: Notes) -> Self {
        let (sources, roles) = (notes.sources.into_iter(), notes.roles.into_iter());
        Self {
            sources: sources
                .map(|(name, format)| Source { name, format })
                .collect(),
            filters: notes.filters,
            roles: roles
                .map(|(name, columns)| Role { name, columns })
                .collect(),
            labels: notes.labels,
            states: notes.states,
            dropped: notes.dropped,
            missing: notes.missing,
            gaps: notes.gaps,
            alpha: notes.alpha,
            seed: notes.seed,
            warnings: notes.warnings,
        }
    }
}

impl Context {
    /// Some states' labels with the names of their columns, where those are known.
    pub(crate) fn state_names(&self, labels: &[String]) -> Vec<String> {
        let names: HashMap<&String, &String> = self
            .states
            .iter()
            .map(|(label, name)| (label, name))
            .collect();
        labels
            .iter()
            .map(|label| names.get(label).copied().unwrap_or(label).clone())
            .collect()
    }

    /// The heading of a column of states' labels: the names of their columns.
    pub(crate) fn state_heading(&self) -> String {
        let role = self
            .roles
            .iter()
            .find(|role| role.name == "categorical" && !role.columns.is_empty());
        role.map_or("state".to_owned(), |role| role.columns.join("/"))
    }

    /// The confidence of the intervals, as a percentage.
    pub(crate) fn confidence(&self) -> String {
        let share = 1.0 - self.alpha.unwrap_or(USUAL_ALPHA);
        format!("{}%", crate::number::significant(100.0 * share, 10))
    }
}

/// A file, and how it was read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) format: String,
}

impl Source {
    /// A file's name, with its format in words, such as `comma-separated, UTF-8`.
    pub fn new(name: impl Into<String>, format: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            format: format.into(),
        }
    }
}

/// The columns that have one job.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Role {
    pub(crate) name: &'static str,
    pub(crate) columns: Vec<String>,
}

impl Role {
    /// A job, such as `by` or `continuous`, and its columns.
    pub fn new(name: &'static str, columns: Vec<String>) -> Self {
        Self { name, columns }
    }
}
