//! `mixloc dist`.

use mixloc_dist::{
    Beta, ChiSquared, Distribution, Evaluation, FisherSnedecor, Gamma, LikelihoodRatio,
    NoncentralBeta, NoncentralF, NoncentralWilks, Quantile, StandardNormal, StudentsT, Tails,
    Wilks,
};
use serde::{Deserialize, Serialize};

use crate::{
    error::{Result, usage},
    notes::{Analysis, Notes},
    options::{Level, Number, Seed, Summing, values::plain},
    request::Request,
    session::{Job, Session},
};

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

    /// Give both tails at this point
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

/// A distribution, with its parameters.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Subcommand))]
#[serde(tag = "name", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Law {
    /// Wilks' U, the law of |E| / |E + H|
    #[cfg_attr(
        feature = "clap",
        command(
            after_help = "Example:\n  mixloc dist wilks --dim 4 --df-hypothesis 3 --df-error 20 --quantile 0.05"
        )
    )]
    Wilks {
        /// The number of variables
        #[cfg_attr(feature = "clap", arg(long, value_name = "P"))]
        dim: u64,
        /// The degrees of freedom of H
        #[cfg_attr(feature = "clap", arg(long, value_name = "H"))]
        df_hypothesis: u64,
        /// The degrees of freedom of E
        #[cfg_attr(feature = "clap", arg(long, value_name = "E"))]
        df_error: u64,
        /// The one eigenvalue of a noncentrality matrix of rank one
        #[cfg_attr(feature = "clap", arg(long, value_name = "L"))]
        noncentrality: Option<f64>,
    },
    /// The null law of -2 ln lambda in `compare`
    #[cfg_attr(
        feature = "clap",
        command(
            after_help = "Example:\n  mixloc dist lrt --groups 20,20,20 --states 31,29 --dim 2 --at 18.3"
        )
    )]
    Lrt {
        /// The size of each group
        #[cfg_attr(
            feature = "clap",
            arg(long, value_name = "N1,N2", required = true, value_delimiter = ',')
        )]
        groups: Vec<u64>,
        /// The total of each state
        #[cfg_attr(
            feature = "clap",
            arg(long, value_name = "M1,M2", required = true, value_delimiter = ',')
        )]
        states: Vec<u64>,
        /// The number of continuous variables
        #[cfg_attr(feature = "clap", arg(long, value_name = "C"))]
        dim: u64,
        /// How to sum over tables.
        #[cfg_attr(feature = "clap", command(flatten))]
        #[serde(flatten)]
        sum: Summing,
    },
    /// The null law of -2 ln lambda in `one-sample`
    #[cfg_attr(
        feature = "clap",
        command(
            after_help = "Example:\n  mixloc dist one-sample --n 15 --probabilities 0.7,0.3 --dim 1 --quantile 0.95"
        )
    )]
    OneSample {
        /// The size of the sample
        #[cfg_attr(feature = "clap", arg(long))]
        n: u64,
        /// The probability of each state
        #[cfg_attr(
            feature = "clap",
            arg(long, value_name = "P1,P2", required = true, value_delimiter = ',')
        )]
        probabilities: Vec<Number>,
        /// The number of continuous variables
        #[cfg_attr(feature = "clap", arg(long, value_name = "C"))]
        dim: u64,
        /// How to sum over tables.
        #[cfg_attr(feature = "clap", command(flatten))]
        #[serde(flatten)]
        sum: Summing,
    },
    /// The F law
    #[cfg_attr(
        feature = "clap",
        command(after_help = "Example:\n  mixloc dist f --df1 3 --df2 5 --at 1e17")
    )]
    F(FDegrees),
    /// The noncentral F law
    #[cfg_attr(
        feature = "clap",
        command(
            after_help = "Example:\n  mixloc dist noncentral-f --df1 3 --df2 40 --noncentrality 5 --at 200"
        )
    )]
    NoncentralF {
        /// The degrees of freedom.
        #[cfg_attr(feature = "clap", command(flatten))]
        #[serde(flatten)]
        df: FDegrees,
        /// The noncentrality, as in R
        #[cfg_attr(feature = "clap", arg(long, value_name = "L"))]
        noncentrality: f64,
    },
    /// The beta law, central or not
    #[cfg_attr(
        feature = "clap",
        command(after_help = "Example:\n  mixloc dist beta --shape1 2 --shape2 30 --at 0.9")
    )]
    Beta {
        /// The first shape
        #[cfg_attr(feature = "clap", arg(long, value_name = "A"))]
        shape1: f64,
        /// The second shape
        #[cfg_attr(feature = "clap", arg(long, value_name = "B"))]
        shape2: f64,
        /// The noncentrality, as in R
        #[cfg_attr(feature = "clap", arg(long, value_name = "L"))]
        noncentrality: Option<f64>,
    },
    /// The gamma law
    #[cfg_attr(
        feature = "clap",
        command(after_help = "Example:\n  mixloc dist gamma --shape 2.5 --scale 3 --quantile 0.5")
    )]
    Gamma {
        /// The shape
        #[cfg_attr(feature = "clap", arg(long, value_name = "K"))]
        shape: f64,
        /// The scale
        #[cfg_attr(feature = "clap", arg(long, value_name = "S", default_value_t = 1.0))]
        scale: f64,
    },
    /// The chi-square law
    #[cfg_attr(
        feature = "clap",
        command(after_help = "Example:\n  mixloc dist chi-squared --df 3 --upper-quantile 0.05")
    )]
    ChiSquared {
        /// The degrees of freedom
        #[cfg_attr(feature = "clap", arg(long))]
        df: f64,
    },
    /// Student's t law
    #[cfg_attr(
        feature = "clap",
        command(after_help = "Example:\n  mixloc dist t --df 12 --at -2.2")
    )]
    T {
        /// The degrees of freedom
        #[cfg_attr(feature = "clap", arg(long))]
        df: f64,
    },
    /// The standard normal law
    #[cfg_attr(
        feature = "clap",
        command(after_help = "Example:\n  mixloc dist normal --at 40")
    )]
    #[default]
    Normal,
}

