//! What the caller may choose.

use std::fmt;

use mixloc_dist::{SumOptions, Tables};

/// Which differences between groups a test looks for. Displays as `full` or `main`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Effects {
    /// In the share of each state, and in the means within each state.
    #[default]
    Full,
    /// In each outcome's own shares or mean. With many categorical outcomes it has far more power.
    Main,
}

impl fmt::Display for Effects {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Full => "full",
            Self::Main => "main",
        })
    }
}

/// Options for the tests of a [`Study`](super::Study). Start from the default and set fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DesignOptions {
    /// The differences to look for; `full` by default.
    pub effects: Effects,
    /// The reference set of the likelihood ratio; `all` by default.
    pub tables: Tables,
    /// How to sum over tables.
    pub sum: SumOptions,
    /// One minus the confidence of the intervals; 0.05 by default.
    pub alpha: f64,
    /// Whether to test each pair of groups too; off by default.
    pub pairwise: bool,
    /// Whether each outcome's interval lets each group have its own variance; off by default.
    pub unequal: bool,
}

impl Default for DesignOptions {
    fn default() -> Self {
        Self {
            effects: Effects::Full,
            tables: Tables::All,
            sum: SumOptions::default(),
            alpha: 0.05,
            pairwise: false,
            unequal: false,
        }
    }
}
