//! Responses, and the groups or regressors that they may depend on.

use clap::{ArgGroup, Args};

use crate::{
    data::{Input, Plan},
    failure::Result,
};

#[derive(Args)]
#[command(group = ArgGroup::new("design").required(true))]
pub(crate) struct ModelFlags {
    /// The responses; text is scored 0/1, and FIRST..LAST is a range of columns
    #[arg(long, value_name = "A,B", required = true)]
    vars: Vec<String>,

    /// The column of group labels, which may be digits
    #[arg(long, value_name = "COL", group = "design")]
    by: Option<String>,

    /// The regressors; numbers enter linearly, and text as indicators
    #[arg(long, value_name = "X1,X2", group = "design")]
    on: Vec<String>,
}

impl ModelFlags {
    /// A plan whose variables are the regressors and then the responses, and the number of regressors.
    pub(crate) fn plan(&self, input: &mut Input) -> Result<(Plan, usize)> {
        let mut plan = Plan::default();
        let responses = input.role("vars", &self.vars)?;
        plan.group_by(input.role("by", self.by.as_slice())?);
        plan.add_scored(input.role("on", &self.on)?);
        let regressors = plan.len();
        plan.add_scored(responses);
        Ok((plan, regressors))
    }
}
