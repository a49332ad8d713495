//! The report of a permutation or bootstrap test.

mod counts;
mod test;
mod variables;

pub(super) use counts::{aside, histogram, nested_json, reference, tally};
pub(crate) use test::report;
