//! A power, with the record of how it was found.

use std::fmt;

use mixloc_dist::{Method, Tables};
use mixloc_stats::designs::Effects;

use crate::Test;

/// The probability that a test rejects, at one sample size.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Power {
    /// The test.
    pub test: Test,
    /// The effects that it looks for, if it is the score test.
    pub effects: Option<Effects>,
    /// The number of subjects in each group.
    pub n: Vec<u64>,
    /// How many of them are left after the expected dropout. The power is for these.
    pub completers: Vec<u64>,
    /// The level of the test.
    pub alpha: f64,
    /// The reference set.
    pub tables: Tables,
    /// The state totals that the power is conditional on; `None` if it is averaged over them.
    pub state_totals: Option<Vec<u64>>,
    /// The probability of a p-value at most `alpha`.
    pub power: f64,
    /// `Exact`, to within 1e-8 times `alpha` and rounding; `Sampled`; or `Approximate`, for
    /// [`Test::Pillai`].
    pub method: Method,
    /// The standard error, if sampled. It is never 0: no rejection counts here as half of one.
    pub standard_error: Option<f64>,
    /// The number of studies drawn, if sampled.
    pub replicates: Option<u64>,
    /// The seed, if sampled.
    pub seed: Option<u64>,
    /// The share of studies that [`Tables::Nonempty`] sets aside for having an empty cell.
    pub excluded: f64,
    /// The share of the other studies on which the test cannot be done. They count as not rejecting.
    pub undefined: f64,
    /// What the reader should know.
    pub notes: Vec<Note>,
}

/// Something that bears on how a [`Power`] is read. Displays as a sentence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// This share of studies has an empty cell, and the power is that of the others.
    Excluded(f64),
    /// The test cannot be done on this share of studies.
    Undefined(f64),
    /// The cells have different covariance matrices, so the test may not hold its level.
    UnequalCovariances,
    /// The test rests on a large-sample law, so it may not hold its level.
    ApproximateLevel,
    /// An exact power exists, but is beyond the time budget.
    BeyondBudget,
    /// The critical values were themselves sampled.
    SampledCriticalValues,
    /// This share of studies lay too near an interpolated critical value to be sure of.
    Doubtful(f64),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Excluded(share) => write!(
                f,
                "{} of studies have an empty cell and are set aside; the power is that of the others",
                percent(share)
            ),
            Self::Undefined(share) => write!(
                f,
                "the test cannot be done on {} of studies, for too few subjects or an empty cell; \
                 they count as not rejecting",
                percent(share)
            ),
            Self::UnequalCovariances => f.write_str(
                "the cells have different covariance matrices, so the test may not hold its level; \
                 the power of a design without an effect is its true level",
            ),
            Self::ApproximateLevel => f.write_str(
                "the test uses a large-sample law here, so it may not hold its level; the power of \
                 a design without an effect is its true level",
            ),
            Self::BeyondBudget => {
                f.write_str("the exact sum is beyond the time budget, so the power is simulated")
            }
            Self::SampledCriticalValues => f.write_str(
                "the table is too large for exact critical values; the sampled ones hold the level \
                 to about 1% of itself, or less well on a tight --time-budget, which the standard error \
                 does not include",
            ),
            Self::Doubtful(share) => write!(
                f,
                "{} of studies lie near a critical value that was interpolated, and the power may be \
                 off by a part of that; a larger time budget settles more of them",
                percent(share)
            ),
        }
    }
}

fn percent(share: f64) -> String {
    match share {
        ..1e-4 => "under 0.01%".to_owned(),
        _ => format!("{:.2}%", 100.0 * share),
    }
}

/// What an exact sum or a simulation found.
#[derive(Debug, Default)]
pub(crate) struct Finding {
    pub(crate) power: f64,
    pub(crate) excluded: f64,
    pub(crate) undefined: f64,
    /// The number of studies drawn and the standard error, for a simulation.
    pub(crate) sampling: Option<(u64, f64)>,
    pub(crate) is_approximate: bool,
    pub(crate) notes: Vec<Note>,
    /// The price of the work.
    pub(crate) seconds: f64,
}
