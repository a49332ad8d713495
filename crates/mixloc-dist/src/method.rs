//! The label that every probability carries.

use std::fmt;

/// How a probability was obtained. Displays as `exact`, `approximate` or `sampled`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// From the true finite-sample law, up to numerical error.
    Exact,
    /// From a limiting or fitted law.
    Approximate,
    /// A Monte Carlo estimate, which has a standard error.
    Sampled,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Approximate => "approximate",
            Self::Sampled => "sampled",
        })
    }
}
