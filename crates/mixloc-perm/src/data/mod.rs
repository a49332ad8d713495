//! The columns and labels that a test is given, and their preparation.

pub(crate) mod classes;
pub(crate) mod columns;
pub(crate) mod whitened;
