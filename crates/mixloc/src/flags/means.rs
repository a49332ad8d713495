//! The null hypothesis of a test of means: groups, pairs and null values.

use clap::Args;

use crate::{
    data::{Field, Input, Plan, Summaries, paired},
    failure::Result,
};

#[derive(Args)]
pub(crate) struct MeanFlags {
    /// The column of group labels [default: one sample]
    #[arg(long, value_name = "COL")]
    by: Option<String>,

    /// The mean of each variable under the null, or the first group's minus the second's [default: 0]
    #[arg(long, value_name = "M1,M2", value_delimiter = ',', allow_hyphen_values = true, value_parser = super::number)]
    pub(crate) mu: Option<Vec<f64>>,

    /// Paired data: subtract these columns from the variables, in order
    #[arg(long, value_name = "C,D")]
    minus: Vec<String>,
}

impl MeanFlags {
    /// Summarises the variables, or their differences from their partners, by group.
    pub(crate) fn read(&self, mut input: Input, variables: Vec<Field>) -> Result<Summaries> {
        let mut plan = Plan::default();
        plan.group_by(input.role("by", self.by.as_slice())?);
        if self.minus.is_empty() {
            plan.add_scored(variables);
            return input.summarise(plan);
        }
        let partners = input.shared_role("minus", &self.minus)?;
        paired::summarise(input, plan, variables, partners)
    }
}
