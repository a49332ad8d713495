//! The covariates, the pairs and the dropout of a planned study.

use mixloc_power::Conduct;
use serde::{Deserialize, Serialize};

use crate::options::values::{Count, Number};

#[cfg(feature = "clap")]
const HEADING: &str = "How the study is run";

/// How a planned study is run. Each option replaces the same key of a design file.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct StudyConduct {
    /// Adjust for covariates that explain this share of each continuous outcome's variance
    #[cfg_attr(feature = "clap", arg(long, value_name = "SHARE", allow_negative_numbers = true, help_heading = HEADING))]
    pub covariate_r2: Option<Number>,

    /// The number of those covariates [default: one for each continuous outcome]
    #[cfg_attr(feature = "clap", arg(long, value_name = "Q", help_heading = HEADING))]
    pub covariates: Option<Count>,

    /// Match the subjects in pairs, whose members have this correlation in each outcome
    #[cfg_attr(feature = "clap", arg(long, value_name = "R", allow_negative_numbers = true, help_heading = HEADING))]
    pub pair_correlation: Option<Number>,

    /// The share of the subjects, or of the pairs, that is expected to be lost; n counts those enrolled
    #[cfg_attr(feature = "clap", arg(long, value_name = "SHARE", allow_negative_numbers = true, help_heading = HEADING))]
    pub dropout: Option<Number>,
}

impl StudyConduct {
    /// A design's own conduct, with what was given here in its place.
    pub(super) fn over(&self, mut own: Conduct) -> Conduct {
        own.covariates = self
            .covariates
            .map(|count| count.get() as usize)
            .or(own.covariates);
        own.covariate_r2 = self.covariate_r2.map(Number::get).or(own.covariate_r2);
        own.pair_correlation = self
            .pair_correlation
            .map(Number::get)
            .or(own.pair_correlation);
        own.dropout = self.dropout.map(Number::get).or(own.dropout);
        own
    }
}
