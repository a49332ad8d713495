//! The null hypothesis of a test of means: groups, pairs and null values.

use serde::{Deserialize, Serialize};

use super::values::{Number, plain};
use crate::{
    data::{Plan, Summaries, paired},
    error::Result,
    reading::{Field, Input},
};

/// The groups, pairs and null values of a test of means.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Means {
    /// The column of group labels [default: one sample]
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL"))]
    pub by: Option<String>,

    /// The mean of each variable under the null, or the first group's minus the second's [default: 0]
    #[cfg_attr(
        feature = "clap",
        arg(
            long,
            value_name = "M1,M2",
            value_delimiter = ',',
            allow_hyphen_values = true
        )
    )]
    pub mu: Option<Vec<Number>>,

    /// Paired data: subtract these columns from the variables, in order
    #[cfg_attr(feature = "clap", arg(long, value_name = "C,D"))]
    pub minus: Vec<String>,
}

/// The command that tests means and keeps rows with gaps.
pub(crate) const WAY_TO_KEEP: &str = "`permute --missing keep`";

impl Means {
    pub(crate) fn null_mean(&self) -> Option<Vec<f64>> {
        self.mu.as_ref().map(|mu| plain(mu, Number::get))
    }

    /// Summarises the variables, or their differences from their partners, by group.
    pub(crate) fn read(&self, mut input: Input, variables: Vec<Field>) -> Result<Summaries> {
        let mut plan = Plan::default();
        plan.group_by(input.role("by", self.by.as_slice())?);
        if self.minus.is_empty() {
            plan.add_scored(variables);
            input.watch(&mut plan, Some(WAY_TO_KEEP))?;
            return input.summarise(plan);
        }
        let partners = input.shared_role("minus", &self.minus)?;
        paired::summarise(input, plan, variables, partners, WAY_TO_KEEP)
    }
}
