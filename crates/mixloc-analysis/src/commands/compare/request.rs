//! The options of `compare`, and the columns that they name.

use std::path::PathBuf;

use mixloc_stats::designs::{DesignOptions, Effects};
use mixloc_table::Kind;
use serde::{Deserialize, Serialize};

#[cfg(feature = "clap")]
use crate::options::adjustment::DESIGN;
use crate::{
    data::Plan,
    error::{Error, Result, usage},
    options::{Adjustment, Common, Count, Missing, Summing, choice},
    reading::{Field, Input},
    session::Job,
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

    /// The strata, covariates and subjects.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub adjustment: Adjustment,

    /// The differences to look for: in each state (full), or in each outcome alone (main), which has
    /// more power when there are many categorical outcomes
    #[cfg_attr(feature = "clap", arg(long, value_name = "KIND", default_value_t, value_parser = choice::parser::<Effects>(), help_heading = DESIGN))]
    #[serde(with = "choice")]
    pub effects: Effects,

    /// Let each group have its own covariance matrix, by a studentised permutation test
    #[cfg_attr(feature = "clap", arg(long, help_heading = DESIGN))]
    pub unequal: bool,

    /// What to do with a row that lacks some of its outcomes
    #[cfg_attr(feature = "clap", arg(long, value_name = "WHAT", default_value = "drop", help_heading = DESIGN))]
    pub missing: Missing,

    /// Also test each pair of groups, with Holm's adjustment
    #[cfg_attr(feature = "clap", arg(long))]
    pub pairwise: bool,

    /// Also get a p-value that needs no normality, from this many permutations; for the
    /// studentised test, their number [default: 99999]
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

    /// Whether this is the papers' design, for which summaries of the cells are enough.
    pub(super) fn is_plain(&self) -> bool {
        self.adjustment.is_empty()
            && self.effects == Effects::Full
            && !self.unequal
            && self.missing == Missing::Drop
    }

    pub(super) fn options(&self, job: &Job) -> DesignOptions {
        let mut options = DesignOptions::default();
        options.effects = self.effects;
        options.tables = self.sum.tables;
        options.sum = self.sum.options(self.common.seed, job);
        options.alpha = self.common.level();
        (options.pairwise, options.unequal) = (self.pairwise, self.unequal);
        options
    }

    pub(super) fn plan(&self, input: &mut Input) -> Result<Plan> {
        if self.by.is_empty() {
            return usage("name the column of groups with --by");
        }
        let mut plan = Plan::default();
        plan.group_by(input.role("by", &self.by)?);
        let is_guessed = self.categorical.is_empty() && self.continuous.is_empty();
        let named = [
            input.role("categorical", &self.categorical)?,
            input.role("continuous", &self.continuous)?,
        ];
        let design = self.adjustment.fields(input)?;
        let [categorical, continuous] = if is_guessed {
            guess_roles(input, &design.strata)?
        } else {
            named
        };
        let codes = if is_guessed {
            categorical.clone()
        } else {
            Vec::new()
        };
        if self.is_plain() {
            plan.state_by(categorical);
            plan.add_numbers(continuous);
        } else {
            plan.add_labelled(categorical);
            plan.add_numbers(continuous);
            design.add_to(&mut plan);
        }
        plan.check_codes(&codes);
        plan.keeps_gaps = self.missing == Missing::Keep;
        input.watch(&mut plan, Some("--missing keep"))?;
        Ok(plan)
    }
}

/// Gives each other column the role that its first rows suggest.
fn guess_roles(input: &mut Input, strata: &[Field]) -> Result<[Vec<Field>; 2]> {
    let mut others = input.others()?;
    others.retain(|field| strata.iter().all(|stratum| stratum.name != field.name));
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
    Ok([categorical, continuous])
}
