//! The permutation moments of Pillai's trace, which need no resampling.

mod curves;
mod invariants;
mod leverage;
pub(crate) mod pass;
pub(crate) mod trace;
