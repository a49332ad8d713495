//! Sums of multiples of chi-squares.

use num_complex::Complex64;
use rand::Rng;

use crate::{
    continuous::ContinuousLaw,
    distribution::Distribution,
    error::{Error, Result, argument, positive, require},
    moments::{Central, Moments},
    numeric::{
        contour::{Generating, contour_ln_density, contour_tails},
        gamma_ratio::ln_1p,
        root::Support,
        variates::ln_gamma_variate,
    },
    tails::Tails,
};

/// The law of `Σ weight × χ²(df)` for independent chi-squares: a quadratic form in normal variables.
///
/// Its tails come from contour integration through the saddle point.
///
/// ```
/// use mixloc_dist::{Distribution, WeightedChiSquared};
///
/// // Two exponential variables, with means 2 and 1.
/// let tail = WeightedChiSquared::new(&[(1.0, 2.0), (0.5, 2.0)])?.sf(6.0)?;
/// assert!((tail - (2.0 * (-3.0_f64).exp() - (-6.0_f64).exp())).abs() < 1e-12);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct WeightedChiSquared {
    /// Each term as a gamma variable: its scale over `unit`, and its shape.
    terms: Vec<(f64, f64)>,
    /// The largest scale.
    unit: f64,
}

impl WeightedChiSquared {
    /// The law with the given `(weight, df)` terms.
    ///
    /// # Errors
    /// If there is no term, a weight is not positive and finite, or a df is outside `[0.1, 1e9]`.
    pub fn new(terms: &[(f64, f64)]) -> Result<Self> {
        let mut largest = 0.0_f64;
        for &(weight, df) in terms {
            largest = largest.max(positive("a weight", weight)?);
            require("df", df, (0.1..=1e9).contains(&df), "from 0.1 to 1e9")?;
        }
        if terms.is_empty() {
            return Err(Error::Undefined(
                "a weighted chi-square needs at least one term".into(),
            ));
        }
        let terms = terms
            .iter()
            .map(|&(weight, df)| (weight / largest, 0.5 * df))
            .collect();
        Ok(Self {
            terms,
            unit: 2.0 * largest,
        })
    }
}

impl Generating for WeightedChiSquared {
    fn ln_mgf(&self, s: Complex64) -> Complex64 {
        self.terms
            .iter()
            .map(|&(scale, shape)| -shape * ln_1p(-scale * s))
            .sum()
    }

    fn pole(&self) -> f64 {
        1.0
    }

    fn order(&self) -> f64 {
        self.terms.iter().map(|&(_, shape)| shape).sum()
    }
}

impl Distribution for WeightedChiSquared {
    fn tails(&self, x: f64) -> Result<Tails> {
        contour_tails(self, argument(x)? / self.unit)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        Support::Positive.invert(self, tails, self.unit * self.tilted_mean(0.0))
    }
}

impl ContinuousLaw for WeightedChiSquared {
    fn ln_density(&self, x: f64) -> Result<f64> {
        Ok(contour_ln_density(self, argument(x)? / self.unit)? - self.unit.ln())
    }

    fn moments(&self) -> Result<Moments> {
        let cumulant = |k: usize| {
            let term =
                |&(scale, shape): &(f64, f64)| Central::of_gamma(shape).affine(0.0, scale).0[k];
            self.terms.iter().map(term).sum()
        };
        Ok(Central([0, 1, 2].map(cumulant))
            .affine(0.0, self.unit)
            .all())
    }

    fn support(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        let term = |&(scale, shape): &(f64, f64)| scale * ln_gamma_variate(shape, rng).exp();
        self.unit * self.terms.iter().map(term).sum::<f64>()
    }
}
