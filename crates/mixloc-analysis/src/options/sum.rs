//! How to sum over tables of counts.

use mixloc_dist::{Algorithm, SumOptions, Tables};
use serde::{Deserialize, Serialize};

use super::{choice, common::Seed, values::Seconds};
use crate::session::Job;

/// How to sum over tables of counts.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Summing {
    /// The tables of counts to sum over; the papers leave out those with an empty cell
    #[cfg_attr(feature = "clap", arg(long, value_name = "SET", default_value_t, value_parser = choice::parser::<Tables>()))]
    #[serde(with = "choice")]
    pub tables: Tables,

    /// Force one way of summing [default: the quickest exact one within the budget, else sample]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "NAME", help_heading = "Computing")
    )]
    #[cfg_attr(feature = "clap", arg(value_parser = choice::parser::<Algorithm>()))]
    #[serde(
        serialize_with = "choice::serialize_optional",
        deserialize_with = "choice::deserialize_optional"
    )]
    pub algorithm: Option<Algorithm>,

    /// The time to plan for in the sums, which take at most twice that. Work is counted, not timed, so results repeat [default: 10]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "SECONDS", help_heading = "Computing")
    )]
    pub time_budget: Option<Seconds>,
}

impl Summing {
    pub(crate) fn options(&self, seed: Seed, job: &Job) -> SumOptions {
        let mut options = SumOptions::default();
        options.algorithm = self.algorithm;
        options.time_budget = self.time_budget.map_or(options.time_budget, Seconds::get);
        options.seed = seed.value;
        options.progress = job.progress("summing over tables");
        job.foresee(
            options.limit(),
            "a large sum",
            "a smaller --time-budget ends sooner",
        );
        options
    }
}
