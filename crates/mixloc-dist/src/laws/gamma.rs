//! The gamma law.

use crate::{
    Distribution, Result, Tails,
    error::{argument, positive},
    numeric::{incomplete_gamma::gamma_tails, root::Support},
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
