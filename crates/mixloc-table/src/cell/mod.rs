//! What the text of one cell means: a number, a label or a missing value.

pub(crate) mod calendar;
pub(crate) mod decimals;
pub(crate) mod label;
pub(crate) mod missing;
pub(crate) mod number;
pub(crate) mod style;
pub(crate) mod text;
pub(crate) mod unit;
pub(crate) mod words;
