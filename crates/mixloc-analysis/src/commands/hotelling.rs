//! `mixloc hotelling`.

use mixloc_stats::{HotellingOptions, Profile};
use serde::{Deserialize, Serialize};

use crate::{
    error::{Result, usage},
    notes::Analysis,
    options::{Common, Means},
    reading::Source,
    request::Request,
    session::{Job, Session},
};

/// Hotelling's T2 test of means for one sample, pairs or two groups, or profile analysis.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Hotelling {
    /// The variables; text is scored 0/1, and FIRST..LAST is a range of columns
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", required = true))]
    pub vars: Vec<String>,

    /// The groups, pairs and null values.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub means: Means,

    /// Let the two groups have different covariances (Krishnamoorthy and Yu's test)
    #[cfg_attr(feature = "clap", arg(long))]
    pub unequal: bool,

    /// Test whether the profiles of any number of groups are parallel, level and flat
    #[cfg_attr(feature = "clap", arg(long))]
    pub profile: bool,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

/// What [`Hotelling`] finds.
#[derive(Debug, Clone)]
pub enum MeansTested {
    /// A test of means.
    Hotelling(Box<mixloc_stats::Hotelling>),
    /// A profile analysis.
    Profile(Box<Profile>),
}

impl Request for Hotelling {
    type Input = Source;
    type Output = MeansTested;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(&source, job))
    }
}

impl Hotelling {
    fn analyse(&self, source: &Source, job: &Job) -> Result<Analysis<MeansTested>> {
        if self.vars.is_empty() {
            return usage("name the variables with --vars");
        }
        if self.unequal && self.means.by.is_none() {
            return usage("--unequal needs two groups; name their column with --by");
        }
        if self.profile && (self.unequal || self.means.mu.is_some()) {
            return usage("--profile cannot be used with --unequal or --mu");
        }
        let mut input = self.common.open(source, job)?;
        let variables = input.role("vars", &self.vars)?;
        let mut data = self.means.read(input, variables)?;
        if self.profile {
            let result = mixloc_stats::profile(&data.cells, self.common.level())?;
            data.notes.warn(&result.warnings);
            return Ok(Analysis::new(
                MeansTested::Profile(result.into()),
                data.notes,
            ));
        }
        let mut options = HotellingOptions::default();
        options.null_mean = self.means.null_mean();
        options.unequal = self.unequal;
        options.alpha = self.common.level();
        let result = mixloc_stats::hotelling(&data.cells, &options)?;
        data.notes.warn(&result.warnings);
        Ok(Analysis::new(
            MeansTested::Hotelling(result.into()),
            data.notes,
        ))
    }
}
