//! `mixloc chart`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use mixloc_report::{Context, Report};
use mixloc_stats::{ChartOptions, Standard};

use crate::{
    data::Input,
    failure::{Result, usage},
    flags::{StandardFlags, SumFlags, TestFlags},
};

/// Draw a control chart for a process with categorical and continuous outcomes
///
/// Each subgroup, in file order, is tested against a standard, with an exact limit for its size. The
/// exit status is 0 whether or not there are signals.
#[derive(Args)]
#[command(group = ArgGroup::new("source").args(["state", "baseline"]).required(true))]
#[command(mut_arg("alpha", |alpha| alpha.help("The chance of a false alarm in one subgroup [default: 0.0027]")))]
#[command(after_help = "\
Examples:
  mixloc chart parts.csv --subgroup day --categorical grade --continuous strength \\
      --state pass:0.9:50 --state fail:0.1:25 --html chart.html
  mixloc chart june.csv --subgroup day --categorical grade --continuous strength --baseline may.csv")]
pub(crate) struct Chart {
    /// The column that labels each row's subgroup
    #[arg(long, value_name = "COL", required = true, action = clap::ArgAction::Set)]
    subgroup: Vec<String>,

    #[command(flatten)]
    standard: StandardFlags,

    /// Estimate the standard from all rows of this file, which makes the limits approximate
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    #[command(flatten)]
    sum: SumFlags,

    #[command(flatten)]
    test: TestFlags,
}

impl Chart {
    pub(super) fn run(self) -> Result<()> {
        let inputs = [&self.test.input.files[..], self.baseline.as_slice()].concat();
        if inputs.iter().filter(|&path| path == Path::new("-")).count() > 1 {
            return usage("standard input can be read only once");
        }
        self.test.output.check(&inputs)?;
        let mut input = self.test.open()?;
        let subgroups = input.role("subgroup", &self.subgroup)?;
        let mut plan = self.standard.plan(&mut input)?;
        plan.subgroup_by(subgroups);
        let (standard, warnings) = match &self.baseline {
            Some(file) => self.estimate(file)?,
            None => (self.standard.standard(plan.len())?, Vec::new()),
        };
        let mut data = input.summarise_with(&plan, standard.states(), |_| Ok(()))?;
        data.context.warnings.extend(warnings);
        if self.baseline.is_some() && !data.context.filters.is_empty() {
            let warning = "--where does not apply to the baseline, all of whose rows were used";
            data.context.warnings.push(warning.to_owned());
        }

        let mut options = ChartOptions::default();
        options.tables = self.sum.tables;
        options.sum = self.sum.options(self.test.output.seed);
        options.alpha = self.test.alpha.unwrap_or(options.alpha);
        let result = mixloc_stats::chart(&data.cells, &standard, &options)?;
        self.test
            .output
            .show(&Report::chart(&result, &data.context), &inputs)
    }

    /// The standard that the baseline shows, and the warnings from reading it.
    fn estimate(&self, file: &Path) -> Result<(Standard, Vec<String>)> {
        let flags = self.test.input.for_other(file.to_owned());
        let mut input = Input::open(&flags, Context::default())?;
        let plan = self.standard.plan(&mut input)?;
        let data = input.summarise(plan)?;
        let Context {
            mut warnings,
            dropped,
            ..
        } = data.context;
        if dropped > 0 {
            warnings.push(format!("{dropped} row(s) were dropped for missing values"));
        }
        let warnings = warnings
            .iter()
            .map(|warning| format!("in the baseline, {warning}"));
        Ok((Standard::estimate(&data.cells)?, warnings.collect()))
    }
}
