//! `mixloc permute`.

use mixloc_perm::{Alternative, DEFAULT_PERMUTATIONS, Design, PermutationTest};
use serde::{Deserialize, Serialize};

use crate::{
    error::{Result, usage},
    notes::Analysis,
    options::{Common, Count, Predictors, choice},
    reading::Source,
    request::Request,
    session::{Job, Session},
};

/// A test by rearranging the rows, with no assumption of normality.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Permute {
    /// The responses and what they may depend on.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub model: Predictors,

    /// The statistic
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "NAME", default_value = "pillai")
    )]
    pub statistic: Statistic,

    /// The number of rearrangements to draw [default: 99999]
    #[cfg_attr(feature = "clap", arg(long, value_name = "B"))]
    pub permutations: Option<Count>,

    /// The side of a max-t test; greater means the first group in sorted order, or a positive slope
    #[cfg_attr(feature = "clap", arg(long, value_name = "SIDE", default_value_t))]
    #[cfg_attr(feature = "clap", arg(value_parser = choice::parser::<Alternative>()))]
    #[serde(with = "choice")]
    pub alternative: Alternative,

    /// Draw the rows of a max-t test with replacement
    #[cfg_attr(feature = "clap", arg(long))]
    pub bootstrap: bool,

    /// Exchange only rows with the same label in this column, such as a block or a pair
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL"))]
    pub strata: Vec<String>,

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
    /// Pillai's trace, for a difference spread over the variables
    #[default]
    Pillai,
    /// The largest t or F, with an adjusted p-value for each variable
    MaxT,
}

/// What [`Permute`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Permuted {
    /// The test.
    pub test: PermutationTest,
    /// The names of the groups, if there are any.
    pub groups: Vec<String>,
}

impl Request for Permute {
    type Input = Source;
    type Output = Permuted;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(&source, job))
    }
}

impl Permute {
    fn analyse(&self, source: &Source, job: &Job) -> Result<Analysis<Permuted>> {
        if self.statistic == Statistic::Pillai
            && (self.bootstrap || self.alternative != Alternative::TwoSided)
        {
            return usage("--bootstrap and a one-sided --alternative need --statistic max-t");
        }
        let mut input = self.common.open(source, job)?;
        let (mut plan, regressors) = self.model.plan(&mut input)?;
        plan.stratify_by(input.shared_role("strata", &self.strata)?);
        input.watch(&mut plan, None)?;
        let (mut rows, mut notes) = input.collect(&plan)?;

        let mut design = if regressors == 0 {
            Design::groups(&rows.groups)?
        } else {
            rows.group_names.clear();
            Design::regressors(&rows.regressors.columns()?)?
        };
        if !self.strata.is_empty() {
            design = design.with_strata(&rows.states)?;
        }
        let options = self
            .common
            .resampling(
                self.permutations
                    .unwrap_or(Count(DEFAULT_PERMUTATIONS as f64)),
                job,
            )
            .with_alternative(self.alternative)
            .with_bootstrap(self.bootstrap);
        let responses = rows.responses.columns()?;
        let result = match self.statistic {
            Statistic::Pillai => mixloc_perm::pillai(&responses, &design, &options)?,
            Statistic::MaxT => mixloc_perm::max_t(&responses, &design, &options)?,
        };
        notes.warn(&result.warnings);
        let result = Permuted {
            test: result,
            groups: rows.group_names,
        };
        Ok(Analysis::new(result, notes))
    }
}
