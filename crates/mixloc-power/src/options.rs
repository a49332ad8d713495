//! How power is to be found.

use std::{fmt, sync::Arc, time::Duration};

use mixloc_dist::{DEFAULT_SEED, Progress, Tables};
use mixloc_stats::designs::Effects;

use crate::{Error, Result};

const MOST_DRAWS: u64 = 1_000_000_000_000;

/// How power is to be found. The default is level 0.05 over `all` tables, exact where possible.
///
/// ```
/// use mixloc_power::{Options, Tables};
///
/// let options = Options::default().with_alpha(0.01).with_tables(Tables::Nonempty);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(crate) alpha: f64,
    pub(crate) tables: Tables,
    pub(crate) replicates: Option<u64>,
    pub(crate) seed: u64,
    /// The time budget.
    pub(crate) seconds: f64,
    /// Whether that is for all the work of a call, rather than for each power.
    pub(crate) is_total: bool,
    pub(crate) effects: Effects,
    pub(crate) simulation: bool,
    pub(crate) state_totals: Option<Vec<u64>>,
    pub(crate) blocks: Option<Vec<usize>>,
    pub(crate) permutations: Option<u64>,
    pub(crate) progress: Progress,
    pub(crate) forecast: Forecast,
    /// About how many powers the call will find.
    pub(crate) powers: f64,
}

/// Hears the price of work before it starts.
#[derive(Clone, Default)]
pub(crate) struct Forecast(Option<Arc<dyn Fn(f64) + Send + Sync>>);

impl fmt::Debug for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forecast").finish_non_exhaustive()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            alpha: 0.05,
            tables: Tables::All,
            replicates: None,
            seed: DEFAULT_SEED,
            seconds: 5.0,
            is_total: false,
            effects: Effects::Full,
            simulation: false,
            state_totals: None,
            blocks: None,
            permutations: None,
            progress: Progress::default(),
            forecast: Forecast::default(),
            powers: 1.0,
        }
    }
}

impl Options {
    /// The level of the test.
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// The reference set of the likelihood ratio test. As in the papers, [`Tables::Nonempty`] also
    /// makes the power of every test conditional on the study having no empty cell.
    pub fn with_tables(self, tables: Tables) -> Self {
        Self { tables, ..self }
    }

    /// The number of studies to draw, where power is simulated. By default 100,000, or as few as
    /// 1,000 if more would pass the time budget.
    pub fn with_replicates(self, replicates: u64) -> Self {
        let replicates = Some(replicates);
        Self { replicates, ..self }
    }

    /// Seeds a simulation. The result does not depend on the number of threads.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The most time to plan for one power; 5 seconds by default. An exact sum that would take longer
    /// gives way to simulation.
    ///
    /// Work is counted and priced for a two-core reference machine. No clock is read, so the result
    /// is the same on a slow, fast or busy computer.
    pub fn with_time_budget(self, budget: Duration) -> Self {
        let seconds = budget.as_secs_f64().min(1e9);
        Self {
            seconds,
            is_total: false,
            ..self
        }
    }

    /// In place of that, the time to plan for all the work of a call, however many powers it finds. A
    /// simulation may then have as few as 100 studies.
    pub fn with_total_time_budget(self, budget: Duration) -> Self {
        Self {
            is_total: true,
            ..self.with_time_budget(budget)
        }
    }

    /// The differences that the score test looks for; `full` by default.
    pub fn with_effects(self, effects: Effects) -> Self {
        Self { effects, ..self }
    }

    /// Whether to simulate even where an exact value exists.
    pub fn with_simulation(self, simulation: bool) -> Self {
        Self { simulation, ..self }
    }

    /// Makes power conditional on the number of subjects in each state, over all groups, as in
    /// equation 2 of de Leon and Zhu (2008). By default it is averaged over these totals.
    pub fn with_state_totals(self, totals: Vec<u64>) -> Self {
        let state_totals = Some(totals);
        Self {
            state_totals,
            ..self
        }
    }

    /// The number of continuous variables in each block of a step-down test, in the design's order;
    /// one each by default. Scored states form a block before these.
    pub fn with_blocks(self, sizes: Vec<usize>) -> Self {
        let blocks = Some(sizes);
        Self { blocks, ..self }
    }

    /// The number of permutations that the max t test makes of each study. By default 999 at level
    /// 0.05, and more in proportion at a smaller level.
    pub fn with_permutations(self, permutations: u64) -> Self {
        let permutations = Some(permutations);
        Self {
            permutations,
            ..self
        }
    }

    /// Reports the share of each sum or simulation that is done.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Calls `listener`, before each large piece of work, with about how many seconds the whole call will
    /// take on two cores.
    pub fn with_forecast(self, listener: impl Fn(f64) + Send + Sync + 'static) -> Self {
        let forecast = Forecast(Some(Arc::new(listener)));
        Self { forecast, ..self }
    }

    /// Tells of the price of one power.
    pub(crate) fn foresee(&self, seconds: f64) {
        if let Some(listener) = &self.forecast.0 {
            listener(seconds * self.powers);
        }
    }

    /// The options for each of some `powers`, with this time budget.
    pub(crate) fn for_each_of(&self, powers: f64, seconds: f64) -> Self {
        Self {
            powers,
            seconds,
            ..self.clone()
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if !(1e-100..1.0).contains(&self.alpha) {
            return Err(Error::Argument(format!(
                "a significance level must be at least 1e-100 and below 1, but {:?} was given",
                self.alpha
            )));
        }
        for (name, count) in [
            ("replicates", self.replicates),
            ("permutations", self.permutations),
        ] {
            if let Some(count) = count.filter(|count| !(1..=MOST_DRAWS).contains(count)) {
                return Err(Error::Argument(format!(
                    "the number of {name} must be from 1 to {MOST_DRAWS}, but {count} was given"
                )));
            }
        }
        Ok(())
    }

    /// Refuses fixed state totals on behalf of a job that varies the sample size.
    pub(crate) fn check_sizes_are_free(&self) -> Result<()> {
        match self.state_totals {
            None => self.check(),
            Some(_) => Err(Error::Argument(
                "state totals fix the sample size, so they cannot go with a target or a curve"
                    .to_owned(),
            )),
        }
    }
}
