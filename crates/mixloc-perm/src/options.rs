//! How a test is to be run.

use std::{fmt, sync::Arc};

use mixloc_dist::{DEFAULT_SEED, Progress};
use mixloc_stats::Result;

use crate::refusal;

/// The number of permutations unless the caller gives one.
pub const DEFAULT_PERMUTATIONS: u64 = 99_999;
/// Counts up to this are exact in `f64`.
const MOST_PERMUTATIONS: u64 = 1 << 52;

/// The side of a max t test. Displays as `two-sided`, `greater` or `less`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Alternative {
    /// Either sign: the statistic is the largest `|t|`.
    #[default]
    TwoSided,
    /// The first group's mean is the greater, or the slope is positive: the largest `t`.
    Greater,
    /// The first group's mean is the less, or the slope is negative: the largest `-t`.
    Less,
}

impl Alternative {
    /// How strongly a signed value speaks for this alternative.
    pub(crate) fn strength(self, value: f64) -> f64 {
        match self {
            Self::TwoSided => value.abs(),
            Self::Greater => value,
            Self::Less => -value,
        }
    }
}

impl fmt::Display for Alternative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TwoSided => "two-sided",
            Self::Greater => "greater",
            Self::Less => "less",
        })
    }
}

/// How a test is to be run. The default is two-sided, with 99,999 permutations and a fixed seed.
///
/// ```
/// let options = mixloc_perm::Options::default().with_permutations(999).with_seed(7);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(crate) permutations: u64,
    pub(crate) seed: u64,
    pub(crate) alternative: Alternative,
    pub(crate) bootstrap: bool,
    pub(crate) unequal: bool,
    pub(crate) progress: Progress,
    pub(crate) forecast: Option<Forecast>,
}

/// A listener that is told how many seconds a job is likely to take.
#[derive(Clone)]
pub(crate) struct Forecast(pub(crate) Arc<dyn Fn(f64) + Send + Sync>);

impl fmt::Debug for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forecast").finish_non_exhaustive()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            permutations: DEFAULT_PERMUTATIONS,
            seed: DEFAULT_SEED,
            alternative: Alternative::default(),
            bootstrap: false,
            unequal: false,
            progress: Progress::default(),
            forecast: None,
        }
    }
}

impl Options {
    /// Lists every arrangement if there are at most this many, and else draws this many.
    pub fn with_permutations(self, permutations: u64) -> Self {
        Self {
            permutations,
            ..self
        }
    }

    /// Seeds the draws. The result does not depend on the threads or the vector instructions used.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses the side, for [`max_t`](crate::max_t) with two groups or one regressor.
    pub fn with_alternative(self, alternative: Alternative) -> Self {
        Self {
            alternative,
            ..self
        }
    }

    /// Makes [`max_t`](crate::max_t) draw the pooled rows of each stratum with replacement. Its
    /// level then holds only in large samples, and the draws are never listed in full.
    pub fn with_bootstrap(self, bootstrap: bool) -> Self {
        Self { bootstrap, ..self }
    }

    /// Makes [`max_t`](crate::max_t) and [`obrien_sum`](crate::obrien_sum) give each group its own
    /// variance, as [`studentised`](crate::studentised) does.
    pub fn with_unequal(self, unequal: bool) -> Self {
        Self { unequal, ..self }
    }

    /// Calls `listener` before the first arrangement is tried, with the seconds that all are likely
    /// to take on one core. That is a count of operations at a typical speed, so it is the same on
    /// every machine, and good to a factor of about three.
    pub fn with_forecast(self, listener: impl Fn(f64) + Send + Sync + 'static) -> Self {
        let forecast = Some(Forecast(Arc::new(listener)));
        Self { forecast, ..self }
    }

    /// Reports the share of the arrangements done.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if (1..=MOST_PERMUTATIONS).contains(&self.permutations) {
            Ok(())
        } else {
            Err(refusal::permutation_count(
                self.permutations,
                MOST_PERMUTATIONS,
            ))
        }
    }

    /// Checks the options of a statistic that has no sides, and pools the covariances.
    pub(crate) fn check_omnibus(&self) -> Result<()> {
        if self.unequal {
            return Err(refusal::pooled_only());
        }
        self.check_sides()
    }

    /// Checks the options of a statistic that has no sides and no bootstrap form.
    pub(crate) fn check_sides(&self) -> Result<()> {
        if self.bootstrap {
            return Err(refusal::max_t_only("the bootstrap"));
        }
        if self.alternative != Alternative::TwoSided {
            return Err(refusal::max_t_only("a one-sided alternative"));
        }
        self.check()
    }
}
