//! What the rows are rearranged against, and what is taken out of them first.

mod freedman_lane;
mod linear_model;
mod nuisance;
pub(crate) mod sign_flips;
mod study;

pub use study::Design;
