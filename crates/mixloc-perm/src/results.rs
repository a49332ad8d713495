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
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pillai => "Pillai's trace",
            Self::MaxT => "max t",
            Self::MaxF => "max F",
            Self::LikelihoodRatio => "-2 ln lambda",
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
    /// `(extreme + 1) / (permutations + 1)`, with its standard error.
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
    /// For max t and max F, each variable in the order given. Otherwise empty.
    pub variables: Vec<VariableTest>,
    /// The statistic's null distribution.
    pub histogram: Histogram,
    /// What the reader should know, such as a p-value at its floor or a column left out.
    pub warnings: Vec<Warning>,
}

/// One variable of a max t or max F test.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct VariableTest {
    /// The variable's name.
    pub name: String,
    /// Its signed t, or its F. Infinite if its error variance is zero, and 0 if it is constant.
    pub statistic: f64,
    /// Adjusted in a single step: how often the largest statistic of all reaches this one.
    pub p_value: PValue,
    /// Adjusted by Westfall and Young's step-down, which leaves the stronger variables out of the
    /// maximum. It is never above the single-step value.
    pub p_value_stepdown: PValue,
    /// For this variable alone.
    pub p_value_unadjusted: PValue,
}
