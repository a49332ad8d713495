//! The populations and sample sizes of a planned study.

mod builder;
mod check;
mod checked;
mod conduct;
mod effect_size;
mod fitting;
mod key;
mod margins;
mod parts;
mod read;
mod write;

pub use builder::DesignBuilder;
pub use checked::Design;
pub use margins::{Margins, Outcome};
pub use parts::Conduct;
pub(crate) use parts::{Factor, MOST_SUBJECTS, Matrix, Population};
