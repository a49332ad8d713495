//! Wilks' law.

use num_complex::Complex64;

use crate::{
    Distribution, Result, Tails,
    error::{argument, count},
    numeric::{
        contour::{Generating, contour_tails},
        gamma_ratio::gamma_ratio,
        incomplete_beta::beta_tails,
        root::Support,
        split::Split,
    },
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
    /// The largest dimension accepted.
    pub(crate) const MOST_DIM: u64 = 10_000;

    /// The law for `dim` variables.
    ///
    /// # Errors
    /// Unless `dim` is from 1 to 10,000, `df_hypothesis` from 1 to 1e7 and `df_error` from `dim`
    /// to 1e15.
    pub fn new(dim: u64, df_hypothesis: u64, df_error: u64) -> Result<Self> {
        count("the dimension", dim, 1, Self::MOST_DIM)?;
        count(
            "the number of hypothesis degrees of freedom",
            df_hypothesis,
            1,
            10_000_000,
        )?;
        count(
            "the number of error degrees of freedom",
            df_error,
            dim,
            10_u64.pow(15),
        )?;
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
