//! The exact law of the generalised Cochran-Mantel-Haenszel statistic, alone or plus a chi-square.

mod hypergeometric;
mod law;
mod listing;
mod moments;
mod sampling;
mod tail;
mod transform;

pub use law::{CochranMantelHaenszel, ScoreTail};
pub use moments::Count;
