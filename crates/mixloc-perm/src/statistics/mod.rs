//! The tests, one statistic to a module.

mod conclusion;
mod correlations;
mod design_sums;
pub(crate) mod likelihood_ratio;
mod masked_trace;
pub(crate) mod max_t;
pub(crate) mod obrien_sum;
mod partial_trace;
pub(crate) mod pillai;
#[cfg(test)]
mod same_bits;
pub(crate) mod studentised;
