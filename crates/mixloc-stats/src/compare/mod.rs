//! De Leon and Zhu's likelihood ratio test for mixed data.

mod alternatives;
mod follow_up;
mod model;
mod options;
mod pairwise;
mod study;
mod test;

pub use alternatives::{Alternatives, Distance, alternatives};
pub use follow_up::{FollowUp, Subject};
pub(crate) use follow_up::{adjust_follow_ups, share_tests};
pub use model::{EffectSize, Model};
pub use options::CompareOptions;
pub(crate) use pairwise::pairs_of_groups;
pub use pairwise::{Pair, PairTest};
pub(crate) use test::sum_warnings;
pub use test::{Comparison, compare, compare_statistic};