/// The degrees of freedom of an F law.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct FDegrees {
    /// The numerator's degrees of freedom
    #[cfg_attr(feature = "clap", arg(long, value_name = "D1"))]
    pub df1: f64,
    /// The denominator's degrees of freedom
    #[cfg_attr(feature = "clap", arg(long, value_name = "D2"))]
    pub df2: f64,
}

#[derive(Clone, Copy)]
enum Question {
    At(f64),
    Lower(f64),
    Upper(f64),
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
    /// A point, and the tails there.
    Tails(f64, Tails),
    /// A point, and the tails there of a sum over tables.
    TailsOfSum(f64, Evaluation),
    /// Which quantile, in words, and its value.
    Quantile(String, f64),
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
        let question = match (self.at, self.quantile, self.upper_quantile) {
            (Some(x), None, None) => Question::At(x.get()),
            (None, Some(p), None) => Question::Lower(p.get()),
            (None, None, Some(p)) => Question::Upper(p.get()),
            _ => return usage("give one of --at, --quantile and --upper-quantile"),
        };
        let notes = Notes {
            seed: self.seed.value,
            ..Notes::default()
        };
        Ok(Analysis::new(
            self.law.answer(question, self.seed, job)?,
            notes,
        ))
    }
}

impl Law {
    fn answer(&self, question: Question, seed: Seed, job: &Job) -> Result<Evaluated> {
        match *self {
            Self::Wilks {
                dim,
                df_hypothesis: h,
                df_error: e,
                noncentrality,
            } => {
                let name = format!("Wilks' U with dimension {dim}, on {h} and {e} df");
                match noncentrality {
                    Some(shift) => question.of(
                        &noncentral(&name, shift),
                        &NoncentralWilks::new(dim, h, e, shift)?,
                    ),
                    None => question.of(&name, &Wilks::new(dim, h, e)?),
                }
            }
            Self::Lrt {
                ref groups,
                ref states,
                dim,
                ref sum,
            } => {
                let name = format!("groups of {}, states of {}", listed(groups), listed(states));
                question.of_sum(
                    &name,
                    dim,
                    LikelihoodRatio::multi_sample(groups, states, dim, sum.tables)?,
                    sum,
                    seed,
                    job,
                )
            }
            Self::OneSample {
                n,
                ref probabilities,
                dim,
                ref sum,
            } => {
                let name = format!("{n} rows, state probabilities {}", listed(probabilities));
                question.of_sum(
                    &name,
                    dim,
                    LikelihoodRatio::one_sample(
                        n,
                        &plain(probabilities, Number::get),
                        dim,
                        sum.tables,
                    )?,
                    sum,
                    seed,
                    job,
                )
            }
            Self::F(FDegrees { df1, df2 }) => question.of(
                &format!("F on {df1} and {df2} df"),
                &FisherSnedecor::new(df1, df2)?,
            ),
            Self::NoncentralF {
                df: FDegrees { df1, df2 },
                noncentrality,
            } => {
                let name = noncentral(&format!("F on {df1} and {df2} df"), noncentrality);
                question.of(&name, &NoncentralF::new(df1, df2, noncentrality)?)
            }
            Self::Beta {
                shape1: a,
                shape2: b,
                noncentrality,
            } => {
                let name = format!("Beta with shapes {a} and {b}");
                match noncentrality {
                    Some(shift) => question.of(
                        &noncentral(&name, shift),
                        &NoncentralBeta::new(a, b, shift)?,
                    ),
                    None => question.of(&name, &Beta::new(a, b)?),
                }
            }
            Self::Gamma { shape, scale } => question.of(
                &format!("Gamma with shape {shape} and scale {scale}"),
                &Gamma::new(shape, scale)?,
            ),
            Self::ChiSquared { df } => {
                question.of(&format!("Chi-square on {df} df"), &ChiSquared::new(df)?)
            }
            Self::T { df } => question.of(&format!("Student's t on {df} df"), &StudentsT::new(df)?),
            Self::Normal => question.of("Standard normal", &StandardNormal),
        }
    }
}

