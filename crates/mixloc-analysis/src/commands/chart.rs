//! `mixloc chart`.

use std::path::{Path, PathBuf};

use mixloc_dist::Tables;
use mixloc_stats::{Cells, ChartOptions, Standard, monitoring};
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
#[cfg_attr(feature = "clap", command(group = clap::ArgGroup::new("source").args(["state", "baseline", "screen"]).required(true)))]
#[cfg_attr(feature = "clap", command(mut_arg("alpha", |alpha| alpha.help("The chance of a false alarm in one subgroup [default: 0.0027]"))))]
#[serde(default)]
#[non_exhaustive]
pub struct Chart {
    /// The column that labels each row's subgroup [default: each row is one]
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL", action = clap::ArgAction::Set))]
    pub subgroup: Vec<String>,

    /// The outcomes and their standard.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub standard: Standards,

    /// Test each subgroup against all rows of this file
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE"))]
    pub baseline: Option<Source>,

    /// Take the baseline's shares and means as known, which gives more false alarms than stated
    #[cfg_attr(feature = "clap", arg(long))]
    pub baseline_as_standard: bool,

    /// Screen the rows for use as a baseline: test each subgroup against all the others
    #[cfg_attr(feature = "clap", arg(long))]
    pub screen: bool,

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
        self.check(source)?;
        let mut input = self.common.open(source, job)?;
        let subgroups = input.role("subgroup", &self.subgroup)?;
        let mut plan = self.standard.plan(&mut input)?;
        let mut options = ChartOptions::default();
        options.tables = self.sum.tables;
        options.sum = self.sum.options(self.common.seed, job);
        options.sum.progress = job.paced("charting", "fewer subgroups or states end sooner");
        options.alpha = self.common.alpha.map_or(options.alpha, Level::get);
        let categorical = input
            .notes
            .roles
            .iter()
            .filter(|role| role.0 == "categorical");
        options.categorical = categorical.flat_map(|role| role.1.clone()).collect();

        let (baseline, warnings) = match &self.baseline {
            Some(file) => self
                .read_baseline(file, job)
                .map(|(cells, warnings)| (Some(cells), warnings))?,
            None => (None, Vec::new()),
        };
        let standard = match &baseline {
            Some(cells) => Some(Standard::estimate(cells)?),
            None if self.screen => None,
            None => Some(self.standard.standard(plan.len())?),
        };
        let states = standard.as_ref().map_or(&[][..], Standard::states);
        let mut data = if subgroups.is_empty() {
            input.single_rows(&plan, states)?
        } else {
            plan.subgroup_by(subgroups);
            input.summarise_with(&plan, states, |_| Ok(()))?
        };
        data.notes.warn(warnings);
        if self.baseline.is_some() && !data.notes.filters.is_empty() {
            data.notes
                .warn(["--where does not apply to the baseline, all of whose rows were used"]);
        }
        if let Some(path) = self.shared_file(source) {
            data.notes.warn([format!(
                "'{}' is both charted and in the baseline, so rows are tested against themselves \
                 and signal too seldom; to find odd rows in a baseline, use --screen in place of --baseline",
                path.display()
            )]);
        }

        let result = match (baseline.filter(|_| !self.baseline_as_standard), standard) {
            (Some(baseline), _) => monitoring::against_baseline(&data.cells, &baseline, &options)?,
            (None, Some(standard)) => mixloc_stats::chart(&data.cells, &standard, &options)?,
            (None, None) => monitoring::screen(&data.cells, &options)?,
        };
        data.notes.warn(&result.warnings);
        if self.baseline_as_standard {
            data.notes
                .warn(["without --baseline-as-standard, the false-alarm rate is exact"]);
        }
        Ok(Analysis::new(result, data.notes))
    }

    fn check(&self, source: &Source) -> Result<()> {
        let inputs = [source.paths(), &self.reads()].concat();
        if inputs.iter().filter(|&path| path == Path::new("-")).count() > 1 {
            return usage("standard input can be read only once");
        }
        let has_states = !self.standard.state.is_empty();
        if [has_states, self.baseline.is_some(), self.screen]
            .iter()
            .filter(|&&given| given)
            .count()
            != 1
        {
            return usage("give one of --baseline, --state and --screen");
        }
        if self.baseline_as_standard && self.baseline.is_none() {
            return usage("--baseline-as-standard needs --baseline");
        }
        if !self.subgroup.is_empty() {
            return Ok(());
        }
        if (has_states || self.baseline_as_standard) && !self.standard.continuous.is_empty() {
            return usage(format!(
                "against a standard each subgroup supplies its own covariance, which one row \
                 cannot; give --subgroup, or {}",
                if has_states {
                    "use --baseline in place of --state"
                } else {
                    "leave out --baseline-as-standard"
                }
            ));
        }
        if self.sum.tables == Tables::Nonempty && !self.standard.categorical.is_empty() {
            return usage("one row leaves cells empty, so --tables nonempty needs --subgroup");
        }
        Ok(())
    }

    /// A file of the source that the baseline has too.
    fn shared_file<'s>(&self, source: &'s Source) -> Option<&'s PathBuf> {
        let baseline: Vec<_> = self
            .reads()
            .iter()
            .flat_map(|path| path.canonicalize())
            .collect();
        let is_shared = |path: &&PathBuf| {
            path.is_file()
                && path
                    .canonicalize()
                    .is_ok_and(|path| baseline.contains(&path))
        };
        source.paths().iter().find(is_shared)
    }

    /// The baseline's cells, and the warnings from reading it.
    fn read_baseline(&self, baseline: &Source, job: &Job) -> Result<(Cells, Vec<String>)> {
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
        Ok((data.cells, warnings.collect()))
    }
}
