#![doc = include_str!("../README.md")]

mod arrangements;
mod counting;
mod data;
mod design;
mod gaps;
mod histogram;
mod kernels;
mod moments;
mod notes;
mod options;
mod refusal;
mod results;
mod statistics;

pub use data::columns::Columns;
pub use design::{Design, sign_flips::SignFlips};
pub use gaps::filled::Filled;
pub use histogram::Histogram;
pub use mixloc_dist::Progress;
pub use mixloc_stats::{Error, Method, PValue, Result, Summary, Warning};
pub use moments::{pass::MomentPass, trace::Moments};
pub use options::{Alternative, DEFAULT_PERMUTATIONS, Options};
pub use results::{FReference, Kind, PermutationTest, VariableTest};
pub use statistics::{
    likelihood_ratio::likelihood_ratio, max_t::max_t, obrien_sum::obrien_sum, pillai::pillai,
    studentised::studentised,
};
