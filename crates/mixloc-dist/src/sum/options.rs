//! What the caller may choose about a sum over tables.

use std::{fmt, time::Duration};

use crate::{progress::Progress, seed::DEFAULT_SEED};

/// The tables that a p-value is summed over. Displays as `all` or `nonempty`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Tables {
    /// Every table that leaves enough error degrees of freedom, empty cells included.
    #[default]
    All,
    /// Only tables with no empty cell, as in the papers.
    Nonempty,
}

impl fmt::Display for Tables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::All => "all",
            Self::Nonempty => "nonempty",
        })
    }
}

/// A way to sum over tables. Displays as `enumerate`, `transform` or `sample`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// List the tables, merging those that are alike. Exact.
    Enumerate,
    /// Invert the moment generating function. Exact, to a relative error of 1e-6 or less.
    Transform,
    /// Draw tables and average their Wilks tails. An estimate, with a standard error.
    Sample,
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Enumerate => "enumerate",
            Self::Transform => "transform",
            Self::Sample => "sample",
        })
    }
}

/// How a sum over tables is carried out. Start from the default and set fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SumOptions {
    /// The algorithm to force. By default the cheapest exact one within the budget, else sampling.
    pub algorithm: Option<Algorithm>,
    /// The most time to plan for, per algorithm tried; 10 seconds by default.
    ///
    /// Work is counted and priced for a two-core reference machine. No clock is read, so the
    /// result is the same on a slow, fast or busy computer.
    pub time_budget: Duration,
    /// The seed for sampling.
    pub seed: u64,
    /// Who is told of progress.
    pub progress: Progress,
}

impl Default for SumOptions {
    fn default() -> Self {
        Self {
            algorithm: None,
            time_budget: Duration::from_secs(10),
            seed: DEFAULT_SEED,
            progress: Progress::default(),
        }
    }
}
