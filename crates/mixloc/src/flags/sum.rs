//! How to sum over tables of counts.

use std::time::Duration;

use clap::{Args, builder::TypedValueParser};
use mixloc_dist::{Algorithm, SumOptions, Tables};

use super::{choice, number};
use crate::console;

#[derive(Args)]
pub(crate) struct SumFlags {
    /// The tables of counts to sum over; the papers leave out those with an empty cell
    #[arg(long, value_name = "SET", default_value_t, value_parser = tables())]
    pub(crate) tables: Tables,

    /// Force one way of summing [default: the quickest exact one within the budget, else sample]
    #[arg(long, value_name = "NAME", help_heading = "Computing")]
    #[arg(value_parser = choice(&[Algorithm::Enumerate, Algorithm::Transform, Algorithm::Sample]))]
    algorithm: Option<Algorithm>,

    /// The time to plan for in a sum. Work is counted, not timed, so results repeat [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Computing")]
    time_budget: Option<Duration>,
}

impl SumFlags {
    pub(crate) fn options(&self, seed: u64) -> SumOptions {
        let mut options = SumOptions::default();
        options.algorithm = self.algorithm;
        options.time_budget = self.time_budget.unwrap_or(options.time_budget);
        options.seed = seed;
        options.progress = console::progress("summing over tables");
        options
    }
}

pub(crate) fn tables() -> impl TypedValueParser<Value = Tables> {
    choice(&[Tables::All, Tables::Nonempty])
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    match number(text.strip_suffix('s').unwrap_or(text))? {
        seconds if 0.0 < seconds && seconds <= 1e7 => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("it must be above 0 and at most 1e7 seconds".to_owned()),
    }
}
