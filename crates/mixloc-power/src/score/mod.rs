//! The power of the score test, and of separate tests of each outcome.
//!
//! Both are regressions on the states and groups of some units, which are subjects or the differences
//! within pairs, and both judge their counts by the law of Cochran, Mantel and Haenszel.

mod listed;
mod question;
mod referee;
mod regression;
mod scoring;
mod screen;
mod simulated;
#[cfg(test)]
mod tests;
mod units;

pub(crate) use listed::power as listed_power;
pub(crate) use simulated::power as simulated_power;
