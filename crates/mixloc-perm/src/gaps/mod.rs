//! Missing values, filled from the other columns and without the groups.

mod em;
pub(crate) mod filled;
mod patterns;
