//! Wilks' law under an alternative of rank one.

use num_complex::Complex64;
use rand::Rng;

use super::{
    noncentral_beta::NoncentralBeta,
    wilks::{Wilks, ln_density_of_ratio},
};
use crate::{
    continuous::ContinuousLaw,
    distribution::Distribution,
    error::{Result, argument, require},
    moments::Moments,
    numeric::{
        contour::{Generating, contour_ln_density, contour_tails},
        gamma_ratio::{gamma_ratio, ln},
        root::Support,
        split::Split,
        stirling::ln_poisson,
    },
    tails::Tails,
};

/// The law of Wilks' ratio when the noncentrality matrix has rank one, so that the true means lie
/// on a line (Anderson 1946, doi:10.1214/aoms/1177730882).
///
/// The first beta factor of [`Wilks`] becomes noncentral and the others stay. The noncentrality is
/// the matrix's one eigenvalue that is not 0. A test's power is the `cdf` at its critical value.
///
/// ```
/// use mixloc_dist::{Distribution, NoncentralWilks, Wilks};
///
/// let critical = Wilks::new(3, 2, 40)?.inverse_cdf(0.05)?;
/// let power = NoncentralWilks::new(3, 2, 40, 16.0)?.cdf(critical)?;
/// assert!(power > 0.7 && power < 0.9);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct NoncentralWilks {
    central: Wilks,
    /// The law of 1 − U, when p or h is 1.
    single: Option<NoncentralBeta>,
    /// The sum of the noncentral factor's shapes, (e + h) / 2.
    shapes: f64,
    /// The mean of the Poisson variable that is added to its second shape.
    rate: f64,
}

impl NoncentralWilks {
    /// The law for `dim` variables.
    ///
    /// # Errors
    /// As [`Wilks::new`], and if the noncentrality is outside `[0, 1e8]`.
    pub fn new(dim: u64, df_hypothesis: u64, df_error: u64, noncentrality: f64) -> Result<Self> {
        let central = Wilks::new(dim, df_hypothesis, df_error)?;
        let valid = (0.0..=1e8).contains(&noncentrality);
        let rate = 0.5 * require("the noncentrality", noncentrality, valid, "from 0 to 1e8")?;
        let single = (dim.min(df_hypothesis) == 1).then(|| NoncentralBeta {
            a: 0.5 * dim.max(df_hypothesis) as f64,
            b: 0.5 * (df_error - dim + 1) as f64,
            rate,
        });
        Ok(Self {
            central,
            single,
            shapes: 0.5 * (df_error + df_hypothesis) as f64,
            rate,
        })
    }

    /// Both tails at `exp(ln_u)`, for a ratio too near to 1 or to 0 for a double.
    ///
    /// # Errors
    /// If `ln_u` is NaN.
    pub fn tails_at_ln(&self, ln_u: f64) -> Result<Tails> {
        let ln_u = argument(ln_u)?;
        match &self.single {
            Some(beta) => beta
                .tails_at(Split::from_ln_x(ln_u).swapped())
                .map(Tails::swapped),
            None if self.rate == 0.0 => self.central.tails_at_ln(ln_u),
            None => contour_tails(self, -ln_u).map(Tails::swapped),
        }
    }

    /// The log of the factor by which the noncentrality multiplies the moment generating function:
    /// a Poisson mixture of rising-factorial ratios, summed outwards from its largest term.
    fn ln_mixture(&self, s: Complex64) -> Complex64 {
        let Self { shapes, rate, .. } = *self;
        let ratio = |j: f64| rate * (shapes + j) / ((j + 1.0) * (shapes + j - s));
        let (mut peak, mut stride) = (0.0, 1.0);
        while ratio(peak + stride).norm_sqr() > 1.0 {
            stride *= 2.0;
        }
        while stride >= 1.0 {
            if ratio(peak + stride - 1.0).norm_sqr() > 1.0 {
                peak += stride;
            }
            stride *= 0.5;
        }
        let mut sum = Complex64::ONE;
        let (mut term, mut j) = (sum, peak);
        while term.norm_sqr() > 1e-34 {
            term *= ratio(j);
            sum += term;
            j += 1.0;
        }
        (term, j) = (Complex64::ONE, peak);
        while j > 0.0 && term.norm_sqr() > 1e-34 {
            j -= 1.0;
            term /= ratio(j);
            sum += term;
        }
        let rising = |from: Complex64| gamma_ratio(from, peak, shapes + peak);
        ln_poisson(peak, rate) + rising(shapes.into()) - rising(shapes - s) + ln(sum)
    }
}

/// The variable is −ln U.
impl Generating for NoncentralWilks {
    fn ln_mgf(&self, s: Complex64) -> Complex64 {
        self.central.ln_mgf(s) + self.ln_mixture(s)
    }

    fn pole(&self) -> f64 {
        self.central.pole()
    }

    fn order(&self) -> f64 {
        self.central.order()
    }
}

impl Distribution for NoncentralWilks {
    fn tails(&self, x: f64) -> Result<Tails> {
        self.tails_at_ln(argument(x)?.max(0.0).ln())
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Unit.invert(self, tails, (-self.tilted_mean(0.0)).exp())
    }
}

impl ContinuousLaw for NoncentralWilks {
    fn ln_density(&self, x: f64) -> Result<f64> {
        ln_density_of_ratio(self, x, |ln_u| match &self.single {
            Some(beta) => {
                let at = Split::from_ln_x(ln_u).swapped();
                Ok(beta.ln_density_of_log_odds(at)? - at.ln_x())
            }
            None if self.rate == 0.0 => self.central.ln_density_of_ln(ln_u),
            None => contour_ln_density(self, -ln_u),
        })
    }

    fn moments(&self) -> Result<Moments> {
        Ok(self.central.central_moments(self.rate).all())
    }

    fn support(&self) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        self.central.draw_ln(self.rate, rng).exp()
    }
}
