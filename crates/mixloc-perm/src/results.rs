//! The results of the resampling tests.

use std::fmt;

use mixloc_stats::{PValue, Warning};

use crate::{histogram::Histogram, options::Alternative};

/// The statistic of a test. Displays as its name in a sentence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Pillai's trace.
    Pillai,
    /// The largest `|t|`, `t` or `-t`, as the alternative says.
    MaxT,
    /// The largest F, for more than two groups or one regressor.
    MaxF,
    /// The mixed-data statistic `-2 ln λ`.
    LikelihoodRatio,
    /// Johansen's `T`, with padded covariances.
    Johansen,
    /// The largest of Welch's t for two groups, each carried to the normal scale.
    MaxZ,
    /// The largest of Welch's F for more groups, each carried to the chi-square scale.
    MaxChiSquared,
    /// O'Brien's sum: the statistic that max t would have with that one variable.
    Sum,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pillai => "Pillai's trace",
            Self::MaxT => "max t",
            Self::MaxF => "max F",
            Self::LikelihoodRatio => "-2 ln lambda",
            Self::Johansen => "Johansen's T",
            Self::MaxZ => "max z",
            Self::MaxChiSquared => "max chi-square",
            Self::Sum => "O'Brien's sum",
        })
    }
}

/// The result of a permutation or bootstrap test. Large statistics are extreme.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PermutationTest {
    /// Which statistic this is.
    pub kind: Kind,
    /// The observed value; infinite if the error variance is zero.
    pub statistic: f64,
    /// Exact, `extreme / permutations`, if every arrangement was listed. Otherwise sampled,
    /// `(extreme + 1) / (permutations + 1)`, with its standard error. Residuals on covariates
    /// are only nearly exchangeable, so listing those gives an approximate value.
    pub p_value: PValue,
    /// The arrangements listed or drawn.
    pub permutations: u64,
    /// Those at least as extreme as the data, ties included.
    pub extreme: u64,
    /// The seed of the draws; `None` if every arrangement was listed.
    pub seed: Option<u64>,
    /// Whether rows were drawn with replacement.
    pub bootstrap: bool,
    /// The side that was tested.
    pub alternative: Alternative,
    /// The number of rows.
    pub n: u64,
    /// The number of strata; 1 without any.
    pub strata: usize,
    /// The degrees of freedom of the groups or regressors that were tested.
    pub df_hypothesis: usize,
    /// For Pillai's trace and Johansen's `T`, the number of independent responses.
    pub rank: Option<usize>,
    /// For Johansen's `T`, the F law by whose tail arrangements are ordered.
    pub reference: Option<FReference>,
    /// For a maximum, each variable in the order given; for O'Brien's test, the sum. Otherwise empty.
    pub variables: Vec<VariableTest>,
    /// The statistic's null distribution.
    pub histogram: Histogram,
    /// What the reader should know, such as a p-value at its floor or a column left out.
    pub warnings: Vec<Warning>,
}

/// The data's point of Johansen's F law.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FReference {
    /// The F ratio.
    pub f: f64,
    /// The degrees of freedom above: the rank of the responses, times one less than the groups.
    pub df1: f64,
    /// The degrees of freedom below.
    pub df2: f64,
    /// The law's upper tail. It makes no allowance for filled gaps, or for what strata and
    /// covariates took out, so with many of those it is far from the permutation p-value.
    pub p_value: PValue,
}

/// One variable of a max t or max F test.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct VariableTest {
    /// The variable's name.
    pub name: String,
    /// Its signed t, or its F. Infinite if its error variance is zero, and 0 if it is constant.
    /// When studentised, its signed z, or its chi-square.
    pub statistic: f64,
    /// Adjusted in a single step: how often the largest statistic of all reaches this one.
    pub p_value: PValue,
    /// Adjusted by Westfall and Young's step-down, which leaves the stronger variables out of the
    /// maximum. It is never above the single-step value.
    pub p_value_stepdown: PValue,
    /// For this variable alone.
    pub p_value_unadjusted: PValue,
}
