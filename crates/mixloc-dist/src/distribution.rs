//! What every law offers.

use crate::{error::Result, tails::Tails};

/// A law on the real line, with both tails, their logs and their inverses.
///
/// Every method fails on NaN, on a probability outside `[0, 1]`, and when an iteration does not
/// converge. A point outside the support is no error: one of its tails is 0.
pub trait Distribution {
    /// Both tails at `x`.
    fn tails(&self, x: f64) -> Result<Tails>;

    /// The point with the given tails. With [`Tails::from_ln_sf`] it reaches below 1e-308.
    fn inverse(&self, tails: Tails) -> Result<f64>;

    /// The probability below `x`.
    fn cdf(&self, x: f64) -> Result<f64> {
        self.tails(x).map(Tails::cdf)
    }

    /// The probability above `x`.
    fn sf(&self, x: f64) -> Result<f64> {
        self.tails(x).map(Tails::sf)
    }

    /// The natural logarithm of the probability below `x`.
    fn ln_cdf(&self, x: f64) -> Result<f64> {
        self.tails(x).map(Tails::ln_cdf)
    }

    /// The natural logarithm of the probability above `x`.
    fn ln_sf(&self, x: f64) -> Result<f64> {
        self.tails(x).map(Tails::ln_sf)
    }

    /// The point with probability `p` below it: the quantile.
    fn inverse_cdf(&self, p: f64) -> Result<f64> {
        self.inverse(Tails::from_cdf(p)?)
    }

    /// The point with probability `p` above it: the critical value.
    fn inverse_sf(&self, p: f64) -> Result<f64> {
        self.inverse(Tails::from_sf(p)?)
    }
}
