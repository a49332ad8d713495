//! `mixloc compare`.

use std::{fmt::Display, path::PathBuf};

use clap::Args;
use mixloc_perm::{Design, PermutationTest};
use mixloc_report::Report;
use mixloc_stats::{CompareOptions, Comparison};
use mixloc_table::{Kind, write_atomic};

use super::permute::resampling;
use crate::{
    data::{Field, Input, KeptRows, Plan, Rows},
    failure::{Failure, Result},
    flags::{self, SumFlags, TestFlags},
};

/// Test whether groups differ in categorical and continuous outcomes together
///
/// This is de Leon and Zhu's likelihood ratio test, with an exact p-value. With neither
/// --categorical nor --continuous, all other columns are used, and the report gives their roles.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixloc compare penguins.csv --by species --categorical sex --continuous bill_length_mm,body_mass_g
  mixloc compare trial.xlsx --by arm --pairwise --html trial.html")]
pub(crate) struct Compare {
    /// The column of group labels
    #[arg(long, value_name = "COL", required = true, action = clap::ArgAction::Set)]
    by: Vec<String>,

    /// The categorical outcomes; a state joins their values with /
    #[arg(long, value_name = "X,Z")]
    categorical: Vec<String>,

    /// The continuous outcomes; FIRST..LAST is a range of columns
    #[arg(long, value_name = "A,B")]
    continuous: Vec<String>,

    /// Also test each pair of groups, with Holm's adjustment
    #[arg(long)]
    pairwise: bool,

    /// Also get a p-value that needs no normality, from this many permutations
    #[arg(long, value_name = "B", value_parser = flags::count)]
    permutations: Option<u64>,

    /// Save the fitted model as a design for `power` and `simulate`
    #[arg(long, value_name = "PATH", help_heading = "Output")]
    design_out: Option<PathBuf>,

    #[command(flatten)]
    sum: SumFlags,

    #[command(flatten)]
    test: TestFlags,
}

impl Compare {
    pub(super) fn run(self) -> Result<()> {
        let files = &self.test.input.files;
        if let Some(path) = &self.design_out {
            self.test.output.check_beside("--design-out", path, files)?;
        }
        let mut input = self.test.open()?;
        let plan = self.plan(&mut input)?;
        let mut kept = self.permutations.map(|_| KeptRows::default());
        let data = input.summarise_with(&plan, &[], |batch| {
            kept.iter_mut().for_each(|kept| kept.push(batch));
            Ok(())
        })?;

        let mut options = CompareOptions::default();
        options.tables = self.sum.tables;
        options.sum = self.sum.options(self.test.output.seed);
        options.alpha = self.test.level();
        options.pairwise = self.pairwise;
        let result = mixloc_stats::compare(&data.cells, &options)?;
        let rows = kept.map(|kept| kept.into_rows(&plan, &data.coding, 0));
        let permutation = rows
            .zip(self.permutations)
            .map(|(rows, count)| self.permute(&rows, count))
            .transpose()?;
        self.save_design(&result)?;
        self.test.show(&Report::compare(
            &result,
            permutation.as_ref(),
            &data.context,
        ))
    }

    fn save_design(&self, result: &Comparison) -> Result<()> {
        let Some(path) = &self.design_out else {
            return Ok(());
        };
        let refusal = |error: &dyn Display| Failure::Data(format!("--design-out: {error}"));
        let design =
            mixloc_power::Design::from_comparison(result).map_err(|error| refusal(&error))?;
        write_atomic(path, design.to_toml().as_bytes(), &self.test.input.files)
            .map_err(|error| refusal(&error))
    }

    fn plan(&self, input: &mut Input) -> Result<Plan> {
        let mut plan = Plan::default();
        plan.group_by(input.role("by", &self.by)?);
        if self.categorical.is_empty() && self.continuous.is_empty() {
            assign_roles(input, &mut plan)?;
        } else {
            plan.state_by(input.role("categorical", &self.categorical)?);
            plan.add_numbers(input.role("continuous", &self.continuous)?);
        }
        Ok(plan)
    }

    fn permute(&self, rows: &Rows, permutations: u64) -> Result<PermutationTest> {
        let (design, options) = (
            Design::groups(&rows.groups)?,
            resampling(permutations, &self.test),
        );
        Ok(mixloc_perm::likelihood_ratio(
            &rows.responses.columns()?,
            &rows.states,
            &design,
            &options,
        )?)
    }
}

/// Gives each other column the role that its first rows suggest.
fn assign_roles(input: &mut Input, plan: &mut Plan) -> Result<()> {
    let others = input.others()?;
    let of = |kinds: &[Kind]| -> Vec<Field> {
        others
            .iter()
            .filter(|field| kinds.contains(&field.kind))
            .cloned()
            .collect()
    };
    let (categorical, continuous) = (of(&[Kind::Text, Kind::Discrete]), of(&[Kind::Continuous]));
    if categorical.is_empty() && continuous.is_empty() {
        let advice =
            "no other column looks like an outcome; name them with --categorical and --continuous";
        return Err(Failure::Data(advice.to_owned()));
    }
    input.describe("categorical", &categorical);
    input.describe("continuous", &continuous);
    input.describe("left out as ids", &of(&[Kind::Identifier]));
    input.describe("left out as empty", &of(&[Kind::Empty]));
    plan.add_numbers(continuous);
    plan.check_codes(&categorical);
    plan.state_by(categorical);
    Ok(())
}
