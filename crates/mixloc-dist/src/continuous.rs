//! What a law with a density offers beyond its tails.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{
    distribution::Distribution, error::Result, method::Method, moments::Moments,
    progress::Progress, tails::LabelledTails,
};

/// A [`Distribution`] with a density, moments and random draws.
///
/// Each such law also implements rand's `Distribution<f64>`, and statrs's `Continuous`,
/// `ContinuousCDF`, `Min`, `Max`, `Median` and `Distribution`, so it fits code that is generic over
/// those. They cannot return an error, and give NaN instead. The calls `law.cdf(x)`, `law.sf(x)` and
/// `law.inverse_cdf(p)` on a named law always mean this crate's, whichever traits are in scope.
///
/// ```
/// use mixloc_dist::{ContinuousLaw, Wilks};
/// use statrs::distribution::ContinuousCDF;
///
/// fn lower_quartile(law: &impl ContinuousCDF<f64, f64>) -> f64 {
///     law.inverse_cdf(0.25)
/// }
///
/// let law = Wilks::new(4, 3, 20)?;
/// assert!((law.cdf(lower_quartile(&law))? - 0.25).abs() < 1e-12);
/// assert!(law.density(0.5)? > 0.0);
/// let mean = law.draws(10_000, 1).iter().sum::<f64>() / 1e4;
/// assert!((mean - law.moments()?.mean.unwrap()).abs() < 0.005);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
pub trait ContinuousLaw: Distribution {
    /// The natural logarithm of the density at `x`. At an end of the support it is the limit from
    /// inside, which may be infinite.
    fn ln_density(&self, x: f64) -> Result<f64>;

    /// The mean, variance and skewness.
    fn moments(&self) -> Result<Moments>;

    /// The least and the greatest value, which may be infinite.
    fn support(&self) -> [f64; 2];

    /// One random value. It is built from gamma and normal variables, and is exact at any size.
    fn draw(&self, rng: &mut dyn Rng) -> f64;

    /// The density at `x`.
    fn density(&self, x: f64) -> Result<f64> {
        self.ln_density(x).map(f64::exp)
    }

    /// Both tails at `x`, and whether they are exact. They always are, but for the laws of Roy's
    /// root and the traces.
    fn labelled_tails(&self, x: f64) -> Result<LabelledTails> {
        let method = Method::Exact;
        self.tails(x).map(|tails| LabelledTails { tails, method })
    }

    /// The density at `x`, and whether it is exact.
    fn labelled_density(&self, x: f64) -> Result<LabelledDensity> {
        let method = Method::Exact;
        self.ln_density(x)
            .map(|ln_density| LabelledDensity { ln_density, method })
    }

    /// `count` random values, from xoshiro256++ started at `seed`.
    fn draws(&self, count: usize, seed: u64) -> Vec<f64> {
        self.draws_with_progress(count, seed, &Progress::default())
    }

    /// The same values, with news of how far they are.
    fn draws_with_progress(&self, count: usize, seed: u64, progress: &Progress) -> Vec<f64> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let draw = |index: usize| {
            if index.is_multiple_of(64) {
                progress.report(index as f64 / count as f64);
            }
            self.draw(&mut rng)
        };
        (0..count).map(draw).collect()
    }
}

/// The density of a law that is exact in one range and approximate beyond it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LabelledDensity {
    /// The natural logarithm of the density.
    pub ln_density: f64,
    /// [`Method::Exact`] or [`Method::Approximate`].
    pub method: Method,
}

/// The log of the density at an end of the support, if it starts there with a `power` other than 0.
pub(crate) fn ln_density_at_end(power: f64) -> Option<f64> {
    (power != 0.0).then(|| -power * f64::INFINITY)
}
