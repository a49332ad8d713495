#![doc = include_str!("../README.md")]

mod cholesky;
mod error;
mod kernels;
mod scatter;
mod spectrum;
mod summary;
mod support;

pub use cholesky::{Cholesky, Dependence};
pub use error::{Error, Result};
pub use scatter::Scatter;
pub use spectrum::Spectrum;
pub use summary::Summary;
