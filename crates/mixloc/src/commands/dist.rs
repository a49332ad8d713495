//! `mixloc dist`.

use clap::{Args, Subcommand};
use mixloc_dist::{
    Beta, ChiSquared, Distribution, FisherSnedecor, Gamma, LikelihoodRatio, NoncentralBeta,
    NoncentralF, NoncentralWilks, StandardNormal, StudentsT, Wilks,
};
use mixloc_report::Report;

use crate::{
    failure::{Result, usage},
    flags::{self, OutputFlags, SumFlags},
};

const QUESTION: &str = "What to compute (give one)";

/// Tail probabilities and quantiles of a distribution, accurate far into both tails
#[derive(Args)]
#[command(
    subcommand_value_name = "LAW",
    subcommand_help_heading = "Laws",
    after_help = "\
Examples:
  mixloc dist wilks --dim 4 --df-hypothesis 3 --df-error 20 --at 0.3
  mixloc dist lrt --groups 20,20,20 --states 31,29 --dim 2 --quantile 0.95
  mixloc dist noncentral-f --df1 3 --df2 40 --noncentrality 5 --at 200"
)]
pub(crate) struct Dist {
    #[command(subcommand)]
    law: Law,

    /// Give both tails at this point
    #[arg(long, global = true, value_name = "X", allow_hyphen_values = true, value_parser = flags::number, help_heading = QUESTION)]
    at: Option<f64>,

    /// Give the point with this probability below it
    #[arg(long, global = true, value_name = "Q", value_parser = flags::level, help_heading = QUESTION)]
    quantile: Option<f64>,

    /// Give the point with this probability above it, such as 1e-20
    #[arg(long, global = true, value_name = "P", value_parser = flags::level, help_heading = QUESTION)]
    upper_quantile: Option<f64>,

    #[command(flatten)]
    output: OutputFlags,
}

#[derive(Subcommand)]
enum Law {
    /// Wilks' U, the law of |E| / |E + H|
    #[command(
        after_help = "Example:\n  mixloc dist wilks --dim 4 --df-hypothesis 3 --df-error 20 --quantile 0.05"
    )]
    Wilks {
        /// The number of variables
        #[arg(long, value_name = "P")]
        dim: u64,
        /// The degrees of freedom of H
        #[arg(long, value_name = "H")]
        df_hypothesis: u64,
        /// The degrees of freedom of E
        #[arg(long, value_name = "E")]
        df_error: u64,
        /// The one eigenvalue of a noncentrality matrix of rank one
        #[arg(long, value_name = "L")]
        noncentrality: Option<f64>,
    },
    /// The null law of -2 ln lambda in `compare`
    #[command(
        after_help = "Example:\n  mixloc dist lrt --groups 20,20,20 --states 31,29 --dim 2 --at 18.3"
    )]
    Lrt {
        /// The size of each group
        #[arg(long, value_name = "N1,N2", required = true, value_delimiter = ',')]
        groups: Vec<u64>,
        /// The total of each state
        #[arg(long, value_name = "M1,M2", required = true, value_delimiter = ',')]
        states: Vec<u64>,
        /// The number of continuous variables
        #[arg(long, value_name = "C")]
        dim: u64,
        #[command(flatten)]
        sum: SumFlags,
    },
    /// The null law of -2 ln lambda in `one-sample`
    #[command(
        after_help = "Example:\n  mixloc dist one-sample --n 15 --probabilities 0.7,0.3 --dim 1 --quantile 0.95"
    )]
    OneSample {
        /// The size of the sample
        #[arg(long)]
        n: u64,
        /// The probability of each state
        #[arg(long, value_name = "P1,P2", required = true, value_delimiter = ',', value_parser = flags::number)]
        probabilities: Vec<f64>,
        /// The number of continuous variables
        #[arg(long, value_name = "C")]
        dim: u64,
        #[command(flatten)]
        sum: SumFlags,
    },
    /// The F law
    #[command(after_help = "Example:\n  mixloc dist f --df1 3 --df2 5 --at 1e17")]
    F(FFlags),
    /// The noncentral F law
    #[command(
        after_help = "Example:\n  mixloc dist noncentral-f --df1 3 --df2 40 --noncentrality 5 --at 200"
    )]
    NoncentralF {
        #[command(flatten)]
        df: FFlags,
        /// The noncentrality, as in R
        #[arg(long, value_name = "L")]
        noncentrality: f64,
    },
    /// The beta law, central or not
    #[command(after_help = "Example:\n  mixloc dist beta --shape1 2 --shape2 30 --at 0.9")]
    Beta {
        /// The first shape
        #[arg(long, value_name = "A")]
        shape1: f64,
        /// The second shape
        #[arg(long, value_name = "B")]
        shape2: f64,
        /// The noncentrality, as in R
        #[arg(long, value_name = "L")]
        noncentrality: Option<f64>,
    },
    /// The gamma law
    #[command(after_help = "Example:\n  mixloc dist gamma --shape 2.5 --scale 3 --quantile 0.5")]
    Gamma {
        /// The shape
        #[arg(long, value_name = "K")]
        shape: f64,
        /// The scale
        #[arg(long, value_name = "S", default_value_t = 1.0)]
        scale: f64,
    },
    /// The chi-square law
    #[command(after_help = "Example:\n  mixloc dist chi-squared --df 3 --upper-quantile 0.05")]
    ChiSquared {
        /// The degrees of freedom
        #[arg(long)]
        df: f64,
    },
    /// Student's t law
    #[command(after_help = "Example:\n  mixloc dist t --df 12 --at -2.2")]
    T {
        /// The degrees of freedom
        #[arg(long)]
        df: f64,
    },
    /// The standard normal law
    #[command(after_help = "Example:\n  mixloc dist normal --at 40")]
    Normal,
}

