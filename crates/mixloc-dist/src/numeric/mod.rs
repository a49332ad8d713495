//! Special functions and solvers. The published crates lose the far tails, so these are our own;
//! `tests/laws/borrowed.rs` shows where.

pub(crate) mod contour;
pub(crate) mod gamma_ratio;
pub(crate) mod incomplete_beta;
pub(crate) mod incomplete_gamma;
pub(crate) mod legendre;
pub(crate) mod log_sum;
pub(crate) mod mixture;
pub(crate) mod pfaffian;
pub(crate) mod root;
pub(crate) mod split;
pub(crate) mod stirling;
pub(crate) mod variates;

mod fraction;
