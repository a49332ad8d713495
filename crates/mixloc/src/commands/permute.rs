//! `mixloc permute`.

use clap::{Args, ValueEnum};
use mixloc_perm::{Alternative, DEFAULT_PERMUTATIONS, Design, Options};
use mixloc_report::Report;

use crate::{
    console,
    failure::{Result, usage},
    flags::{self, ModelFlags, TestFlags},
};

/// Test by rearranging the rows, with no assumption of normality
///
/// Every arrangement is listed if there are at most B, and the p-value is then exact.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixloc permute trial.csv --vars pest,size,mass --by arm
  mixloc permute genes.csv --vars g1..g20000 --by arm --statistic max-t --strata batch")]
pub(crate) struct Permute {
    #[command(flatten)]
    model: ModelFlags,

    /// The statistic
    #[arg(long, value_name = "NAME", default_value = "pillai")]
    statistic: Statistic,

    /// The number of rearrangements to draw
    #[arg(long, value_name = "B", default_value_t = DEFAULT_PERMUTATIONS, value_parser = flags::count)]
    permutations: u64,

    /// The side of a max-t test; greater means the first group in sorted order, or a positive slope
    #[arg(long, value_name = "SIDE", default_value_t)]
    #[arg(value_parser = flags::choice(&[Alternative::TwoSided, Alternative::Greater, Alternative::Less]))]
    alternative: Alternative,

    /// Draw the rows of a max-t test with replacement
    #[arg(long)]
    bootstrap: bool,

    /// Exchange only rows with the same label in this column, such as a block or a pair
    #[arg(long, value_name = "COL")]
    strata: Vec<String>,

    #[command(flatten)]
    test: TestFlags,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Statistic {
    /// Pillai's trace, for a difference spread over the variables
    Pillai,
    /// The largest t or F, with an adjusted p-value for each variable
    MaxT,
}

impl Permute {
    pub(super) fn run(self) -> Result<()> {
        if self.statistic == Statistic::Pillai
            && (self.bootstrap || self.alternative != Alternative::TwoSided)
        {
            return usage("--bootstrap and a one-sided --alternative need --statistic max-t");
        }
        let mut input = self.test.open()?;
        let (mut plan, regressors) = self.model.plan(&mut input)?;
        plan.stratify_by(input.shared_role("strata", &self.strata)?);
        let (mut rows, context) = input.collect(&plan, regressors)?;

        let mut design = if regressors == 0 {
            Design::groups(&rows.groups)?
        } else {
            rows.group_names.clear();
            Design::regressors(&rows.regressors.columns()?)?
        };
        if !self.strata.is_empty() {
            design = design.with_strata(&rows.states)?;
        }
        let options = resampling(self.permutations, &self.test)
            .with_alternative(self.alternative)
            .with_bootstrap(self.bootstrap);
        let responses = rows.responses.columns()?;
        let result = match self.statistic {
            Statistic::Pillai => mixloc_perm::pillai(&responses, &design, &options)?,
            Statistic::MaxT => mixloc_perm::max_t(&responses, &design, &options)?,
        };
        self.test
            .show(&Report::permute(&result, &rows.group_names, &context))
    }
}

pub(super) fn resampling(permutations: u64, test: &TestFlags) -> Options {
    Options::default()
        .with_permutations(permutations)
        .with_seed(test.output.seed)
        .with_progress(console::progress("rearranging"))
}