#[derive(Args)]
struct FFlags {
    /// The numerator's degrees of freedom
    #[arg(long, value_name = "D1")]
    df1: f64,
    /// The denominator's degrees of freedom
    #[arg(long, value_name = "D2")]
    df2: f64,
}

#[derive(Clone, Copy)]
enum Question {
    At(f64),
    Lower(f64),
    Upper(f64),
}

impl Dist {
    pub(super) fn run(self) -> Result<()> {
        let question = match (self.at, self.quantile, self.upper_quantile) {
            (Some(x), None, None) => Question::At(x),
            (None, Some(p), None) => Question::Lower(p),
            (None, None, Some(p)) => Question::Upper(p),
            _ => return usage("give one of --at, --quantile and --upper-quantile"),
        };
        self.output.check(&[])?;
        self.output
            .show(&self.law.answer(question, self.output.seed)?, &[])
    }
}

impl Law {
    fn answer(&self, question: Question, seed: u64) -> Result<Report<'static>> {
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
                    LikelihoodRatio::one_sample(n, probabilities, dim, sum.tables)?,
                    sum,
                    seed,
                )
            }
            Self::F(FFlags { df1, df2 }) => question.of(
                &format!("F on {df1} and {df2} df"),
                &FisherSnedecor::new(df1, df2)?,
            ),
            Self::NoncentralF {
                df: FFlags { df1, df2 },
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
    fn of(self, name: &str, law: &dyn Distribution) -> Result<Report<'static>> {
        Ok(match self {
            Self::At(x) => Report::tails(name, x, law.tails(x)?),
            Self::Lower(p) => Report::quantile(name, &place("", p), law.inverse_cdf(p)?),
            Self::Upper(p) => Report::quantile(name, &place("upper ", p), law.inverse_sf(p)?),
        })
    }

    fn of_sum(
        self,
        margins: &str,
        dim: u64,
        law: LikelihoodRatio,
        sum: &SumFlags,
        seed: u64,
    ) -> Result<Report<'static>> {
        let name = &format!(
            "-2 ln lambda for {margins} and {dim} continuous variable(s), over {} tables",
            sum.tables
        );
        let law = law.with_options(sum.options(seed));
        Ok(match self {
            Self::At(x) => Report::tails_of_sum(name, x, &law.evaluate(x)?, seed),
            Self::Lower(p) => Report::quantile_of_sum(name, &place("", p), &law.quantile(p)?, seed),
            Self::Upper(p) => {
                Report::quantile_of_sum(name, &place("upper ", p), &law.critical_value(p)?, seed)
            }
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
