//! The two tails of a law at one point. All conversions between tails and logs live here.

use std::f64::consts::LN_2;

use crate::{
    error::{Result, require},
    method::Method,
};

/// The probabilities below and above one point.
///
/// It holds the logarithm of one tail, as a rule the smaller, so each accessor keeps its relative
/// accuracy and the logs stay finite where a probability underflows.
///
/// ```
/// use mixloc_dist::{ChiSquared, Distribution};
///
/// let tails = ChiSquared::new(2.0)?.tails(4000.0)?;
/// assert_eq!(tails.sf(), 0.0);
/// assert!((tails.ln_sf() + 2000.0).abs() < 1e-10);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tails {
    ln: f64,
    upper: bool,
}

impl Tails {
    /// The tails at a point below the whole law.
    pub(crate) const BELOW: Self = Self {
        ln: f64::NEG_INFINITY,
        upper: false,
    };
    /// The tails at a point above the whole law.
    pub(crate) const ABOVE: Self = Self {
        ln: f64::NEG_INFINITY,
        upper: true,
    };

    /// The tails whose lower one has the logarithm `ln_cdf`.
    ///
    /// # Errors
    /// If `ln_cdf` is positive or NaN.
    pub fn from_ln_cdf(ln_cdf: f64) -> Result<Self> {
        require(
            "the log of a probability",
            ln_cdf,
            ln_cdf <= 0.0,
            "at most 0",
        )
        .map(Self::lower)
    }

    /// The tails whose upper one has the logarithm `ln_sf`.
    ///
    /// # Errors
    /// If `ln_sf` is positive or NaN.
    pub fn from_ln_sf(ln_sf: f64) -> Result<Self> {
        Self::from_ln_cdf(ln_sf).map(Self::swapped)
    }

    /// The probability below the point.
    pub fn cdf(self) -> f64 {
        self.swapped().sf()
    }

    /// The probability above the point: the survival function.
    pub fn sf(self) -> f64 {
        if self.upper {
            self.ln.exp()
        } else {
            0.0 - self.ln.exp_m1()
        }
    }

    /// The natural logarithm of [`cdf`](Self::cdf).
    pub fn ln_cdf(self) -> f64 {
        self.swapped().ln_sf()
    }

    /// The natural logarithm of [`sf`](Self::sf).
    pub fn ln_sf(self) -> f64 {
        if self.upper {
            self.ln
        } else if self.ln < -LN_2 {
            (-self.ln.exp()).ln_1p() + 0.0
        } else {
            (-self.ln.exp_m1()).ln()
        }
    }

    /// The tails whose upper one is `p`.
    ///
    /// # Errors
    /// Unless `p` is from 0 to 1.
    pub fn from_sf(p: f64) -> Result<Self> {
        Self::from_cdf(p).map(Self::swapped)
    }

    /// The tails whose lower one is `p`.
    ///
    /// # Errors
    /// Unless `p` is from 0 to 1.
    pub fn from_cdf(p: f64) -> Result<Self> {
        let p = require(
            "the probability",
            p,
            (0.0..=1.0).contains(&p),
            "from 0 to 1",
        )?;
        Ok(Self::lower(p.ln()))
    }

    /// From the log of the lower tail, which rounding may have pushed just above 0.
    pub(crate) fn lower(ln_cdf: f64) -> Self {
        Self {
            ln: if ln_cdf > 0.0 { 0.0 } else { ln_cdf },
            upper: false,
        }
    }

    pub(crate) fn upper(ln_sf: f64) -> Self {
        Self::lower(ln_sf).swapped()
    }

    /// From both tails summed separately, up to a common factor.
    pub(crate) fn from_log_odds(ln_cdf_over_sf: f64) -> Self {
        let small = -ln_cdf_over_sf.abs();
        Self {
            ln: small - small.exp().ln_1p(),
            upper: ln_cdf_over_sf > 0.0,
        }
    }

    /// `ln(cdf / sf)`, which resolves both tails and rises smoothly through the middle.
    pub(crate) fn log_odds(self) -> f64 {
        self.ln_cdf() - self.ln_sf()
    }

    /// The tails of a decreasing function of the variable.
    pub(crate) fn swapped(self) -> Self {
        Self {
            ln: self.ln,
            upper: !self.upper,
        }
    }
}

/// The tails of a law that is exact in one range and approximate beyond it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LabelledTails {
    /// The probabilities below and above the point.
    pub tails: Tails,
    /// [`Method::Exact`] or [`Method::Approximate`].
    pub method: Method,
}
