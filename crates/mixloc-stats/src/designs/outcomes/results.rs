//! What is reported of each outcome.

use crate::{Interval, PValue};

/// What an outcome's numbers are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The mean of a continuous outcome.
    Mean,
    /// The share of rows with one level of a categorical outcome.
    Share,
    /// The mean over subjects of the share of their rows with the level.
    MeanShare,
}

/// One outcome in one group minus the same in another, adjusted for strata and, if it is a mean, covariates.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The variable's name, or `COLUMN=LEVEL`.
    pub name: String,
    /// What was subtracted.
    pub measure: Measure,
    /// The label of the earlier group.
    pub first: String,
    /// The label of the later group.
    pub second: String,
    /// The difference with a pointwise interval: Student's or Welch's for means, Newcombe's (1998) for
    /// shares, and for shares in strata Mantel and Haenszel's estimate with Sato's (1989) variance.
    pub interval: Interval,
    /// The p-value of this difference alone: the t test, or the exact Cochran-Mantel-Haenszel test.
    pub p_value: PValue,
    /// The p-value with Holm's adjustment for all outcomes and pairs of groups.
    pub adjusted: PValue,
    /// The first share over the second, unless either is 0.
    pub risk_ratio: Option<Ratio>,
    /// The first odds over the second, unless that is 0 or infinite.
    pub odds_ratio: Option<Ratio>,
}

/// A ratio, with an interval that is normal in its logarithm.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    /// The estimate.
    pub estimate: f64,
    /// The lower confidence limit.
    pub lower: f64,
    /// The upper confidence limit.
    pub upper: f64,
}

/// One outcome, or one level of it, in each group, with no adjustment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OutcomeSummary {
    /// The variable's name, or `COLUMN=LEVEL`.
    pub name: String,
    /// What the means are.
    pub measure: Measure,
    /// A summary for each group.
    pub groups: Vec<GroupSummary>,
}

/// The observed values of one outcome in one group.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct GroupSummary {
    /// The number of rows that have a value.
    pub n: u64,
    /// Their mean or share, if there are any.
    pub mean: Option<f64>,
    /// Their standard deviation, if there are two and they are not 0 or 1 by nature.
    pub sd: Option<f64>,
}

/// A difference before it is named and adjusted.
pub(super) struct Estimate {
    pub(super) pair: (usize, usize),
    pub(super) interval: Interval,
    pub(super) p_value: PValue,
    pub(super) ratios: [Option<Ratio>; 2],
}

/// Each pair of some groups, in sorted order.
pub(super) fn pairs(groups: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..groups).flat_map(move |a| (a + 1..groups).map(move |b| (a, b)))
}
