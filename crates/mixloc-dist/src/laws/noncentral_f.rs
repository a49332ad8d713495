//! The noncentral F law.

use super::NoncentralBeta;
use crate::{
    Distribution, Result, Tails,
    error::{self, argument, positive},
    numeric::{root::Support, split::Split},
};

/// The noncentral F law: an F ratio whose numerator is a noncentral chi-square.
///
/// The noncentrality is the sum of the squared standardised means, as in R and SciPy. Both tails
/// keep a relative error below 1e-11; see [`NoncentralBeta`] for the method.
///
/// ```
/// use mixloc_dist::{Distribution, NoncentralF};
///
/// let tail = NoncentralF::new(3.0, 40.0, 5.0)?.sf(200.0)?;
/// assert!((tail / 4.8593961674e-20 - 1.0).abs() < 1e-10);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NoncentralF(NoncentralBeta);

impl NoncentralF {
    /// The law with `df1` degrees of freedom above and `df2` below; they need not be whole.
    ///
    /// # Errors
    /// If either is not positive and finite, or the noncentrality is outside `[0, 1e12]`.
    pub fn new(df1: f64, df2: f64, noncentrality: f64) -> Result<Self> {
        Ok(Self(NoncentralBeta {
            a: 0.5 * positive("df1", df1)?,
            b: 0.5 * positive("df2", df2)?,
            rate: 0.5 * error::noncentrality(noncentrality)?,
        }))
    }

    #[inline]
    fn on_unit_interval(&self, x: f64) -> Result<Split> {
        Ok(Split::from_odds([
            argument(x)?.max(0.0),
            self.0.a / self.0.b,
        ]))
    }
}

impl Distribution for NoncentralF {
    fn tails(&self, x: f64) -> Result<Tails> {
        self.0.tails_at(self.on_unit_interval(x)?)
    }

    fn sf(&self, x: f64) -> Result<f64> {
        self.0.sf_at(self.on_unit_interval(x)?)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Positive.invert(self, tails, 1.0 + self.0.rate / self.0.a)
    }
}
