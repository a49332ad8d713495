//! The null law of the mixed-data likelihood ratio: a sum over tables of Wilks tails.

mod cells;
mod curve;
mod enumerate;
mod law;
mod options;
mod problem;
mod results;
mod sample;
mod smooth;
mod solver;
mod transform;

pub use law::LikelihoodRatio;
pub use options::{Algorithm, SumOptions, Tables};
pub use results::{Evaluation, Quantile};
