//! A result, with what was learnt on the way to it.

use mixloc_dist::DEFAULT_SEED;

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
    /// The number of selected rows that were dropped for a missing value.
    pub dropped: u64,
    /// The columns that had those missing values, the one with the most first.
    pub missing: Vec<String>,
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
            dropped: 0,
            missing: Vec::new(),
            alpha: None,
            seed: DEFAULT_SEED,
            warnings: Vec::new(),
            spelling: Spelling::default(),
        }
    }
}

impl Notes {
    /// Adds the warnings that are new.
    pub(crate) fn warn<W: ToString>(&mut self, warnings: impl IntoIterator<Item = W>) {
        for warning in warnings.into_iter().map(|warning| warning.to_string()) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }
}
