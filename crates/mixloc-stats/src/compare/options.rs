//! What the caller may choose.

use mixloc_dist::{SumOptions, Tables};

/// Options for [`compare`](crate::compare()).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The reference set; `all` by default.
    pub tables: Tables,
    /// How to sum over the tables.
    pub sum: SumOptions,
    /// One minus the confidence of the intervals; 0.05 by default.
    pub alpha: f64,
    /// Whether to test each pair of groups too; off by default.
    pub pairwise: bool,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            tables: Tables::All,
            sum: SumOptions::default(),
            alpha: 0.05,
            pairwise: false,
        }
    }
}
