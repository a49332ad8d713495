//! `mixloc hotelling`.

use clap::Args;
use mixloc_report::Report;
use mixloc_stats::HotellingOptions;

use crate::{
    failure::Result,
    flags::{MeanFlags, TestFlags},
};

/// Hotelling's T2 test of means for one sample, pairs or two groups; profile analysis
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixloc hotelling trial.csv --vars height,weight --by arm
  mixloc hotelling parts.csv --vars length,offset --mu 48.5,-2
  mixloc hotelling visits.csv --vars sbp_after,dbp_after --minus sbp_before,dbp_before
  mixloc hotelling growth.csv --vars week1..week6 --by diet --profile")]
pub(crate) struct Hotelling {
    /// The variables; text is scored 0/1, and FIRST..LAST is a range of columns
    #[arg(long, value_name = "A,B", required = true)]
    vars: Vec<String>,

    #[command(flatten)]
    means: MeanFlags,

    /// Let the two groups have different covariances (Krishnamoorthy and Yu's test)
    #[arg(long, requires = "by")]
    unequal: bool,

    /// Test whether the profiles of any number of groups are parallel, level and flat
    #[arg(long, conflicts_with_all = ["unequal", "mu"])]
    profile: bool,

    #[command(flatten)]
    test: TestFlags,
}

impl Hotelling {
    pub(super) fn run(self) -> Result<()> {
        let mut input = self.test.open()?;
        let variables = input.role("vars", &self.vars)?;
        let data = self.means.read(input, variables)?;
        if self.profile {
            let result = mixloc_stats::profile(&data.cells, self.test.level())?;
            return self.test.show(&Report::profile(&result, &data.context));
        }
        let mut options = HotellingOptions::default();
        options.null_mean = self.means.mu;
        options.unequal = self.unequal;
        options.alpha = self.test.level();
        let result = mixloc_stats::hotelling(&data.cells, &options)?;
        self.test.show(&Report::hotelling(&result, &data.context))
    }
}
