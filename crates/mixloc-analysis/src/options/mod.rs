//! The options that several commands share, and the kinds of value that they take.

pub(crate) mod adjustment;
pub(crate) mod choice;
pub(crate) mod common;
pub(crate) mod design;
pub(crate) mod means;
pub(crate) mod standard;
pub(crate) mod sum;
pub(crate) mod values;

pub use adjustment::{Adjustment, Missing};
pub use common::{Common, Seed};
pub use design::*;
pub use means::Means;
pub use standard::Standards;
pub use sum::Summing;
pub use values::{Count, Level, Number, Seconds};
