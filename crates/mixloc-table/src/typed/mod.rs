//! Columns whose values have types: those in memory, and those of the binary formats.

pub(crate) mod block;
pub(crate) mod cells;
#[allow(dead_code, reason = "each optional format uses a part of it")]
pub(crate) mod charset;
pub(crate) mod feed;
#[allow(dead_code, reason = "each optional format uses a part of it")]
pub(crate) mod field;
#[allow(dead_code, reason = "each optional format uses a part of it")]
pub(crate) mod guard;
pub(crate) mod memory;
