//! From a law's name and parameters to the law itself.

use mixloc_dist::{
    Beta, ChiSquared, ContinuousLaw, FisherSnedecor, Gamma, HotellingLawley, LikelihoodRatio,
    NoncentralBeta, NoncentralF, NoncentralWilks, Pillai, Roy, StandardNormal, StudentsT, Wilks,
};

use super::law::{FDegrees, Law, WishartDegrees};
use crate::{
    error::Result,
    options::{Number, Seed, Summing, values::plain},
    session::Job,
};

/// The warning for a continuous law's approximate values.
pub(super) const PAST_EXACT: &str = "a value is approximate: this law is exact while --dim or \
    --df-hypothesis is at most 64, except very far out in its tail; Wilks' U is exact at any size";

/// The warning for those of a sum over tables.
pub(super) const ONLY_A_BOUND: &str = "the upper tail is only an upper bound, and the true one may be \
    far smaller: it is too far out for the draws that --time-budget allows";

pub(super) enum Built {
    Continuous(Box<dyn ContinuousLaw + Sync>),
    Sum(LikelihoodRatio),
}

impl Law {
    /// The law with its parameters in words, and the law.
    pub(super) fn build(&self, seed: Seed, job: &Job) -> Result<(String, Built)> {
        let sum = |margins: String, dim: u64, law: LikelihoodRatio, sum: &Summing| {
            let name = format!(
                "-2 ln lambda for {margins} and {dim} continuous variable(s), over {} tables",
                sum.tables
            );
            (name, Built::Sum(law.with_options(sum.options(seed, job))))
        };
        Ok(match *self {
            Self::Wilks {
                dim,
                df_hypothesis: h,
                df_error: e,
                noncentrality,
            } => {
                let name = multivariate("Wilks' U", dim, h, e);
                match noncentrality {
                    Some(shift) => continuous(
                        noncentral(&name, shift),
                        NoncentralWilks::new(dim, h, e, shift)?,
                    ),
                    None => continuous(name, Wilks::new(dim, h, e)?),
                }
            }
            Self::Roy(sizes) => sizes.build("Roy's largest root", Roy::new)?,
            Self::Pillai(sizes) => sizes.build("Pillai's trace", Pillai::new)?,
            Self::HotellingLawley(sizes) => {
                sizes.build("The Hotelling-Lawley trace", HotellingLawley::new)?
            }
            Self::Lrt {
                ref groups,
                ref states,
                dim,
                sum: ref how,
            } => {
                let margins = format!("groups of {}, states of {}", listed(groups), listed(states));
                let law = LikelihoodRatio::multi_sample(groups, states, dim, how.tables)?;
                sum(margins, dim, law, how)
            }
            Self::OneSample {
                n,
                ref probabilities,
                dim,
                sum: ref how,
            } => {
                let margins = format!("{n} rows, state probabilities {}", listed(probabilities));
                let shares = plain(probabilities, Number::get);
                sum(
                    margins,
                    dim,
                    LikelihoodRatio::one_sample(n, &shares, dim, how.tables)?,
                    how,
                )
            }
            Self::F(FDegrees { df1, df2 }) => continuous(
                format!("F on {df1} and {df2} df"),
                FisherSnedecor::new(df1, df2)?,
            ),
            Self::NoncentralF {
                df: FDegrees { df1, df2 },
                noncentrality,
            } => continuous(
                noncentral(&format!("F on {df1} and {df2} df"), noncentrality),
                NoncentralF::new(df1, df2, noncentrality)?,
            ),
            Self::Beta {
                shape1: a,
                shape2: b,
                noncentrality,
            } => {
                let name = format!("Beta with shapes {a} and {b}");
                match noncentrality {
                    Some(shift) => {
                        continuous(noncentral(&name, shift), NoncentralBeta::new(a, b, shift)?)
                    }
                    None => continuous(name, Beta::new(a, b)?),
                }
            }
            Self::Gamma { shape, scale } => continuous(
                format!("Gamma with shape {shape} and scale {scale}"),
                Gamma::new(shape, scale)?,
            ),
            Self::ChiSquared { df } => {
                continuous(format!("Chi-square on {df} df"), ChiSquared::new(df)?)
            }
            Self::T { df } => continuous(format!("Student's t on {df} df"), StudentsT::new(df)?),
            Self::Normal => continuous("Standard normal".to_owned(), StandardNormal),
        })
    }
}

impl WishartDegrees {
    fn build<L: ContinuousLaw + Sync + 'static>(
        self,
        statistic: &str,
        new: fn(u64, u64, u64) -> mixloc_dist::Result<L>,
    ) -> Result<(String, Built)> {
        let (dim, h, e) = (self.dim, self.df_hypothesis, self.df_error);
        Ok(continuous(
            multivariate(statistic, dim, h, e),
            new(dim, h, e)?,
        ))
    }
}

fn continuous(name: String, law: impl ContinuousLaw + Sync + 'static) -> (String, Built) {
    (name, Built::Continuous(Box::new(law)))
}

fn multivariate(statistic: &str, dim: u64, h: u64, e: u64) -> String {
    format!("{statistic} with dimension {dim}, on {h} and {e} df")
}

fn noncentral(name: &str, noncentrality: f64) -> String {
    format!("{name}, with noncentrality {noncentrality}")
}

fn listed(values: &[impl ToString]) -> String {
    let words: Vec<String> = values.iter().map(ToString::to_string).collect();
    words.join(",")
}
