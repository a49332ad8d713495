//! Responses, and the groups or regressors that they may depend on.

use serde::{Deserialize, Serialize};

use crate::{
    data::Plan,
    error::{Result, usage},
    reading::Input,
};

/// Responses, and the groups or regressors that they may depend on.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(feature = "clap", command(group = clap::ArgGroup::new("design").required(true)))]
#[serde(default)]
#[non_exhaustive]
pub struct Predictors {
    /// The responses; text is scored 0/1, and FIRST..LAST is a range of columns
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", required = true))]
    pub vars: Vec<String>,

    /// The column of group labels, which may be digits
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL", group = "design"))]
    pub by: Option<String>,

    /// The regressors; numbers enter linearly, and text as indicators
    #[cfg_attr(feature = "clap", arg(long, value_name = "X1,X2", group = "design"))]
    pub on: Vec<String>,
}

impl Predictors {
    /// A plan whose variables are the regressors and then the responses, and the number of regressors.
    pub(crate) fn plan(&self, input: &mut Input) -> Result<(Plan, usize)> {
        if self.vars.is_empty() || self.by.is_some() != self.on.is_empty() {
            return usage("give --vars, and one of --by and --on");
        }
        let mut plan = Plan::default();
        let responses = input.role("vars", &self.vars)?;
        plan.group_by(input.role("by", self.by.as_slice())?);
        plan.add_scored(input.role("on", &self.on)?);
        let regressors = plan.len();
        plan.regressors = regressors;
        plan.add_scored(responses);
        Ok((plan, regressors))
    }
}
