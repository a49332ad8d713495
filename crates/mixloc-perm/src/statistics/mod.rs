//! The tests, one statistic to a module.

mod conclusion;
mod correlations;
pub(crate) mod likelihood_ratio;
pub(crate) mod max_t;
pub(crate) mod pillai;
#[cfg(test)]
mod same_bits;
