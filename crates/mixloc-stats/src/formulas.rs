//! The formulas that tests and simulations share, so that a planned power is that of the real test.
//!
//! They take sufficient statistics and check nothing. Those that a simulation calls for each study
//! reuse their room, and allocate nothing.

mod contrasts;
mod counts;
mod distances;
mod lower;
mod wilks;

pub use contrasts::{Pool, spread};
pub use counts::{any_of, ln_binomial_tail, pearson, suits_chi_squared};
pub use distances::{free_parameters, mahalanobis, matusita, morales_weights};
pub use lower::Lower;
pub use wilks::{WilksRatio, ln_wilks};
