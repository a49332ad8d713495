//! `mixloc compare`.

use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

use mixloc_perm::{Design, PermutationTest};
use mixloc_stats::{CompareOptions, Comparison, PValue};
use mixloc_table::{Kind, check_output, write_atomic};
use serde::{Deserialize, Serialize};

use crate::{
    data::{KeptRows, Plan, Rows},
    error::{Error, Result, usage},
    notes::Analysis,
    options::{Common, Count, Summing},
    reading::{Field, Input, Source},
    request::Request,
    session::{Job, Session},
};

/// Whether groups differ in categorical and continuous outcomes together.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Compare {
    /// The column of group labels
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL", required = true, action = clap::ArgAction::Set))]
    pub by: Vec<String>,

    /// The categorical outcomes; a state joins their values with /
    #[cfg_attr(feature = "clap", arg(long, value_name = "X,Z"))]
    pub categorical: Vec<String>,

    /// The continuous outcomes; FIRST..LAST is a range of columns
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B"))]
    pub continuous: Vec<String>,

    /// Also test each pair of groups, with Holm's adjustment
    #[cfg_attr(feature = "clap", arg(long))]
    pub pairwise: bool,

    /// Also get a p-value that needs no normality, from this many permutations
    #[cfg_attr(feature = "clap", arg(long, value_name = "B"))]
    pub permutations: Option<Count>,

    /// Save the fitted model as a design for `power` and `simulate`
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "PATH", help_heading = "Output")
    )]
    pub design_out: Option<PathBuf>,

    /// How to sum over tables.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub sum: Summing,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

/// What [`Compare`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Compared {
    /// The test.
    pub comparison: Comparison,
    /// The same test by permutation, if that was asked for.
    pub permutation: Option<PermutationTest>,
}

impl Compared {
    /// The p-value of the main test.
    pub fn p_value(&self) -> &PValue {
        &self.comparison.p_value
    }
}

impl Request for Compare {
    type Input = Source;
    type Output = Compared;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(&source, job))
    }

    fn writes(&self) -> Option<(&'static str, &Path)> {
        Some(("--design-out", self.design_out.as_deref()?))
    }
}

impl Compare {
    /// The test of the groups in the column `by`, on some outcomes.
    pub fn new(by: &str, categorical: &[&str], continuous: &[&str]) -> Self {
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        Self {
            by: owned(&[by]),
            categorical: owned(categorical),
            continuous: owned(continuous),
            ..Self::default()
        }
    }

    fn analyse(&self, source: &Source, job: &Job) -> Result<Analysis<Compared>> {
        if self.by.is_empty() {
            return usage("name the column of groups with --by");
        }
        if let Some(path) = &self.design_out {
            check_output(path, source.paths())?;
        }
        let mut input = self.common.open(source, job)?;
        let plan = self.plan(&mut input)?;
        let mut kept = self.permutations.map(|_| KeptRows::default());
        let mut data = input.summarise_with(&plan, &[], |batch| {
            kept.iter_mut().try_for_each(|kept| kept.push(batch))
        })?;

        let mut options = CompareOptions::default();
        options.tables = self.sum.tables;
        options.sum = self.sum.options(self.common.seed, job);
        options.alpha = self.common.level();
        options.pairwise = self.pairwise;
        let result = mixloc_stats::compare(&data.cells, &options)?;
        let rows = kept.map(|kept| kept.into_rows(&plan, &data.coding));
        let permutation = rows
            .zip(self.permutations)
            .map(|(rows, count)| self.permute(&rows, count, job))
            .transpose()?;
        self.save_design(&result, source)?;
        data.notes.warn(&result.warnings);
        let result = Compared {
            comparison: result,
            permutation,
        };
        Ok(Analysis::new(result, data.notes))
    }

    fn save_design(&self, result: &Comparison, source: &Source) -> Result<()> {
        let Some(path) = &self.design_out else {
            return Ok(());
        };
        let refusal = |error: &dyn Display| Error::data(format!("--design-out: {error}"));
        let design =
            mixloc_power::Design::from_comparison(result).map_err(|error| refusal(&error))?;
        write_atomic(path, design.to_toml().as_bytes(), source.paths())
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

    fn permute(&self, rows: &Rows, permutations: Count, job: &Job) -> Result<PermutationTest> {
        let (design, options) = (
            Design::groups(&rows.groups)?,
            self.common.resampling(permutations, job),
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
        return Err(Error::data(advice.to_owned()));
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
