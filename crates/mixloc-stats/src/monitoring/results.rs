//! What a chart reports.

use std::fmt;

use mixloc_dist::{Method, Tables};

use super::cause::Cause;
use crate::{PValue, Standard, Statistic, Warning};

/// The result of [`chart`](crate::chart()), and of the charts of [`monitoring`](crate::monitoring).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// The number of rows.
    pub n: u64,
    /// The continuous variables that were used.
    pub variables: Vec<String>,
    /// The standard for those variables, or the shares and means of the baseline.
    pub standard: Standard,
    /// What each subgroup was tested against.
    pub reference: Reference,
    /// The chance of a false alarm that was asked for.
    pub alpha: f64,
    /// The reference set of the limits.
    pub tables: Tables,
    /// How the least certain limit was obtained; approximate if the standard was estimated.
    pub method: Method,
    /// The subgroups, in the order of the cells' groups.
    pub subgroups: Vec<Subgroup>,
    /// The mean number of tested subgroups to a false alarm. It is `1 / alpha`, or more without
    /// continuous variables, where the statistic is discrete. `None` if none could signal, or if
    /// there is a baseline, on whose luck the run length depends.
    pub average_run_length: Option<f64>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// What the subgroups of a chart are tested against. Displays as `standard`, `baseline` or `others`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reference {
    /// Probabilities and means that are taken as known.
    Standard,
    /// The rows of a baseline.
    Baseline,
    /// The rows of all the other subgroups.
    Others,
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Standard => "standard",
            Self::Baseline => "baseline",
            Self::Others => "others",
        })
    }
}

/// One point of a chart.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Subgroup {
    /// Its label.
    pub label: String,
    /// Its number of rows.
    pub n: u64,
    /// Its count in each state of the standard.
    pub counts: Vec<u64>,
    /// `-2 ln lambda` and its parts, or why there is none.
    pub statistic: std::result::Result<Statistic, Skip>,
    /// The probability of a statistic as large, if it has one.
    pub p_value: Option<PValue>,
    /// The upper control limit for its size and, with a baseline, its state totals; `None` if there
    /// is no such test.
    pub limit: Option<f64>,
    /// What drove the signal, if there is one.
    pub signal: Option<Driver>,
    /// The variable behind each part that drove it: the means first, then the counts.
    pub causes: Vec<Cause>,
}

impl Subgroup {
    pub(crate) fn untested(label: &str, n: u64, counts: Vec<u64>, why: Skip) -> Self {
        Self {
            label: label.to_owned(),
            n,
            counts,
            statistic: Err(why),
            p_value: None,
            limit: None,
            signal: None,
            causes: Vec::new(),
        }
    }

    /// The warning for those that neither have a statistic nor signal.
    pub(crate) fn skipped(subgroups: &[Self]) -> Option<Warning> {
        let skipped = subgroups
            .iter()
            .filter(|s| s.statistic.is_err() && s.signal.is_none());
        let subgroups: Vec<String> = skipped.map(|subgroup| subgroup.label.clone()).collect();
        (!subgroups.is_empty()).then_some(Warning::SkippedSubgroups { subgroups })
    }
}

/// Why a subgroup has no statistic. `Display` gives a short phrase.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Skip {
    /// It has fewer rows than its states and the continuous variables together.
    TooSmall,
    /// Its variables are constant or collinear within states, as from a stuck or coarse gauge. Against
    /// a standard, it signals if its counts or its means fail a test at `alpha / 2`, the means with
    /// the covariance matrix of all subgroups. Against other rows, the pooled matrix is singular
    /// only if the subgroup is wholly unlike them, and it signals.
    Singular,
    /// It lacks a state, which the `nonempty` reference set does not allow.
    EmptyState,
    /// It has a state that is impossible under the standard, and so signals.
    UnknownState,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TooSmall => "too few rows",
            Self::Singular => "constant or collinear values",
            Self::EmptyState => "a state has no rows",
            Self::UnknownState => "a state is not in the standard",
        })
    }
}

/// The part of the statistic that drove a signal: the one whose own p-value is smaller, or both if
/// each would signal alone. Displays as `categorical`, `continuous` or `both`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Driver {
    /// The counts of the states.
    Categorical,
    /// The means within states.
    Continuous,
    /// Each of them.
    Both,
}

impl Driver {
    /// The driver of a signal whose parts have these p-values.
    pub(crate) fn of(counts: PValue, means: PValue, alpha: f64) -> Self {
        if counts.value.max(means.value) <= alpha {
            Self::Both
        } else if counts.ln_value < means.ln_value {
            Self::Categorical
        } else {
            Self::Continuous
        }
    }
}

impl fmt::Display for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Categorical => "categorical",
            Self::Continuous => "continuous",
            Self::Both => "both",
        })
    }
}
