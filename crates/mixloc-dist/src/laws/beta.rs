//! The beta law.

use rand::Rng;

use super::noncentral_beta::NoncentralBeta;
use crate::{
    continuous::ContinuousLaw,
    distribution::Distribution,
    error::{Result, argument, positive},
    moments::{Central, Moments},
    numeric::{incomplete_beta::beta_tails, root::Support, split::Split, variates::beta_variate},
    tails::Tails,
};

/// The beta law, with density proportional to `x^(a−1) (1−x)^(b−1)` on `[0, 1]`.
///
/// Its tails come from the continued fraction of DiDonato and Morris (1992,
/// doi:10.1145/131766.131776), and hold for huge and tiny shapes alike.
///
/// ```
/// use mixloc_dist::{Beta, Distribution};
///
/// assert!((Beta::new(1e6, 1e6)?.cdf(0.5)? - 0.5).abs() < 1e-13);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Beta {
    a: f64,
    b: f64,
}

impl Beta {
    /// The law with shapes `a` and `b`.
    ///
    /// # Errors
    /// If a shape is not positive and finite.
    pub fn new(a: f64, b: f64) -> Result<Self> {
        Ok(Self {
            a: positive("the first shape", a)?,
            b: positive("the second shape", b)?,
        })
    }
}

impl Distribution for Beta {
    fn tails(&self, x: f64) -> Result<Tails> {
        beta_tails(self.a, self.b, Split::from_x(argument(x)?))
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Unit.invert(self, tails, self.a / (self.a + self.b))
    }
}

impl ContinuousLaw for Beta {
    fn ln_density(&self, x: f64) -> Result<f64> {
        NoncentralBeta::new(self.a, self.b, 0.0)?.ln_density(x)
    }

    fn moments(&self) -> Result<Moments> {
        Ok(Central::of_beta(self.a, self.b).all())
    }

    fn support(&self) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        beta_variate(self.a, self.b, rng)[0]
    }
}
