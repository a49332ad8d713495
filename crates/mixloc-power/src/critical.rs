//! Critical values of the likelihood ratio test, and their price.

use std::time::Duration;

use mixloc_dist::{LikelihoodRatio, Method, SumOptions, Wilks};

use crate::{Options, Result, Test, job::Job};

/// The share of the time budget that one critical value may take before it is sampled.
const SHARE: f64 = 0.2;
/// The same for a budget that is for all the work.
const SHARE_OF_TOTAL: f64 = 0.1;
/// The price of each cell in the fewest draws that place a critical value.
const SAMPLED_CELL: f64 = 2e-4;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Critical {
    pub(crate) value: f64,
    pub(crate) method: Method,
}

impl Critical {
    /// The value that a statistic must exceed. One that is tied with the critical value does not reject.
    pub(crate) fn limit(self) -> f64 {
        self.value * (1.0 + 1e-9) + 1e-12
    }
}

/// For the state totals of a multi-sample job; a one-sample job has no margin.
pub(crate) fn of_margin(job: Job, margin: &[u64]) -> Result<Critical> {
    let (dim, tables) = (job.model.dim as u64, job.options.tables);
    let law = match &job.model.null {
        Some(null) => LikelihoodRatio::one_sample(job.subjects(), null, dim, tables)?,
        None => LikelihoodRatio::multi_sample(job.sizes, margin, dim, tables)?
            .with_covariates(job.model.covariates as u64)?,
    };
    of_law(law, job.options.alpha, job.options)
}

pub(crate) fn of_law(law: LikelihoodRatio, level: f64, budget: &Options) -> Result<Critical> {
    let mut options = SumOptions::default();
    // A sum that overruns its plan is cut off only at the budget of the whole job.
    options.time_budget = Duration::from_secs_f64(budget.seconds.max(allowance(budget)).min(1e15));
    let options = options.part(Duration::from_secs_f64(allowance(budget)));
    let found = law.with_options(options).critical_value(level)?;
    Ok(Critical {
        value: found.value,
        method: found.method,
    })
}

/// The most time to plan for one critical value.
fn allowance(options: &Options) -> f64 {
    match options.is_total {
        true => SHARE_OF_TOTAL * options.seconds.max(0.1),
        false => SHARE * options.seconds.max(2.0),
    }
}

/// What the critical value of a large table takes however little is planned for it. Only a budget
/// that is for all the work counts this.
pub(crate) fn least_price(job: Job) -> f64 {
    let is_counted = job.options.is_total && job.test == Test::Lrt && job.model.states > 1;
    f64::from(is_counted) * SAMPLED_CELL * job.model.cells() as f64
}

/// Roughly the seconds that [`of_margin`] takes on the two-core reference machine. Tables with few
/// degrees of freedom are listed; for the others the cost grows steeply with the shorter side.
pub(crate) fn price(job: Job, margin: &[u64]) -> f64 {
    let (across, down) = match job.model.null {
        Some(_) => (job.model.states - 1, 1),
        None => (margin.len() - 1, job.sizes.len() - 1),
    };
    let (df, n) = (across * down, job.subjects() as f64);
    let table = match (df, across.min(down)) {
        (0, _) => 0.0,
        (1, _) => 2e-6 * n.sqrt(),
        (2, _) => (3e-6 * n).min(5e-4 * n.sqrt()),
        (_, 1) => {
            (1e-3 * df as f64).min(2e-6 * n.powf(0.5 * df as f64)) * (n / 300.0).sqrt().max(1.0)
        }
        (_, 2) => 6e-5 * n,
        (_, side) => 0.8 * (n / 400.0).powf(1.5) * 20_f64.powi(side as i32 - 3),
    };
    // With three variables and three degrees of freedom, Wilks' law has no closed form.
    let wilks = if job.model.dim.min(df + down) >= 3 {
        5e-3
    } else {
        1e-4
    };
    let least = least_price(job).min(job.options.seconds);
    wilks + table.min(least.max(1.5 * allowance(job.options)))
}

/// The critical value of minus the log of Wilks' ratio, by bisection on the log of that, as the ratio
/// itself may underflow or round to 1.
pub(crate) fn of_wilks(law: &Wilks, level: f64) -> Result<f64> {
    let (mut low, mut high) = (-80.0_f64, 20.0);
    for _ in 0..44 {
        let middle = low.midpoint(high);
        if law.tails_at_ln(-middle.exp())?.cdf() > level {
            low = middle;
        } else {
            high = middle;
        }
    }
    Ok(high.exp())
}
