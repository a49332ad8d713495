//! What real studies add to groups and outcomes: strata, covariates, subjects and gaps.

use serde::{Deserialize, Serialize};

use crate::{
    data::Plan,
    error::Result,
    reading::{Field, Input},
};

#[cfg(feature = "clap")]
pub(crate) const DESIGN: &str = "The design of the study";

/// The strata, covariates and subjects of a study.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Adjustment {
    /// Compare only rows with the same labels in these columns: centres, blocks or matched sets
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL,COL", help_heading = DESIGN))]
    pub strata: Vec<String>,

    /// Adjust for these columns; numbers enter linearly, and text as indicators
    #[cfg_attr(feature = "clap", arg(long, value_name = "X,Z", help_heading = DESIGN))]
    pub covariates: Vec<String>,

    /// The column that identifies subjects. A subject's rows in one group are averaged, and a
    /// subject seen in several groups is compared with itself
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL", help_heading = DESIGN))]
    pub subject: Vec<String>,
}

impl Adjustment {
    pub(crate) fn is_empty(&self) -> bool {
        self.strata.is_empty() && self.covariates.is_empty() && self.subject.is_empty()
    }

    /// Adds the columns to a plan that has all its other variables, and no states.
    pub(crate) fn plan(&self, input: &mut Input, plan: &mut Plan) -> Result<()> {
        self.fields(input)?.add_to(plan);
        Ok(())
    }

    /// Gives the columns their roles, for a plan that has yet to get its outcomes.
    pub(crate) fn fields(&self, input: &mut Input) -> Result<DesignFields> {
        Ok(DesignFields {
            strata: input.shared_role("strata", &self.strata)?,
            covariates: input.role("covariates", &self.covariates)?,
            subject: input.role("subject", &self.subject)?,
        })
    }
}

pub(crate) struct DesignFields {
    pub(crate) strata: Vec<Field>,
    covariates: Vec<Field>,
    subject: Vec<Field>,
}

impl DesignFields {
    pub(crate) fn add_to(self, plan: &mut Plan) {
        plan.stratify_by(self.strata);
        plan.adjust_for(self.covariates);
        plan.identify_by(self.subject);
    }
}

/// What becomes of a row that lacks some of its outcomes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Missing {
    /// Leave the row out, and count it
    #[default]
    Drop,
    /// Keep it, and fill each gap from the row's other outcomes, without looking at the groups
    Keep,
}
