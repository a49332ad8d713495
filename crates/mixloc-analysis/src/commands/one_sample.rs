//! `mixloc one-sample`.

use mixloc_stats::OneSampleOptions;
use serde::{Deserialize, Serialize};

use crate::{
    error::Result,
    notes::Analysis,
    options::{Common, Standards, Summing},
    reading::Source,
    request::Request,
    session::{Job, Session},
};

/// One mixed sample against a standard of state probabilities and means.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(feature = "clap", command(mut_arg("state", |state| state.required(true))))]
#[serde(default)]
#[non_exhaustive]
pub struct OneSample {
    /// The outcomes and their standard.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub standard: Standards,

    /// How to sum over tables.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub sum: Summing,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

impl Request for OneSample {
    type Input = Source;
    type Output = mixloc_stats::OneSample;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(&source, job))
    }
}

impl OneSample {
    fn analyse(&self, source: &Source, job: &Job) -> Result<Analysis<mixloc_stats::OneSample>> {
        let mut input = self.common.open(source, job)?;
        let mut plan = self.standard.plan(&mut input)?;
        input.watch(&mut plan, None)?;
        let standard = self.standard.standard(plan.len())?;
        let mut data = input.summarise_with(&plan, standard.states(), |_| Ok(()))?;

        let mut options = OneSampleOptions::default();
        options.tables = self.sum.tables;
        options.sum = self.sum.options(self.common.seed, job);
        options.alpha = self.common.level();
        let mut result = mixloc_stats::one_sample(&data.cells, &standard, &options)?;
        data.notes.adopt(&mut result.warnings);
        Ok(Analysis::new(result, data.notes))
    }
}
