//! The likelihood ratio statistic for mixed data, and what its two tests share.

use std::time::Duration;

use mixloc_dist::{Algorithm, LikelihoodRatio, SumOptions, Tables};

use crate::{PValue, Result, WilksTest, fit::Fit};

/// The budget of a second sum that can change only the last digits.
const QUICK: Duration = Duration::from_millis(100);

/// `-2 ln lambda`, the sum of a categorical and a continuous part.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Statistic {
    /// The statistic, `g2 + continuous`.
    pub value: f64,
    /// The categorical part: the likelihood ratio statistic of the counts, or Q in the score form.
    pub g2: f64,
    /// The continuous part: `-N ln wilks`, or w in the score form.
    pub continuous: f64,
    /// Wilks' ratio for the means; 1 without continuous variables.
    pub wilks: f64,
}

impl Statistic {
    pub(crate) fn new(g2: f64, ln_wilks: f64, n: u64) -> Self {
        let continuous = n as f64 * ln_wilks.abs();
        Self {
            value: g2 + continuous,
            g2,
            continuous,
            wilks: ln_wilks.exp(),
        }
    }
}

/// A test of each part of the statistic alone, not adjusted for there being two.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Parts {
    /// The G test of the counts; `None` with one state. It is exact for a small table, and may be
    /// sampled for a large sparse one; a large table with expected counts of 5 or more uses chi-square.
    pub categorical: Option<PValue>,
    /// Wilks' test of the means, given the counts; `None` if there are no means to compare.
    pub continuous: Option<WilksTest>,
}

impl Parts {
    /// `counts_test` is called only if the counts have degrees of freedom and are not the whole test.
    pub(crate) fn new(
        fit: &Fit,
        states: usize,
        overall: PValue,
        tables: Tables,
        counts_test: impl FnOnce() -> Result<PValue>,
    ) -> Result<Self> {
        let categorical = match states {
            1 => None,
            _ if fit.dim() == 0 && tables == Tables::All => Some(overall),
            _ => Some(counts_test()?),
        };
        let has_means = fit.dim() > 0 && fit.df_hypothesis() > 0;
        Ok(Self {
            categorical,
            continuous: has_means.then(|| fit.test()).transpose()?,
        })
    }
}

/// The p-value over `nonempty` tables, as a companion to `main`, for data without an empty cell.
///
/// The two differ by at most the chance of an empty cell. Where that is within the accuracy promised
/// for `main`, a second sum is done only if it is quick. Otherwise it has half the budget, or a
/// tenth for sampling, and its failure does not fail the test.
pub(crate) fn nonempty_p_value(
    main: PValue,
    chance_of_empty_cell: f64,
    sum: &SumOptions,
    law: impl FnOnce() -> mixloc_dist::Result<LikelihoodRatio>,
    x: f64,
) -> Option<PValue> {
    let second_sum = |algorithm, time_budget| {
        let mut options = sum.part(time_budget);
        options.algorithm = algorithm;
        PValue::of_sum(&law().ok()?.with_options(options), x).ok()
    };
    // The most that the two can differ, relative to `main`; the floor stands in for an underflow.
    let gap = chance_of_empty_cell.max(f64::MIN_POSITIVE) / main.value;
    let borrowed = PValue {
        relative_error: main.relative_error.map(|error| error + gap),
        ..main
    };
    if main.algorithm == Some(Algorithm::Sample) {
        return match main.standard_error {
            Some(error) if chance_of_empty_cell < error / 10.0 => Some(main),
            _ => second_sum(main.algorithm, sum.time_budget / 10),
        };
    }
    match gap {
        ..=1e-10 => Some(borrowed),
        ..=1e-6 => second_sum(main.algorithm, sum.time_budget.min(QUICK)).or(Some(borrowed)),
        _ => second_sum(sum.algorithm, sum.time_budget / 2),
    }
}
