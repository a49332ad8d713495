//! What the caller may choose about a sum over tables.

use std::{fmt, time::Duration};

use crate::{account::Account, progress::Progress, seed::DEFAULT_SEED};

/// All the work of a sum is cut off at this many budgets, which leaves room for error in its prices.
const BUDGETS: f64 = 1.6;
/// But never before so many seconds.
const LEAST_LIMIT: f64 = 0.16;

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
    /// The time to plan for; 10 seconds by default. A p-value or a quantile takes at most twice
    /// that, or 0.2 seconds, with every algorithm that is tried.
    ///
    /// Work is counted and priced for a two-core reference machine. No clock is read, so the
    /// result is the same on a slow, fast or busy computer.
    pub time_budget: Duration,
    /// The seed for sampling.
    pub seed: u64,
    /// Who is told of progress.
    pub progress: Progress,
    /// The budget of the whole job, if this sum is a part of one.
    whole: Option<Duration>,
    /// What is left to all the sums of the job.
    pool: Option<Account>,
}

impl SumOptions {
    /// The same options for a job of several sums, which together stay within twice the budget.
    /// The sums must be done one after another, with these options or ones made from them.
    #[must_use]
    pub fn pooled(&self) -> Self {
        Self {
            whole: self.whole.or(Some(self.time_budget)),
            pool: Some(self.pool()),
            ..self.clone()
        }
    }

    /// The options for one sum of a job, which plans for `time_budget` but is cut off only at the
    /// limit of the whole.
    #[must_use]
    pub fn part(&self, time_budget: Duration) -> Self {
        Self {
            time_budget,
            whole: self.whole.or(Some(self.time_budget)),
            ..self.clone()
        }
    }

    /// The options for sums that must leave a `share` of a [pool](Self::pooled) to later ones.
    #[must_use]
    pub fn leaving(&self, share: f64) -> Self {
        let pool = self
            .pool
            .as_ref()
            .map(|pool| pool.leaving(share * self.limit()));
        Self {
            pool,
            ..self.clone()
        }
    }

    /// The most seconds that are spent, as priced for the reference machine.
    pub fn limit(&self) -> f64 {
        (BUDGETS * self.whole.unwrap_or(self.time_budget).as_secs_f64()).max(LEAST_LIMIT)
    }

    /// What one sum may spend.
    pub(crate) fn account(&self) -> Account {
        self.pool().opened()
    }

    fn pool(&self) -> Account {
        self.pool
            .clone()
            .unwrap_or_else(|| Account::new(self.limit()))
    }
}

impl Default for SumOptions {
    fn default() -> Self {
        Self {
            algorithm: None,
            time_budget: Duration::from_secs(10),
            seed: DEFAULT_SEED,
            progress: Progress::default(),
            whole: None,
            pool: None,
        }
    }
}
