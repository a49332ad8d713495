//! Charts that test each subgroup against a baseline, and what all charts report.
//!
//! [`chart`](crate::chart()) tests subgroups against a standard that is given.

mod baseline;
pub(crate) mod cause;
mod laws;
pub(crate) mod options;
pub(crate) mod results;
mod screening;
mod two_sample;

pub use baseline::against_baseline;
pub use cause::Cause;
pub use results::Reference;
pub use screening::screen;
