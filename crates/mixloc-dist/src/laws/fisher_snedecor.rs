//! The F law.

use rand::Rng;

use super::noncentral_f::NoncentralF;
use crate::{
    continuous::ContinuousLaw, distribution::Distribution, error::Result, moments::Moments,
    tails::Tails,
};

/// The F law: the ratio of two independent chi-squares, each over its degrees of freedom.
///
/// ```
/// use mixloc_dist::{Distribution, FisherSnedecor};
///
/// let law = FisherSnedecor::new(1.0, 1e7)?;
/// assert!((law.inverse_cdf(0.95)? - 3.84146).abs() < 1e-5);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FisherSnedecor(NoncentralF);

impl FisherSnedecor {
    /// The law with `df1` degrees of freedom above and `df2` below; they need not be whole.
    ///
    /// # Errors
    /// If either is not positive and finite.
    pub fn new(df1: f64, df2: f64) -> Result<Self> {
        NoncentralF::new(df1, df2, 0.0).map(Self)
    }
}

impl Distribution for FisherSnedecor {
    fn tails(&self, x: f64) -> Result<Tails> {
        self.0.tails(x)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        self.0.inverse(tails)
    }
}

impl ContinuousLaw for FisherSnedecor {
    fn ln_density(&self, x: f64) -> Result<f64> {
        self.0.ln_density(x)
    }

    fn moments(&self) -> Result<Moments> {
        self.0.moments()
    }

    fn support(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        self.0.draw(rng)
    }
}
