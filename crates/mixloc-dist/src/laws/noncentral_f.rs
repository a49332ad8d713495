//! The noncentral F law.

use rand::Rng;

use super::noncentral_beta::NoncentralBeta;
use crate::{
    continuous::{ContinuousLaw, ln_density_at_end},
    distribution::Distribution,
    error::{self, Result, argument, positive},
    moments::{Central, Moments},
    numeric::{
        root::Support,
        split::Split,
        variates::{ln_beta_odds, poisson_variate},
    },
    tails::Tails,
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

impl ContinuousLaw for NoncentralF {
    fn ln_density(&self, x: f64) -> Result<f64> {
        let at = self.on_unit_interval(x)?;
        Ok(match x {
            _ if !(0.0..f64::INFINITY).contains(&x) => f64::NEG_INFINITY,
            0.0 => ln_density_at_end(self.0.a - 1.0).unwrap_or(-self.0.rate),
            _ => self.0.ln_density_of_log_odds(at)? - x.ln(),
        })
    }

    fn moments(&self) -> Result<Moments> {
        let NoncentralBeta { a, b, rate } = self.0;
        let above = Central([a + rate, a + 2.0 * rate, 2.0 * a + 6.0 * rate]).affine(0.0, 1.0 / a);
        // The inverse of the denominator has an inverse gamma law.
        let inverse = Central([1.0, 1.0 / (b - 2.0), 4.0 / ((b - 2.0) * (b - 3.0))]);
        Ok(above.times(inverse.affine(0.0, b / (b - 1.0))).below(b))
    }

    fn support(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        let NoncentralBeta { a, b, rate } = self.0;
        ln_beta_odds(a + poisson_variate(rate, rng), b, rng).exp() * (b / a)
    }
}
