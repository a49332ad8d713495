//! `mixloc simulate`.

use clap::Args;
use mixloc_dist::DEFAULT_SEED;
use mixloc_report::DataSet;

use crate::{console, failure::Result, flags::DesignFlags};

/// Draw one data set from a design, and print it as CSV
///
/// The columns are group, state and the design's continuous variables.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixloc simulate design.toml --seed 7 > study.csv
  mixloc simulate design.toml --n 200 | mixloc compare - --by group")]
pub(crate) struct Simulate {
    #[command(flatten)]
    design: DesignFlags,

    /// Print one JSON object, with the columns and the rows, in place of CSV
    #[arg(long, help_heading = "Output")]
    json: bool,

    /// The seed of the draws
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, help_heading = "Computing")]
    seed: u64,
}

impl Simulate {
    pub(super) fn run(self) -> Result<()> {
        let design = self.design.read()?;
        let data = DataSet::new(&design);
        let subjects = mixloc_power::simulate(&design, self.seed);
        if self.json {
            return console::print_with(|out| data.write_json(subjects, self.seed, out));
        }
        let printed = console::print_with(|out| data.write_csv(subjects, out));
        for warning in data.csv_warnings() {
            console::warning(&warning);
        }
        printed
    }
}
