//! `mixloc stepdown`.

use clap::Args;
use mixloc_report::Report;
use mixloc_stats::{Combination, StepdownOptions};

use crate::{
    failure::Result,
    flags::{self, MeanFlags, TestFlags},
};

/// Test means in blocks of variables, ordered by importance
///
/// Each block is tested given those before it, and the independent p-values are combined (Mudholkar
/// and Subbaiah). Fix the order before seeing the data.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixloc stepdown trial.csv --by arm --block survival --block pain,mobility
  mixloc stepdown trial.csv --by arm --block survival --block pain,mobility --levels 0.04,0.01")]
pub(crate) struct Stepdown {
    /// A block of variables; give one for each step, the most important first
    #[arg(long, value_name = "A,B", required = true)]
    block: Vec<String>,

    #[command(flatten)]
    means: MeanFlags,

    /// How to combine the p-values of the steps
    #[arg(long, value_name = "RULE", default_value_t)]
    #[arg(value_parser = flags::choice(&[Combination::Fisher, Combination::Tippett]))]
    combine: Combination,

    /// Also apply the classical rule, with a level for each step or one for all
    #[arg(long, value_name = "A1,A2", value_delimiter = ',', value_parser = flags::level)]
    levels: Vec<f64>,

    #[command(flatten)]
    test: TestFlags,
}

impl Stepdown {
    pub(super) fn run(self) -> Result<()> {
        let mut input = self.test.open()?;
        let (mut variables, mut blocks) = (Vec::new(), Vec::new());
        for block in self.block.chunks(1) {
            let start = variables.len();
            variables.extend(input.claim("block", block)?);
            blocks.push(start..variables.len());
        }
        input.describe("vars", &variables);
        let data = self.means.read(input, variables)?;
        let blocks: Vec<Vec<usize>> = blocks
            .into_iter()
            .map(|block| data.coding.span(block).collect())
            .collect();

        let mut options = StepdownOptions::default();
        options.null_mean = self.means.mu;
        options.combination = self.combine;
        options.levels = self.levels;
        let result = mixloc_stats::stepdown(&data.cells, &blocks, &options)?;
        self.test.show(&Report::stepdown(
            &result,
            options.null_mean.as_deref(),
            &data.context,
        ))
    }
}
