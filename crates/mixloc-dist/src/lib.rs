#![doc = include_str!("../README.md")]

mod distribution;
mod error;
mod g_squared;
mod laws;
mod method;
mod numeric;
mod progress;
mod seed;
pub mod strata;
mod sum;
mod tails;

pub use distribution::Distribution;
pub use error::{Error, Result};
pub use g_squared::{g_squared, g_squared_of_fit};
pub use laws::{
    Beta, ChiSquared, FisherSnedecor, Gamma, NoncentralBeta, NoncentralF, NoncentralWilks,
    StandardNormal, StudentsT, WeightedChiSquared, Wilks,
};
pub use method::Method;
pub use progress::Progress;
pub use seed::{DEFAULT_SEED, stream_seed};
pub use sum::{Algorithm, Evaluation, LikelihoodRatio, Quantile, SumOptions, Tables};
pub use tails::Tails;
