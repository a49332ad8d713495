//! What changed, and by how much: each outcome's own effect.

mod all;
mod means;
mod results;
mod shares;

pub use all::Outcomes;
pub use results::{Difference, GroupSummary, Measure, OutcomeSummary, Ratio};
