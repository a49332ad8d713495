//! The level, the seed and the way of reading, which every test has.

use mixloc_dist::DEFAULT_SEED;
use mixloc_perm::DEFAULT_PERMUTATIONS;
use serde::{Deserialize, Serialize};

use super::values::{Count, Level};
use crate::{
    error::Result,
    notes::Notes,
    reading::{Input, Reading, Source},
    session::Job,
};

/// The level of intervals and of power when none is chosen.
pub(crate) const USUAL_ALPHA: f64 = 0.05;

/// The seed of a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
pub struct Seed {
    /// The seed for whatever is sampled
    #[cfg_attr(feature = "clap", arg(long = "seed", id = "seed", global = true, value_name = "N", default_value_t = DEFAULT_SEED, help_heading = "Computing"))]
    #[serde(rename = "seed")]
    pub value: u64,
}

impl Default for Seed {
    fn default() -> Self {
        Self {
            value: DEFAULT_SEED,
        }
    }
}

/// The options of every test.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Common {
    /// Give a verdict at this level, and intervals with confidence 1 - LEVEL [default: no verdict, 95%]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "LEVEL", help_heading = "Output")
    )]
    pub alpha: Option<Level>,

    /// The seed.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub seed: Seed,

    /// Which rows to read, and how.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub reading: Reading,
}

impl Common {
    pub(crate) fn open<'a>(&'a self, source: &'a Source, job: &'a Job) -> Result<Input<'a>> {
        let notes = Notes {
            alpha: self.alpha.map(Level::get),
            seed: self.seed.value,
            ..Notes::default()
        };
        Input::open(source, &self.reading, notes, job)
    }

    pub(crate) fn resampling(
        &self,
        permutations: Option<Count>,
        job: &Job,
    ) -> mixloc_perm::Options {
        let forecast = job.forecast("rearranging the rows", "fewer --permutations take less");
        mixloc_perm::Options::default()
            .with_forecast(move |seconds| forecast(seconds / 2.0))
            .with_permutations(permutations.map_or(DEFAULT_PERMUTATIONS, Count::get))
            .with_seed(self.seed.value)
            .with_progress(job.progress("rearranging"))
    }

    /// One minus the confidence of the intervals.
    pub(crate) fn level(&self) -> f64 {
        self.alpha.map_or(USUAL_ALPHA, Level::get)
    }
}
