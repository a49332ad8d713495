//! Student's t law.

use std::f64::consts::LN_2;

use rand::{Rng, RngExt};

use crate::{
    continuous::ContinuousLaw,
    distribution::Distribution,
    error::{Result, argument, positive},
    moments::{Central, Moments},
    numeric::{
        incomplete_beta::{beta_tails, ln_kernel},
        root::Support,
        split::Split,
        variates::ln_gamma_variate,
    },
    tails::Tails,
};

/// Student's t law: a standard normal variable over the root of an independent chi-square / df.
///
/// ```
/// use mixloc_dist::{Distribution, StudentsT};
///
/// // One degree of freedom is the Cauchy law.
/// assert!((StudentsT::new(1.0)?.sf(1.0)? - 0.25).abs() < 1e-14);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StudentsT {
    df: f64,
}

impl StudentsT {
    /// The law with `df` degrees of freedom, which need not be whole.
    ///
    /// # Errors
    /// If `df` is not positive and finite.
    pub fn new(df: f64) -> Result<Self> {
        Ok(Self {
            df: positive("df", df)?,
        })
    }
}

impl Distribution for StudentsT {
    fn tails(&self, x: f64) -> Result<Tails> {
        let size = argument(x)?.abs();
        let square = beta_tails(
            0.5,
            0.5 * self.df,
            Split::from_odds([size, size, 1.0 / self.df]),
        )?;
        Ok(symmetric_tails(x, square))
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Real.invert(self, tails, 0.0)
    }
}

/// The tails at `x` of a law symmetric about 0, from those of its square.
pub(super) fn symmetric_tails(x: f64, square: Tails) -> Tails {
    let outer = Tails::upper(square.ln_sf() - LN_2);
    if x < 0.0 { outer.swapped() } else { outer }
}

impl ContinuousLaw for StudentsT {
    fn ln_density(&self, x: f64) -> Result<f64> {
        // Below this size the density is flat to rounding.
        let size = argument(x)?.abs().max(1e-80);
        if size == f64::INFINITY {
            return Ok(f64::NEG_INFINITY);
        }
        let square = Split::from_odds([size, size, 1.0 / self.df]);
        Ok(ln_kernel(0.5, 0.5 * self.df, square) - size.ln())
    }

    fn moments(&self) -> Result<Moments> {
        Ok(Central([0.0, self.df / (self.df - 2.0), 0.0]).below(self.df))
    }

    fn support(&self) -> [f64; 2] {
        [f64::NEG_INFINITY, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        let ln_spread = ln_gamma_variate(0.5 * self.df, rng) - (0.5 * self.df).ln();
        rng.sample::<f64, _>(rand_distr::StandardNormal) * (-0.5 * ln_spread).exp()
    }
}
