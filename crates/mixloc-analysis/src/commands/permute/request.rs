//! The options of `permute`, and the columns that they name.

use mixloc_perm::Alternative;
use serde::{Deserialize, Serialize};

#[cfg(feature = "clap")]
use crate::options::adjustment::DESIGN;
use crate::{
    data::{Plan, paired},
    error::{Result, usage},
    options::{Adjustment, Common, Count, Missing, Number, choice},
    reading::{Field, Input},
};

/// A test by rearranging the rows, with no assumption of normality.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Permute {
    /// The responses; text is scored 0/1, and FIRST..LAST is a range of columns
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", required = true))]
    pub vars: Vec<String>,

    /// The column of group labels, which may be digits
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL"))]
    pub by: Option<String>,

    /// The regressors; numbers enter linearly, and text as indicators
    #[cfg_attr(feature = "clap", arg(long, value_name = "X1,X2"))]
    pub on: Vec<String>,

    /// One sample: the centre of each variable under the null, about which signs are flipped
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

    /// Pairs: subtract these columns from the variables, in order; with no groups, signs are flipped
    #[cfg_attr(feature = "clap", arg(long, value_name = "C,D"))]
    pub minus: Vec<String>,

    /// The statistic
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "NAME", default_value = "pillai")
    )]
    pub statistic: Statistic,

    /// The variables that a sum subtracts, as less of them is better
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B"))]
    pub reverse: Vec<String>,

    /// The number of rearrangements to draw [default: 99999]
    #[cfg_attr(feature = "clap", arg(long, value_name = "B"))]
    pub permutations: Option<Count>,

    /// The side of a max-t or sum test; greater means the first group in sorted order, a positive
    /// slope or a positive difference
    #[cfg_attr(feature = "clap", arg(long, value_name = "SIDE", default_value_t))]
    #[cfg_attr(feature = "clap", arg(value_parser = choice::parser::<Alternative>()))]
    #[serde(with = "choice")]
    pub alternative: Alternative,

    /// Draw the rows of a max-t or sum test with replacement
    #[cfg_attr(feature = "clap", arg(long))]
    pub bootstrap: bool,

    /// Also test each pair of groups, with Holm's adjustment
    #[cfg_attr(feature = "clap", arg(long))]
    pub pairwise: bool,

    /// The strata, covariates and subjects.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub adjustment: Adjustment,

    /// Let each group have its own spread, by studentising the statistic
    #[cfg_attr(feature = "clap", arg(long, help_heading = DESIGN))]
    pub unequal: bool,

    /// What to do with a row that lacks some of its responses
    #[cfg_attr(feature = "clap", arg(long, value_name = "WHAT", default_value = "drop", help_heading = DESIGN))]
    pub missing: Missing,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

/// The statistic of a permutation test.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Statistic {
    /// Pillai's trace, or Johansen's T if studentised, for a difference spread over the variables
    #[default]
    Pillai,
    /// The largest t or F, with an adjusted p-value for each variable
    MaxT,
    /// O'Brien's sum of the standardised variables, for shifts that all point one way
    Sum,
}

/// The columns of a request.
pub(super) struct Planned {
    pub(super) plan: Plan,
    /// The places among the variables of those that a sum subtracts.
    pub(super) reversed: Vec<usize>,
    /// Whether the responses are the variables and then their partners, yet to be subtracted.
    pub(super) has_partners: bool,
}

impl Permute {
    pub(super) fn flips_signs(&self) -> bool {
        self.by.is_none() && self.on.is_empty()
    }

    pub(super) fn check(&self) -> Result<()> {
        let (flips, design) = (self.flips_signs(), &self.adjustment);
        let is_sided = self.bootstrap || self.alternative != Alternative::TwoSided;
        let faults = [
            (self.vars.is_empty(), "name the variables with --vars"),
            (
                self.by.is_some() && !self.on.is_empty(),
                "--by cannot be used with --on; to adjust for regressors, give them as --covariates",
            ),
            (
                flips && self.mu.is_none() && self.minus.is_empty(),
                "say what to test: groups (--by), regressors (--on), pairs (--minus) or one sample (--mu)",
            ),
            (
                !flips && self.mu.is_some(),
                "--mu is for one sample or pairs, so it takes no --by or --on; `hotelling` tests whether two \
                 groups differ by a given amount",
            ),
            (
                flips && !(design.strata.is_empty() && design.covariates.is_empty()),
                "--strata and --covariates adjust the effect of groups or regressors, so they need --by or --on",
            ),
            (
                self.by.is_none() && (self.unequal || self.pairwise),
                "--unequal and --pairwise need groups; name their column with --by",
            ),
            (
                !self.on.is_empty() && !design.subject.is_empty(),
                "--subject cannot be used with --on; for a regressor that varies within subjects, give them as \
                 --strata, and for one that does not, give it as --by",
            ),
            (
                self.statistic == Statistic::Pillai && is_sided,
                "--bootstrap and a one-sided --alternative need --statistic max-t, or --statistic sum",
            ),
            (
                self.statistic != Statistic::Sum && !self.reverse.is_empty(),
                "--reverse needs --statistic sum, as the other statistics have no direction to reverse",
            ),
        ];
        let fault = faults.into_iter().find(|(is_found, _)| *is_found);
        fault.map_or(Ok(()), |(_, message)| usage(message))
    }

    pub(super) fn plan(&self, input: &mut Input) -> Result<Planned> {
        let mut plan = Plan::default();
        let variables = input.role("vars", &self.vars)?;
        plan.group_by(input.role("by", self.by.as_slice())?);
        plan.add_scored(input.role("on", &self.on)?);
        plan.regressors = plan.len();
        plan.keeps_gaps = self.missing == Missing::Keep;
        let partners = input.shared_role("minus", &self.minus)?;
        let reversed = places(&input.shared_role("reverse", &self.reverse)?, &variables)?;
        // With both sides of a pair at hand, a test can tell ties from rounding.
        let has_partners = !partners.is_empty() && self.flips_signs() && !plan.keeps_gaps;
        if has_partners {
            paired::plan_partners(&mut plan, variables, partners)?;
        } else if partners.is_empty() {
            plan.add_scored(variables);
        } else {
            paired::plan_differences(&mut plan, variables, partners)?;
        }
        self.adjustment.plan(input, &mut plan)?;
        input.watch(&mut plan, Some("--missing keep"))?;
        Ok(Planned {
            plan,
            reversed,
            has_partners,
        })
    }
}

fn places(reversed: &[Field], variables: &[Field]) -> Result<Vec<usize>> {
    let place =
        |Field { name, .. }: &Field| match variables.iter().position(|own| own.name == *name) {
            Some(place) => Ok(place),
            None => usage(format!(
                "'{name}' is in --reverse, but not in --vars; list it in both"
            )),
        };
    reversed.iter().map(place).collect()
}
