//! The law of Roy's largest root.

use rand::Rng;

use super::root_law::{Value, quantile, with_ends};
use crate::{
    continuous::{ContinuousLaw, LabelledDensity},
    distribution::Distribution,
    error::{Result, argument},
    moments::{Central, Moments},
    numeric::{incomplete_gamma::gamma_tails, split::Split, stirling::ln_poisson},
    roots::{
        bidiagonal::RandomRoots,
        ensemble::Ensemble,
        inversion::Wanted,
        shape::{Shape, check_sizes},
    },
    tails::{LabelledTails, Tails},
};

/// The null law of Roy's statistic: the largest eigenvalue of `E⁻¹ H`, for independent Wishart
/// matrices (Roy 1953, doi:10.1214/aoms/1177729029). A p-value is the `sf`.
///
/// The distribution function is a Pfaffian (Chiani 2016, doi:10.1016/j.jmva.2015.10.007), and the
/// upper tail is found as the change in it, so both keep their digits, also below 1e-308. That
/// holds while the smaller of `dim` and `df_hypothesis` is at most 64. Beyond, the Tracy–Widom
/// limit stands in (Johnstone 2008), and [`labelled_tails`](Self::labelled_tails) says so.
///
/// ```
/// use mixloc_dist::{Method, Roy};
///
/// let at = Roy::new(4, 2, 27)?.labelled_tails(0.6447)?;
/// assert!((at.tails.sf() - 0.050548302891512).abs() < 1e-13);
/// assert_eq!(at.method, Method::Exact);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Roy {
    pub(super) shape: Shape,
    pub(super) ensemble: Option<Ensemble>,
}

impl Roy {
    /// The law for `dim` variables.
    ///
    /// # Errors
    /// Unless `dim` is from 1 to 10,000, `df_hypothesis` from 1 to 1e7 and `df_error` from `dim`
    /// to 1e15. With fewer error degrees of freedom `E` has no inverse.
    pub fn new(dim: u64, df_hypothesis: u64, df_error: u64) -> Result<Self> {
        check_sizes(dim, df_hypothesis, df_error, dim)?;
        let shape = Shape::new(dim, df_hypothesis, df_error);
        Ok(Self {
            shape,
            ensemble: Ensemble::new(shape),
        })
    }

    /// Both tails at `x`, and whether they are exact.
    ///
    /// # Errors
    /// If `x` is NaN.
    pub fn labelled_tails(&self, x: f64) -> Result<LabelledTails> {
        self.value(x, Wanted::Tail).map(Value::labelled)
    }

    fn value(&self, x: f64, wanted: Wanted) -> Result<Value> {
        with_ends(self.shape, argument(x)?, wanted, |x| {
            let exact = self.ensemble.as_ref().and_then(|ensemble| {
                Some(match wanted {
                    Wanted::Tail => Value::of_tails(ensemble.largest_tails(x)?, true),
                    Wanted::Density => Value::of_density(ensemble.ln_largest_density(x)?, true),
                })
            });
            exact.map_or_else(|| self.rough(x, wanted), Ok)
        })
    }

    /// The beta law of a single root. With more, the Tracy–Widom limit of the log of the largest,
    /// as the gamma law that has its first three moments (Chiani 2014).
    fn rough(&self, x: f64, wanted: Wanted) -> Result<Value> {
        const SHAPE: f64 = 46.446;
        const SCALE: f64 = 0.186_054;
        const SHIFT: f64 = 9.848_01;
        let Shape { roots, a, b } = self.shape;
        if roots == 1 {
            return Value::of_beta([a, b], Split::from_odds([x]), 1.0 / x, wanted, true);
        }
        let [h, e] = self.shape.degrees();
        let total = h + e - 1.0;
        let [gamma, phi] = [self.shape.s(), h].map(|df| 2.0 * ((df - 0.5) / total).sqrt().asin());
        // With no spare error degree of freedom the angles add up to π, so half a one is lent.
        let sum = (gamma + phi).min(std::f64::consts::PI - 0.5 / (self.shape.s() * h).sqrt());
        let centre = 2.0 * (0.5 * sum).tan().ln();
        let spread = (16.0 / ((total * sum.sin()).powi(2) * phi.sin() * gamma.sin())).cbrt();
        let y = ((x.ln() - centre) / spread + SHIFT) / SCALE;
        Ok(match wanted {
            Wanted::Tail => Value::of_tails(gamma_tails(SHAPE, y)?, false),
            Wanted::Density if y <= 0.0 => Value::of_density(f64::NEG_INFINITY, false),
            Wanted::Density => Value::of_density(
                ln_poisson(SHAPE - 1.0, y) - (x * spread * SCALE).ln(),
                false,
            ),
        })
    }
}

impl Distribution for Roy {
    fn tails(&self, x: f64) -> Result<Tails> {
        Ok(self.labelled_tails(x)?.tails)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        let rough = |x| with_ends(self.shape, x, Wanted::Tail, |x| self.rough(x, Wanted::Tail));
        quantile(tails, |x| Ok(rough(x)?.labelled().tails), |x| self.tails(x))
    }
}

impl ContinuousLaw for Roy {
    fn ln_density(&self, x: f64) -> Result<f64> {
        Ok(self.value(x, Wanted::Density)?.ln)
    }

    fn labelled_tails(&self, x: f64) -> Result<LabelledTails> {
        Self::labelled_tails(self, x)
    }

    fn labelled_density(&self, x: f64) -> Result<LabelledDensity> {
        self.value(x, Wanted::Density).map(Value::density)
    }

    fn moments(&self) -> Result<Moments> {
        let Shape { roots, b, .. } = self.shape;
        if roots == 1 {
            return Ok(self.shape.sum_of_odds_moments().below(b));
        }
        // The trapezoid rule, in a variable in which the tails of the log fall doubly exponentially.
        let (low, high) = (self.inverse_cdf(0.25)?, self.inverse_cdf(0.75)?);
        let (centre, width) = ((low * high).sqrt(), (high / low).ln());
        let mut parts = Vec::new();
        for u in (-140..=140).map(|k| 0.05 * f64::from(k)) {
            let ratio = (width * u.sinh()).exp();
            if (1e-60..1e60).contains(&ratio) {
                let weight = self.density(centre * ratio)? * ratio * u.cosh();
                parts.push((weight, Central([centre * ratio, 0.0, 0.0])));
            }
        }
        Ok(Moments {
            method: self.labelled_tails(centre)?.method,
            ..Central::of_mixture(&parts).below(b)
        })
    }

    fn support(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        RandomRoots::draw(self.shape, rng).largest_odds()
    }
}
