//! `mixloc chart`.

use std::path::{Path, PathBuf};

use mixloc_stats::{ChartOptions, Standard};
use serde::{Deserialize, Serialize};

use crate::{
    error::{Result, usage},
    notes::{Analysis, Notes},
    options::{Common, Level, Standards, Summing},
    reading::{Input, Source},
    request::Request,
    session::{Job, Session},
};

/// A control chart for a process with categorical and continuous outcomes.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(feature = "clap", command(group = clap::ArgGroup::new("source").args(["state", "baseline"]).required(true)))]
#[cfg_attr(feature = "clap", command(mut_arg("alpha", |alpha| alpha.help("The chance of a false alarm in one subgroup [default: 0.0027]"))))]
#[serde(default)]
#[non_exhaustive]
pub struct Chart {
    /// The column that labels each row's subgroup
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL", required = true, action = clap::ArgAction::Set))]
    pub subgroup: Vec<String>,

    /// The outcomes and their standard.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub standard: Standards,

    /// Estimate the standard from all rows of this file, which makes the limits approximate
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE"))]
    pub baseline: Option<Source>,

    /// How to sum over tables.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub sum: Summing,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

impl Request for Chart {
    type Input = Source;
    type Output = mixloc_stats::Chart;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(&source, job))
    }

    fn reads(&self) -> Vec<PathBuf> {
        self.baseline
            .iter()
            .flat_map(Source::paths)
            .cloned()
            .collect()
    }
}

impl Chart {
    fn analyse(&self, source: &Source, job: &Job) -> Result<Analysis<mixloc_stats::Chart>> {
        let inputs = [source.paths(), &self.reads()].concat();
        if inputs.iter().filter(|&path| path == Path::new("-")).count() > 1 {
            return usage("standard input can be read only once");
        }
        if self.subgroup.is_empty() || self.baseline.is_some() != self.standard.state.is_empty() {
            return usage("give --subgroup, and one of --state and --baseline");
        }
        let mut input = self.common.open(source, job)?;
        let subgroups = input.role("subgroup", &self.subgroup)?;
        let mut plan = self.standard.plan(&mut input)?;
        plan.subgroup_by(subgroups);
        let (standard, warnings) = match &self.baseline {
            Some(file) => self.estimate(file, job)?,
            None => (self.standard.standard(plan.len())?, Vec::new()),
        };
        let mut data = input.summarise_with(&plan, standard.states(), |_| Ok(()))?;
        data.notes.warnings.extend(warnings);
        if self.baseline.is_some() && !data.notes.filters.is_empty() {
            let warning = "--where does not apply to the baseline, all of whose rows were used";
            data.notes.warnings.push(warning.to_owned());
        }

        let mut options = ChartOptions::default();
        options.tables = self.sum.tables;
        options.sum = self.sum.options(self.common.seed, job);
        options.alpha = self.common.alpha.map_or(options.alpha, Level::get);
        let result = mixloc_stats::chart(&data.cells, &standard, &options)?;
        data.notes.warn(&result.warnings);
        Ok(Analysis::new(result, data.notes))
    }

    /// The standard that the baseline shows, and the warnings from reading it.
    fn estimate(&self, baseline: &Source, job: &Job) -> Result<(Standard, Vec<String>)> {
        let reading = self.common.reading.for_other();
        let mut input = Input::open(baseline, &reading, Notes::default(), job)?;
        let plan = self.standard.plan(&mut input)?;
        let data = input.summarise(plan)?;
        let Notes {
            mut warnings,
            dropped,
            ..
        } = data.notes;
        if dropped > 0 {
            warnings.push(format!("{dropped} row(s) were dropped for missing values"));
        }
        let warnings = warnings
            .iter()
            .map(|warning| format!("in the baseline, {warning}"));
        Ok((Standard::estimate(&data.cells)?, warnings.collect()))
    }
}
