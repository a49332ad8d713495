//! Delimited text: its dialects, and cutting it into chunks, rows and fields.

pub(crate) mod chunks;
pub(crate) mod dialect;
pub(crate) mod fill_down;
pub(crate) mod regular;
pub(crate) mod split;
pub(crate) mod stops;
