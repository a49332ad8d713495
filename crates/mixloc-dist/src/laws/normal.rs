//! The standard normal law.

use std::f64::consts::TAU;

use rand::{Rng, RngExt};

use super::students_t::symmetric_tails;
use crate::{
    continuous::ContinuousLaw,
    distribution::Distribution,
    error::{Result, argument},
    moments::{Central, Moments},
    numeric::{incomplete_gamma::gamma_tails, root::Support},
    tails::Tails,
};

/// The normal law with mean 0 and variance 1.
///
/// ```
/// use mixloc_dist::{Distribution, StandardNormal};
///
/// assert!((StandardNormal.inverse_sf(0.025)? - 1.959963984540054).abs() < 1e-13);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct StandardNormal;

impl Distribution for StandardNormal {
    fn tails(&self, x: f64) -> Result<Tails> {
        Ok(symmetric_tails(
            x,
            gamma_tails(0.5, 0.5 * argument(x)? * x)?,
        ))
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Real.invert(self, tails, 0.0)
    }
}

impl ContinuousLaw for StandardNormal {
    fn ln_density(&self, x: f64) -> Result<f64> {
        Ok(-0.5 * (argument(x)? * x + TAU.ln()))
    }

    fn moments(&self) -> Result<Moments> {
        Ok(Central([0.0, 1.0, 0.0]).all())
    }

    fn support(&self) -> [f64; 2] {
        [f64::NEG_INFINITY, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        rng.sample(rand_distr::StandardNormal)
    }
}
