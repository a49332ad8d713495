//! `mixloc one-sample`.

use clap::Args;
use mixloc_report::Report;
use mixloc_stats::OneSampleOptions;

use crate::{
    failure::Result,
    flags::{StandardFlags, SumFlags, TestFlags},
};

/// Test one mixed sample against a standard of state probabilities and means
///
/// This is de Leon and Carrière's likelihood ratio test, with an exact p-value.
#[derive(Args)]
#[command(mut_arg("state", |state| state.required(true)), after_help = "\
Example:
  mixloc one-sample parts.csv --categorical grade --continuous strength \\
      --state pass:0.7:50 --state fail:0.3:25")]
pub(crate) struct OneSample {
    #[command(flatten)]
    standard: StandardFlags,

    #[command(flatten)]
    sum: SumFlags,

    #[command(flatten)]
    test: TestFlags,
}

impl OneSample {
    pub(super) fn run(self) -> Result<()> {
        let mut input = self.test.open()?;
        let plan = self.standard.plan(&mut input)?;
        let standard = self.standard.standard(plan.len())?;
        let data = input.summarise_with(&plan, standard.states(), |_| Ok(()))?;

        let mut options = OneSampleOptions::default();
        options.tables = self.sum.tables;
        options.sum = self.sum.options(self.test.output.seed);
        options.alpha = self.test.level();
        let result = mixloc_stats::one_sample(&data.cells, &standard, &options)?;
        self.test.show(&Report::one_sample(&result, &data.context))
    }
}
