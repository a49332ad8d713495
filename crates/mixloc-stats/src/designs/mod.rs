//! Comparisons for real studies: strata, covariates, pairs and main effects, and each outcome's effect.
//!
//! These methods are our extensions of de Leon and Zhu's (2008) test, not the paper's.
//!
//! ```
//! use mixloc_stats::designs::{DesignOptions, Study, compare};
//!
//! // Six matched pairs, in each of which only the treated subject is cured: McNemar's exact test.
//! let groups: Vec<usize> = (0..12).map(|row| row % 2).collect();
//! let pairs: Vec<usize> = (0..12).map(|row| row / 2).collect();
//! let study = Study::new(&["control", "treated"], &groups)?
//!     .with_strata("pair", &pairs)?
//!     .with_categorical("cured", &["no", "yes"], &groups)?;
//! let result = compare(&study, &DesignOptions::default())?;
//! assert!((result.p_value.value - 2.0 / 64.0).abs() < 1e-12);
//! # Ok::<(), mixloc_stats::Error>(())
//! ```

mod canonical;
mod comparison;
mod confounding;
mod diagnostics;
mod follow_up;
mod hotelling;
mod joint;
mod layout;
mod likelihood_ratio;
mod options;
mod outcomes;
mod projection;
mod responses;
mod score;
mod study;

pub use canonical::Canonical;
pub use comparison::{AdjustedComparison, compare, fit_seconds, p_value};
pub use confounding::check_design;
pub use hotelling::hotelling;
pub use joint::{Form, NullLaw};
pub use options::{DesignOptions, Effects};
pub use outcomes::{Difference, GroupSummary, Measure, OutcomeSummary, Outcomes, Ratio};
pub use score::chi_squared_point;
pub use study::{Factor, Study};
