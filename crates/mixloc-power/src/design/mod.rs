//! The populations and sample sizes of a planned study.

mod builder;
mod check;
mod checked;
mod key;
mod parts;
mod read;
mod write;

pub use builder::DesignBuilder;
pub use checked::Design;
pub(crate) use parts::{MOST_SUBJECTS, Population};
