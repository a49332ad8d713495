//! The options of `manova`, and what it finds.

use mixloc_perm::Moments;
use mixloc_stats::linear::{Johansen, LinearModel, Options, SumsOfSquares};
use serde::{Deserialize, Serialize};

#[cfg(feature = "clap")]
use crate::options::adjustment::DESIGN;
use crate::{
    error::{Result, usage},
    options::{Adjustment, Common},
    session::Job,
};

/// Whether responses depend on groups, regressors or the terms of a model, by MANOVA.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Manova {
    /// The responses; text is scored 0/1, and FIRST..LAST is a range of columns
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", required = true))]
    pub vars: Vec<String>,

    /// The column of group labels, which may be digits
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL"))]
    pub by: Option<String>,

    /// The regressors; numbers enter linearly, and text as indicators
    #[cfg_attr(feature = "clap", arg(long, value_name = "X1,X2"))]
    pub on: Vec<String>,

    /// The terms of a linear model, as in R: 'a*b+x'. Text columns are factors
    #[cfg_attr(feature = "clap", arg(long, value_name = "TERMS"))]
    pub model: Option<String>,

    /// Columns of numeric codes that are factors too
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B"))]
    pub factors: Vec<String>,

    /// Adjust each term for those that do not contain it (2, the default), or for all others (3)
    #[cfg_attr(feature = "clap", arg(long = "type", value_name = "2|3"))]
    #[serde(rename = "type")]
    pub sums_of_squares: Option<u8>,

    /// Test each pair of levels of each factor too, with Holm's adjustment
    #[cfg_attr(feature = "clap", arg(long))]
    pub pairwise: bool,

    /// Let the groups have different covariances (Johansen's test)
    #[cfg_attr(feature = "clap", arg(long))]
    pub unequal: bool,

    /// Leave out the permutation moments, which need a second pass over the rows
    #[cfg_attr(feature = "clap", arg(long))]
    pub no_moments: bool,

    /// The strata, covariates and subjects.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub adjustment: Adjustment,

    /// The factors of repeated measures, with a row for each subject at each of their levels
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", help_heading = DESIGN))]
    pub within: Vec<String>,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

/// What [`Manova`] finds.
#[derive(Debug, Clone)]
pub enum Modelled {
    /// The test of groups or of regressors, with nothing to adjust for.
    #[non_exhaustive]
    Simple {
        /// The tests.
        manova: Box<mixloc_stats::Manova>,
        /// The permutation moments of Pillai's trace.
        moments: Option<Box<Moments>>,
        /// The same data as a linear model, for what is read next; `None` if it is very large.
        model: Option<Box<LinearModel>>,
    },
    /// The tests of a linear model.
    Linear(Box<LinearModel>),
    /// Johansen's test.
    Unequal(Box<Johansen>),
}

impl Manova {
    /// The options of the fit, if those of the request go together.
    pub(super) fn checked(&self, job: &Job) -> Result<Options> {
        let Adjustment {
            strata,
            covariates,
            subject,
        } = &self.adjustment;
        let designs = [self.by.is_some(), !self.on.is_empty(), self.model.is_some()];
        let is_repeated = !self.within.is_empty();
        if self.vars.is_empty() {
            return usage("name the responses with --vars");
        }
        match designs.iter().filter(|&&is_given| is_given).count() {
            0 if !is_repeated => {
                return usage(
                    "say what the responses may depend on, with --by, --on, --model or --within",
                );
            }
            2.. => {
                return usage(
                    "give only one of --by, --on and --model; further columns go in --covariates",
                );
            }
            _ => {}
        }
        if is_repeated && subject.is_empty() {
            return usage("--within needs --subject, the column that says whose each row is");
        }
        if is_repeated && !strata.is_empty() {
            return usage(
                "--within cannot be used with --strata; make the strata a factor, in --model or --covariates",
            );
        }
        let is_adjusted = !(strata.is_empty() && covariates.is_empty() && self.factors.is_empty());
        if self.unequal && (self.by.is_none() || is_adjusted || is_repeated) {
            return usage(
                "--unequal compares the groups of --by, and takes no model; `permute --unequal` takes \
                 strata and covariates",
            );
        }
        let mut options = Options::default();
        options.sums_of_squares = match self.sums_of_squares {
            None | Some(2) => SumsOfSquares::Type2,
            Some(3) => SumsOfSquares::Type3,
            Some(other) => return usage(format!("--type must be 2 or 3, not {other}")),
        };
        options.alpha = self.common.level();
        options.pairwise = self.pairwise;
        options.progress = job.progress("fitting");
        Ok(options)
    }

    /// Whether it is one test of groups or of regressors, with nothing to adjust for.
    pub(super) fn is_simple(&self) -> bool {
        let has_terms = self.model.is_some() || !self.factors.is_empty() || !self.within.is_empty();
        !has_terms && self.adjustment.is_empty() && (self.by.is_some() || !self.pairwise)
    }

    /// The command that would keep rows with gaps, if there is one for this design.
    pub(super) fn way_to_keep(&self) -> Option<&'static str> {
        (self.by.is_some() && self.within.is_empty()).then_some("`permute --missing keep`")
    }
}
