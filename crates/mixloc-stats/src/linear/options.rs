//! The choices of a fit.

use mixloc_dist::Progress;

/// What each term is adjusted for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SumsOfSquares {
    /// All terms that do not contain it.
    #[default]
    Type2,
    /// All other terms, in sum-to-zero coding. No cell of a term may be empty.
    Type3,
}

/// The choices of [`fit`](super::fit) and [`Repeated::fit`](super::Repeated::fit).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// What each term is adjusted for.
    pub sums_of_squares: SumsOfSquares,
    /// The intervals have confidence `1 - alpha`; 0.05 by default.
    pub alpha: f64,
    /// Whether to test each pair of levels of each factor.
    pub pairwise: bool,
    /// Told how far the fit is.
    pub progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            sums_of_squares: SumsOfSquares::default(),
            alpha: 0.05,
            pairwise: false,
            progress: Progress::default(),
        }
    }
}
