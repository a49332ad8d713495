#![doc = include_str!("../README.md")]

mod basis;
mod classes;
mod columns;
mod design;
mod determinant;
mod engine;
mod family;
mod fit;
mod histogram;
mod layout;
mod listing;
mod max_t;
mod mixed;
mod model;
mod moments;
mod notes;
mod options;
mod outcome;
mod pillai;
#[cfg(test)]
mod portable;
mod refusal;
mod shuffle;
mod sieve;
mod tiles;
mod uniform;
mod variable;

pub use columns::Columns;
pub use design::Design;
pub use histogram::Histogram;
pub use max_t::max_t;
pub use mixed::likelihood_ratio;
pub use mixloc_dist::Progress;
pub use mixloc_stats::{Error, Method, PValue, Result, Summary, Warning};
pub use moments::{MomentPass, Moments};
pub use options::{Alternative, DEFAULT_PERMUTATIONS, Options};
pub use outcome::{Kind, PermutationTest, VariableTest};
pub use pillai::pillai;
