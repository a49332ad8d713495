//! What the text of one cell means: a number, a label or a missing value.

pub(crate) mod missing;
pub(crate) mod number;
pub(crate) mod style;
pub(crate) mod text;
