//! What a sum over tables returns.

use super::options::Algorithm;
use crate::{method::Method, tails::Tails};

/// The tails of a [`LikelihoodRatio`](super::LikelihoodRatio) at one point, and how they were got.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// `P(X < x)` and the p-value `P(X ≥ x)`.
    pub tails: Tails,
    /// `Exact` or `Sampled`, with one exception. A table can be both too large for an exact sum and
    /// too extreme for the draws that the time budget allows. The
    /// p-value is then an upper bound, and `Approximate`.
    pub method: Method,
    /// The algorithm that was used.
    pub algorithm: Algorithm,
    /// For an exact result, the estimated relative error of the p-value.
    pub relative_error: Option<f64>,
    /// For a sampled result, the standard error of either tail.
    pub standard_error: Option<f64>,
    /// For a sampled result, the standard error over the p-value, which does not underflow.
    pub relative_standard_error: Option<f64>,
}

impl Evaluation {
    pub(super) fn exact(tails: Tails, algorithm: Algorithm, relative_error: f64) -> Self {
        Self {
            tails,
            method: Method::Exact,
            algorithm,
            relative_error: Some(relative_error),
            standard_error: None,
            relative_standard_error: None,
        }
    }

    /// An estimate with its relative standard error or, with none, an upper bound.
    pub(super) fn drawn(tails: Tails, error: Option<f64>) -> Self {
        Self {
            tails,
            method: error.map_or(Method::Approximate, |_| Method::Sampled),
            algorithm: Algorithm::Sample,
            relative_error: None,
            standard_error: error.map(|error| error * tails.sf()),
            relative_standard_error: error,
        }
    }

    /// The relative error of the p-value, of whichever kind it has.
    pub(super) fn error(&self) -> f64 {
        self.relative_error
            .or(self.relative_standard_error)
            .unwrap_or(f64::INFINITY)
    }

    /// The relative error of the smaller tail.
    pub(super) fn small_tail_error(&self) -> f64 {
        match self.algorithm {
            // A listing sums each tail on its own.
            Algorithm::Enumerate => self.error(),
            _ => self.error() * (-self.tails.log_odds()).exp().max(1.0),
        }
    }
}

/// A quantile of a [`LikelihoodRatio`](super::LikelihoodRatio), and how it was got.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quantile {
    /// The value of the statistic.
    pub value: f64,
    /// Whether the tails that placed it are exact.
    pub method: Method,
    /// The algorithm that gave those tails.
    pub algorithm: Algorithm,
}
