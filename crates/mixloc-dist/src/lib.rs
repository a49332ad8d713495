#![doc = include_str!("../README.md")]

mod account;
mod continuous;
mod distribution;
mod error;
mod g_squared;
mod laws;
mod method;
mod moments;
mod numeric;
mod progress;
mod roots;
mod seed;
pub mod strata;
mod sum;
mod tails;

pub use continuous::{ContinuousLaw, LabelledDensity};
pub use distribution::Distribution;
pub use error::{Error, Result};
pub use g_squared::{g_squared, g_squared_of_fit};
pub use laws::{
    Beta, ChiSquared, FisherSnedecor, Gamma, GridPoint, HotellingLawley, NoncentralBeta,
    NoncentralF, NoncentralWilks, Pillai, Roy, StandardNormal, StudentsT, WeightedChiSquared,
    Wilks, WilksGrid,
};
pub use method::Method;
pub use moments::Moments;
pub use progress::Progress;
pub use seed::{DEFAULT_SEED, stream_seed};
pub use sum::{Algorithm, Evaluation, LikelihoodRatio, Quantile, SumOptions, Tables};
pub use tails::{LabelledTails, Tails};
