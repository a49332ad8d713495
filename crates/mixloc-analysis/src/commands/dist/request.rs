//! One value of a law.

use mixloc_dist::{Evaluation, LabelledDensity, LabelledTails, Method, Quantile, Tails};
use serde::{Deserialize, Serialize};

use super::{
    built::{Built, ONLY_A_BOUND, PAST_EXACT},
    law::Law,
    values::labelled_inverse,
};
use crate::{
    error::{Result, usage},
    notes::{Analysis, Notes},
    options::{Level, Number, Seed},
    request::Request,
    session::{Job, Session},
};

const ROUGH: &str = "the sampled tail is rough, with a standard error of over 5% of it; a larger --time-budget gives more draws";

#[cfg(feature = "clap")]
const QUESTION: &str = "What to compute (give one)";

/// Tail probabilities and quantiles of a distribution.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(
    feature = "clap",
    command(subcommand_value_name = "LAW", subcommand_help_heading = "Laws")
)]
#[serde(default)]
#[non_exhaustive]
pub struct Dist {
    /// The law, with its parameters.
    #[cfg_attr(feature = "clap", command(subcommand))]
    pub law: Law,

    /// Give both tails and the density at this point
    #[cfg_attr(feature = "clap", arg(long, global = true, value_name = "X", allow_hyphen_values = true, help_heading = QUESTION))]
    pub at: Option<Number>,

    /// Give the point with this probability below it
    #[cfg_attr(feature = "clap", arg(long, global = true, value_name = "Q", help_heading = QUESTION))]
    pub quantile: Option<Level>,

    /// Give the point with this probability above it, such as 1e-20
    #[cfg_attr(feature = "clap", arg(long, global = true, value_name = "P", help_heading = QUESTION))]
    pub upper_quantile: Option<Level>,

    /// The seed.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub seed: Seed,
}

/// What [`Dist`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Evaluated {
    /// The law with its parameters, in words.
    pub law: String,
    /// The answer.
    pub value: Value,
}

/// A value of a law.
#[derive(Debug, Clone)]
pub enum Value {
    /// A point, and the tails there, with the density unless the parameters are too extreme for it.
    Tails(f64, LabelledTails, Option<LabelledDensity>),
    /// A point, and the tails there of a sum over tables.
    TailsOfSum(f64, Evaluation),
    /// Which quantile, in words, its value, and how that was obtained.
    Quantile(String, f64, Method),
    /// Which quantile of a sum over tables, in words, and its value.
    QuantileOfSum(String, Quantile),
}

impl Request for Dist {
    type Input = ();
    type Output = Evaluated;

    fn run(&self, (): (), session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(job))
    }
}

impl Dist {
    fn analyse(&self, job: &Job) -> Result<Analysis<Evaluated>> {
        let build = || self.law.build(self.seed, job);
        let quantile = |side: &str, p: f64, tails: Tails| -> Result<_> {
            // `Debug` turns to an exponent for a tiny number.
            let (place, (name, law)) = (format!("the {side}{p:?} quantile"), build()?);
            let value = match law {
                Built::Continuous(law) => {
                    let (point, method) = labelled_inverse(law.as_ref(), tails)?;
                    Value::Quantile(place, point, method)
                }
                Built::Sum(law) => Value::QuantileOfSum(place, law.locate(tails)?),
            };
            Ok((name, value))
        };
        let (law, value) = match (self.at.map(Number::get), self.quantile, self.upper_quantile) {
            (Some(x), None, None) => match build()? {
                (name, Built::Continuous(law)) => (
                    name,
                    Value::Tails(x, law.labelled_tails(x)?, law.labelled_density(x).ok()),
                ),
                (name, Built::Sum(law)) => (name, Value::TailsOfSum(x, law.evaluate(x)?)),
            },
            (None, Some(p), None) => quantile("", p.get(), Tails::from_cdf(p.get())?)?,
            (None, None, Some(p)) => quantile("upper ", p.get(), Tails::from_sf(p.get())?)?,
            _ => return usage("give one of --at, --quantile and --upper-quantile"),
        };
        let mut notes = Notes {
            seed: self.seed.value,
            ..Notes::default()
        };
        notes.warn(match &value {
            Value::Tails(_, LabelledTails { method, .. }, _) | Value::Quantile(.., method) => {
                (*method != Method::Exact).then_some(PAST_EXACT)
            }
            Value::TailsOfSum(_, sum) if sum.relative_standard_error > Some(0.05) => Some(ROUGH),
            Value::TailsOfSum(_, Evaluation { method, .. })
            | Value::QuantileOfSum(_, Quantile { method, .. }) => {
                (*method == Method::Approximate).then_some(ONLY_A_BOUND)
            }
        });
        Ok(Analysis::new(Evaluated { law, value }, notes))
    }
}
