//! What stands in for a design file: the margins of the outcomes, or an effect size.

use mixloc_power::{Design, Margins};
use serde::{Deserialize, Serialize};

use super::by_outcome::{self, ByOutcome};
use crate::{
    error::{Result, usage},
    options::values::{Count, Number},
};

#[cfg(feature = "clap")]
const HEADING: &str = "In place of a design file";

/// The margins of the outcomes, or an effect size.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Guesses {
    /// A yes/no outcome, and its rate in each group; repeat it for each such outcome
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME=P1,P2", help_heading = HEADING))]
    #[serde(deserialize_with = "by_outcome::list")]
    pub rate: Vec<ByOutcome>,

    /// A continuous outcome, and its mean in each group; repeat it for each such outcome
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME=M1,M2", help_heading = HEADING))]
    #[serde(deserialize_with = "by_outcome::list")]
    pub mean: Vec<ByOutcome>,

    /// The standard deviation of a continuous outcome in a whole group
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME=SD", help_heading = HEADING))]
    #[serde(deserialize_with = "by_outcome::list")]
    pub sd: Vec<ByOutcome>,

    /// Pearson's correlation between each two outcomes of the first group [default: 0]
    #[cfg_attr(feature = "clap", arg(long, value_name = "R", allow_negative_numbers = true, help_heading = HEADING))]
    pub correlation: Option<Number>,

    /// The number of continuous outcomes, for --distance or --f2
    #[cfg_attr(feature = "clap", arg(long, value_name = "P", help_heading = HEADING))]
    pub dim: Option<Count>,

    /// The Mahalanobis distance between the means of two groups
    #[cfg_attr(feature = "clap", arg(long, value_name = "D", allow_negative_numbers = true, help_heading = HEADING))]
    pub distance: Option<Number>,

    /// The effect size f2(V) of Pillai's trace, as in G*Power
    #[cfg_attr(feature = "clap", arg(long, value_name = "F2", allow_negative_numbers = true, help_heading = HEADING))]
    pub f2: Option<Number>,
}

impl Guesses {
    /// The options that each make a design of their own, of those that were given.
    pub(super) fn kinds(&self) -> impl Iterator<Item = &'static str> {
        let margin = [
            ("--rate", !self.rate.is_empty()),
            ("--mean", !self.mean.is_empty()),
            ("--sd", !self.sd.is_empty()),
            ("--correlation", self.correlation.is_some()),
        ];
        let effects = [
            ("--distance", self.distance.is_some()),
            ("--f2", self.f2.is_some()),
        ];
        let all = margin
            .into_iter()
            .find(|own| own.1)
            .into_iter()
            .chain(effects);
        all.filter_map(|(name, is_given)| is_given.then_some(name))
    }

    /// The effect size, in words.
    pub(crate) fn effect(&self) -> Option<String> {
        let distance = self
            .distance
            .map(|own| format!("a Mahalanobis distance of {own}"));
        distance.or(self.f2.map(|own| format!("an effect size f2(V) of {own}")))
    }

    /// The number of groups, if these numbers settle it.
    pub(super) fn groups(&self) -> Option<usize> {
        let counts = self
            .rate
            .iter()
            .chain(&self.mean)
            .map(|own| own.values.len());
        counts.max().or(self.distance.map(|_| 2))
    }

    /// The margins, if any were given.
    pub(crate) fn margins(&self) -> Result<Option<Margins>> {
        if self.effect().is_some() || self.kinds().next().is_none() {
            return Ok(None);
        }
        let correlation = self.correlation.map_or(0.0, Number::get);
        let mut margins = Margins::default().with_correlation(correlation);
        for ByOutcome { name, values } in &self.rate {
            margins = margins.with_rate(name, values);
        }
        let has_mean = |sd: &&ByOutcome| self.mean.iter().any(|mean| mean.name == sd.name);
        if let Some(ByOutcome { name, .. }) = self.sd.iter().find(|sd| !has_mean(sd)) {
            return usage(format!("--sd is given for '{name}', which has no --mean"));
        }
        for ByOutcome { name, values } in &self.mean {
            let own = self.sd.iter().filter(|sd| sd.name == *name);
            let [sd] = own.flat_map(|sd| sd.values.clone()).collect::<Vec<_>>()[..] else {
                return usage(format!(
                    "--sd must give '{name}' one standard deviation, which holds in every group"
                ));
            };
            margins = margins.with_mean(name, values, sd);
        }
        Ok(Some(margins))
    }

    /// The design with these sizes, of which there are as many as [`groups`](Self::groups).
    pub(super) fn design(&self, sizes: &[u64]) -> Result<Design> {
        if let Some(margins) = self.margins()? {
            return Ok(margins.design(sizes)?);
        }
        let Some(dim) = self.dim.map(|dim| dim.get() as usize) else {
            return usage("an effect size needs --dim, the number of outcomes");
        };
        Ok(match (self.distance, sizes) {
            (Some(distance), &[a, b]) => Design::from_distance([a, b], dim, distance.get()),
            _ => Design::from_f2(sizes, dim, self.f2.map_or(0.0, Number::get)),
        }?)
    }
}
