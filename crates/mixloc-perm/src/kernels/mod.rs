//! The arithmetic that is done for every arrangement.

pub(crate) mod determinant;
pub(crate) mod row_sums;
pub(crate) mod small_matrices;
pub(crate) mod subset_sums;
