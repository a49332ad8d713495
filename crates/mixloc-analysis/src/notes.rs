//! A result, with what was learnt on the way to it.

use mixloc_dist::DEFAULT_SEED;
use mixloc_stats::{Warning, designs::Factor};

use crate::spelling::Spelling;

/// What a request gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Analysis<T> {
    /// The result itself.
    pub result: T,
    /// Where its rows came from, and every warning.
    pub notes: Notes,
}

impl<T> Analysis<T> {
    pub(crate) fn new(result: T, notes: Notes) -> Self {
        Self { result, notes }
    }
}

/// Where the rows came from, what the user chose, and what the user should know.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Notes {
    /// The name of each file that was read, and its format in words.
    pub sources: Vec<(String, String)>,
    /// The conditions that selected the rows, such as `species=Adelie`.
    pub filters: Vec<String>,
    /// Each job, such as `by` or `continuous`, and its columns.
    pub roles: Vec<(&'static str, Vec<String>)>,
    /// The name and the longer label of each column in use that its file gives one.
    pub labels: Vec<(String, String)>,
    /// The label of each state, and the same with the names of its columns, as `cured=yes, rash=no`.
    pub states: Vec<(String, String)>,
    /// The number of selected rows that were dropped for a missing value.
    pub dropped: u64,
    /// The columns that had those missing values, the one with the most first.
    pub missing: Vec<String>,
    /// What is missing, by column and group, if anything is.
    pub gaps: Option<Gaps>,
    /// The level that the user chose.
    pub alpha: Option<f64>,
    /// The seed that sampled results used.
    pub seed: u64,
    /// The warnings from reading the data, and then those of the result.
    pub warnings: Vec<String>,
    /// How those warnings spell an option.
    pub spelling: Spelling,
}

impl Default for Notes {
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
            spelling: Spelling::default(),
        }
    }
}

impl Notes {
    /// Notes the full name of each state.
    pub(crate) fn name_states(&mut self, labels: &[String], factors: &[Factor]) {
        let name = |(state, label): (usize, &String)| {
            let levels: Vec<String> = factors
                .iter()
                .filter_map(|factor| factor.label(state))
                .collect();
            (!levels.is_empty()).then(|| (label.clone(), levels.join(", ")))
        };
        self.states = labels.iter().enumerate().filter_map(name).collect();
    }

    /// Adds the warnings of a result, after giving the states in them their full names.
    pub(crate) fn adopt(&mut self, warnings: &mut [Warning]) {
        for warning in warnings.iter_mut() {
            warning.rename_state(|label| {
                let found = self.states.iter().find(|(own, _)| own == label);
                found.map_or(label, |(_, name)| name).to_owned()
            });
        }
        self.warn(warnings.iter());
    }

    /// Adds the warnings that are new.
    pub(crate) fn warn<W: ToString>(&mut self, warnings: impl IntoIterator<Item = W>) {
        for warning in warnings.into_iter().map(|warning| warning.to_string()) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }
}

/// The missing values of each column in each group. With subjects, a row is a subject in a group.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gaps {
    /// The groups, with any that lost all their rows at the end.
    pub groups: Vec<String>,
    /// How many rows each had.
    pub rows: Vec<u64>,
    /// How many of those were dropped.
    pub dropped: Vec<u64>,
    /// Each column that has missing values, with their number in each group.
    pub columns: Vec<(String, Vec<u64>)>,
    /// Whether rows that lack only some outcomes were kept.
    pub are_kept: bool,
    /// Whether they were kept or warned of, so that a report should show them.
    pub is_notable: bool,
}

impl Gaps {
    pub(crate) fn new(groups: Vec<String>, rows: Vec<u64>) -> Self {
        Self {
            dropped: vec![0; groups.len()],
            groups,
            rows,
            columns: Vec::new(),
            are_kept: false,
            is_notable: false,
        }
    }

    /// The index of a group, which is added if it is new.
    pub(crate) fn group(&mut self, name: &str) -> usize {
        self.groups
            .iter()
            .position(|group| group == name)
            .unwrap_or_else(|| {
                self.groups.push(name.to_owned());
                let columns = self.columns.iter_mut().map(|(_, counts)| counts);
                columns
                    .chain([&mut self.rows, &mut self.dropped])
                    .for_each(|counts| counts.push(0));
                self.groups.len() - 1
            })
    }

    pub(crate) fn add(&mut self, column: &str, group: usize, count: u64) {
        let place = self
            .columns
            .iter()
            .position(|(name, _)| name == column)
            .unwrap_or_else(|| {
                self.columns
                    .push((column.to_owned(), vec![0; self.groups.len()]));
                self.columns.len() - 1
            });
        self.columns[place].1[group] += count;
    }
}

/// What a test of groups was adjusted for. The default is nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adjusted {
    /// The columns of the strata, or of the subjects if those are the strata.
    pub strata: Vec<String>,
    /// The number of strata; 0 without any.
    pub strata_count: usize,
    /// The covariates.
    pub covariates: Vec<String>,
    /// Whether some subject is seen in several groups, so that the subjects are the strata.
    pub is_paired: bool,
    /// Whether some subject had several rows in one group, which were averaged.
    pub is_averaged: bool,
}
