//! Opening a source of rows, finding the columns that options name, and scanning them.

mod input;
mod options;
mod ratings;
mod source;

pub(crate) use input::{Field, Input};
pub use mixloc_table::Values;
pub use options::Reading;
pub use source::Source;
