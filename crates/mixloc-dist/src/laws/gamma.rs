//! The gamma law.

use rand::Rng;

use crate::{
    continuous::{ContinuousLaw, ln_density_at_end},
    distribution::Distribution,
    error::{Result, argument, positive},
    moments::{Central, Moments},
    numeric::{
        incomplete_gamma::gamma_tails, root::Support, stirling::ln_poisson,
        variates::ln_gamma_variate,
    },
    tails::Tails,
};

/// The gamma law, with density proportional to `x^(shape−1) exp(−x / scale)` for `x > 0`.
///
/// ```
/// use mixloc_dist::{Distribution, Gamma};
///
/// // Shape 1 is the exponential law.
/// assert!((Gamma::new(1.0, 2.0)?.ln_sf(10.0)? + 5.0).abs() < 1e-13);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gamma {
    pub(super) shape: f64,
    pub(super) scale: f64,
}

impl Gamma {
    /// The law with mean `shape * scale`.
    ///
    /// # Errors
    /// If a parameter is not positive and finite.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        Ok(Self {
            shape: positive("the shape", shape)?,
            scale: positive("the scale", scale)?,
        })
    }
}

impl Distribution for Gamma {
    fn tails(&self, x: f64) -> Result<Tails> {
        gamma_tails(self.shape, argument(x)? / self.scale)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Positive.invert(self, tails, self.shape * self.scale)
    }
}

impl ContinuousLaw for Gamma {
    fn ln_density(&self, x: f64) -> Result<f64> {
        let (shape, y) = (self.shape, argument(x)? / self.scale);
        Ok(if x < 0.0 || y == f64::INFINITY {
            f64::NEG_INFINITY
        } else if x == 0.0 {
            ln_density_at_end(shape - 1.0).unwrap_or(-self.scale.ln())
        } else if y < f64::MIN_POSITIVE {
            shape * (x.ln() - self.scale.ln()) - special::Gamma::ln_gamma(shape).0 - x.ln()
        } else {
            ln_poisson(shape, y) + shape.ln() - x.ln()
        })
    }

    fn moments(&self) -> Result<Moments> {
        let moments = Central::of_gamma(self.shape);
        Ok(Moments {
            skewness: moments.all().skewness,
            ..moments.affine(0.0, self.scale).all()
        })
    }

    fn support(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        self.scale * ln_gamma_variate(self.shape, rng).exp()
    }
}
