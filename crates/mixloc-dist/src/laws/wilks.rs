//! Wilks' law.

use num_complex::Complex64;
use rand::Rng;

use crate::{
    continuous::{ContinuousLaw, ln_density_at_end},
    distribution::Distribution,
    error::{Result, argument},
    moments::{Central, Moments},
    numeric::{
        contour::{Generating, contour_ln_density, contour_tails},
        gamma_ratio::gamma_ratio,
        incomplete_beta::{beta_tails, ln_kernel},
        root::Support,
        split::Split,
        variates::{ln_beta_odds, poisson_variate},
    },
    roots::shape::check_sizes,
    tails::Tails,
};

/// Wilks' law U(p; h, e): that of `|W| / |W + B|` for independent p × p Wishart matrices with
/// `e` and `h` degrees of freedom (Wilks 1932, doi:10.1093/biomet/24.3-4.471).
///
/// It is the product of independent Beta((e − i + 1)/2, h/2) variables, i = 1..p. Small values
/// speak against the null, so a p-value is the `cdf`. When p or h is 1 or 2 the product is a single
/// beta. Otherwise the moment generating function of −ln U is inverted along a contour through its
/// saddle point. Both tails keep a relative error below 1e-10, and their logs go on below 1e-308.
///
/// ```
/// use mixloc_dist::{Distribution, Wilks};
///
/// let law = Wilks::new(4, 3, 40)?;
/// let critical = law.inverse_cdf(0.05)?;
/// assert!((law.cdf(critical)? - 0.05).abs() < 1e-12);
/// assert!(law.tails_at_ln(-100.0)?.ln_cdf() < -1800.0);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Wilks {
    factors: Vec<Factor>,
}

/// A Beta(a, b) variable raised to `power`.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Factor {
    a: f64,
    b: f64,
    power: f64,
    /// The gamma ratio at `s = 0`.
    norm: f64,
}

impl Factor {
    fn new(a: f64, b: f64, power: f64) -> Self {
        Self {
            a,
            b,
            power,
            norm: gamma_ratio(a.into(), b, a + b).re,
        }
    }
}

impl Wilks {
    /// The law for `dim` variables.
    ///
    /// # Errors
    /// Unless `dim` is from 1 to 10,000, `df_hypothesis` from 1 to 1e7 and `df_error` from `dim`
    /// to 1e15.
    pub fn new(dim: u64, df_hypothesis: u64, df_error: u64) -> Result<Self> {
        check_sizes(dim, df_hypothesis, df_error, dim)?;
        // U(p; h, e) = U(h; p, e + h − p), so the smaller of p and h counts the factors.
        let (few, many) = (dim.min(df_hypothesis), dim.max(df_hypothesis) as f64);
        let least = df_error - dim + 1;
        // By the duplication formula, two neighbouring factors are the square of one beta.
        let pairs = (0..few / 2).map(|i| Factor::new((least + 2 * i) as f64, many, 2.0));
        let last = 0.5 * (least + few - 1) as f64;
        let single = (few % 2 == 1).then(|| Factor::new(last, 0.5 * many, 1.0));
        Ok(Self {
            factors: pairs.chain(single).collect(),
        })
    }

    /// Both tails at `exp(ln_u)`, for a ratio too near to 1 or to 0 for a double.
    ///
    /// # Errors
    /// If `ln_u` is NaN.
    pub fn tails_at_ln(&self, ln_u: f64) -> Result<Tails> {
        match (self.factors.as_slice(), argument(ln_u)?) {
            ([only], ln_u) => beta_tails(only.a, only.b, Split::from_ln_x(ln_u / only.power)),
            (_, ln_u) => contour_tails(self, -ln_u).map(Tails::swapped),
        }
    }

    pub(super) fn is_single_beta(&self) -> bool {
        self.factors.len() == 1
    }

    /// The log of the density of `ln U`, at a negative and finite point.
    pub(super) fn ln_density_of_ln(&self, ln_u: f64) -> Result<f64> {
        let [only] = self.factors.as_slice() else {
            return contour_ln_density(self, -ln_u);
        };
        let at = Split::from_ln_x(ln_u / only.power);
        Ok(ln_kernel(only.a, only.b, at) - at.swapped().ln_x() - only.power.ln())
    }

    /// The shapes of the beta factors with no two paired. A noncentrality acts on the first.
    fn unpaired(&self) -> impl Iterator<Item = (f64, f64)> {
        self.factors.iter().rev().flat_map(|factor| {
            let (a, b) = (factor.a / factor.power, factor.b / factor.power);
            (0..factor.power as u8)
                .rev()
                .map(move |i| (a + 0.5 * f64::from(i), b))
        })
    }

    /// The moments when a Poisson variable of mean `rate` is added to one factor's second shape.
    pub(super) fn central_moments(&self, mut rate: f64) -> Central {
        self.unpaired()
            .fold(Central([1.0, 0.0, 0.0]), |product, (a, b)| {
                let factor = |j| Central::of_beta(a, b + j);
                product.times(Central::of_poisson_mixture(
                    std::mem::take(&mut rate),
                    factor,
                ))
            })
    }

    /// The log of a draw from the same law.
    pub(crate) fn draw_ln(&self, rate: f64, rng: &mut dyn Rng) -> f64 {
        let mut added = poisson_variate(rate, rng);
        let factor = |(a, b)| {
            -ln_beta_odds(b + std::mem::take(&mut added), a, rng)
                .exp()
                .ln_1p()
        };
        self.unpaired().map(factor).sum()
    }
}

/// The log of the density of a ratio at `x`, from that of the ratio's log.
pub(super) fn ln_density_of_ratio(
    law: &impl Generating,
    x: f64,
    of_ln: impl Fn(f64) -> Result<f64>,
) -> Result<f64> {
    // A finite limit at an end is reached, to rounding, at the nearby log given here.
    let (limit, ln_u) = match argument(x)? {
        _ if !(0.0..=1.0).contains(&x) => return Ok(f64::NEG_INFINITY),
        0.0 => (ln_density_at_end(law.pole() - 1.0), -200.0),
        1.0 => (ln_density_at_end(law.order() - 1.0), -1e-40),
        _ => (None, x.ln()),
    };
    limit.map_or_else(|| Ok(of_ln(ln_u)? - ln_u), Ok)
}

/// The variable is −ln U.
impl Generating for Wilks {
    fn ln_mgf(&self, s: Complex64) -> Complex64 {
        let factor = |f: &Factor| f.norm - gamma_ratio(f.a - s * f.power, f.b, f.a + f.b);
        self.factors.iter().map(factor).sum()
    }

    fn pole(&self) -> f64 {
        self.factors[0].a / self.factors[0].power
    }

    fn order(&self) -> f64 {
        self.factors.iter().map(|factor| factor.b).sum()
    }
}

impl Distribution for Wilks {
    fn tails(&self, x: f64) -> Result<Tails> {
        self.tails_at_ln(argument(x)?.max(0.0).ln())
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Unit.invert(self, tails, (-self.tilted_mean(0.0)).exp())
    }
}

impl ContinuousLaw for Wilks {
    fn ln_density(&self, x: f64) -> Result<f64> {
        ln_density_of_ratio(self, x, |ln_u| self.ln_density_of_ln(ln_u))
    }

    fn moments(&self) -> Result<Moments> {
        Ok(self.central_moments(0.0).all())
    }

    fn support(&self) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        self.draw_ln(0.0, rng).exp()
    }
}