impl Question {
    fn of(self, name: &str, law: &dyn Distribution) -> Result<Evaluated> {
        let value = match self {
            Self::At(x) => Value::Tails(x, law.tails(x)?),
            Self::Lower(p) => Value::Quantile(place("", p), law.inverse_cdf(p)?),
            Self::Upper(p) => Value::Quantile(place("upper ", p), law.inverse_sf(p)?),
        };
        Ok(Evaluated {
            law: name.to_owned(),
            value,
        })
    }

    fn of_sum(
        self,
        margins: &str,
        dim: u64,
        law: LikelihoodRatio,
        sum: &Summing,
        seed: Seed,
        job: &Job,
    ) -> Result<Evaluated> {
        let name = &format!(
            "-2 ln lambda for {margins} and {dim} continuous variable(s), over {} tables",
            sum.tables
        );
        let law = law.with_options(sum.options(seed, job));
        let value = match self {
            Self::At(x) => Value::TailsOfSum(x, law.evaluate(x)?),
            Self::Lower(p) => Value::QuantileOfSum(place("", p), law.quantile(p)?),
            Self::Upper(p) => Value::QuantileOfSum(place("upper ", p), law.critical_value(p)?),
        };
        Ok(Evaluated {
            law: name.to_owned(),
            value,
        })
    }
}

fn place(side: &str, p: f64) -> String {
    // `Debug` turns to an exponent for a tiny number.
    format!("the {side}{p:?} quantile")
}

fn noncentral(name: &str, noncentrality: f64) -> String {
    format!("{name}, with noncentrality {noncentrality}")
}

fn listed(values: &[impl ToString]) -> String {
    values
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(",")
}
