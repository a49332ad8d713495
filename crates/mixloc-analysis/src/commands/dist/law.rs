//! The laws by name, with their parameters.

use serde::{Deserialize, Serialize};

use crate::options::{Number, Summing};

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
    /// Roy's largest root, the largest eigenvalue of inv(E) H
    #[cfg_attr(
        feature = "clap",
        command(
            after_help = "Example:\n  mixloc dist roy --dim 4 --df-hypothesis 3 --df-error 20 --at 1.5"
        )
    )]
    Roy(WishartDegrees),
    /// Pillai's trace, that of inv(E + H) H
    #[cfg_attr(
        feature = "clap",
        command(
            after_help = "Example:\n  mixloc dist pillai --dim 4 --df-hypothesis 3 --df-error 20 --at 0.9"
        )
    )]
    Pillai(WishartDegrees),
    /// The Hotelling-Lawley trace, that of inv(E) H
    #[cfg_attr(
        feature = "clap",
        command(
            after_help = "Example:\n  mixloc dist hotelling-lawley --dim 4 --df-hypothesis 3 --df-error 20 --upper-quantile 0.05"
        )
    )]
    HotellingLawley(WishartDegrees),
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
        #[serde(default = "unit_scale")]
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

fn unit_scale() -> f64 {
    1.0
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

/// The sizes of the hypothesis and error matrices of a multivariate test.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
pub struct WishartDegrees {
    /// The number of variables
    #[cfg_attr(feature = "clap", arg(long, value_name = "P"))]
    pub dim: u64,
    /// The degrees of freedom of H
    #[cfg_attr(feature = "clap", arg(long, value_name = "H"))]
    pub df_hypothesis: u64,
    /// The degrees of freedom of E
    #[cfg_attr(feature = "clap", arg(long, value_name = "E"))]
    pub df_error: u64,
}
