//! The chi-square law.

use rand::Rng;

use super::gamma::Gamma;
use crate::{
    continuous::ContinuousLaw,
    distribution::Distribution,
    error::{Result, positive},
    moments::Moments,
    tails::Tails,
};

/// The chi-square law: the sum of `df` squared standard normal variables, or Gamma(df/2, 2).
///
/// ```
/// use mixloc_dist::{ChiSquared, Distribution};
///
/// assert!((ChiSquared::new(1.0)?.inverse_sf(0.05)? - 3.841458820694124).abs() < 1e-12);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ChiSquared(Gamma);

impl ChiSquared {
    /// The law with `df` degrees of freedom, which need not be whole.
    ///
    /// # Errors
    /// If `df` is not positive and finite.
    pub fn new(df: f64) -> Result<Self> {
        Ok(Self(Gamma {
            shape: 0.5 * positive("df", df)?,
            scale: 2.0,
        }))
    }
}

impl Distribution for ChiSquared {
    fn tails(&self, x: f64) -> Result<Tails> {
        self.0.tails(x)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        self.0.inverse(tails)
    }
}

impl ContinuousLaw for ChiSquared {
    fn ln_density(&self, x: f64) -> Result<f64> {
        self.0.ln_density(x)
    }

    fn moments(&self) -> Result<Moments> {
        self.0.moments()
    }

    fn support(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        self.0.draw(rng)
    }
}
