//! The random variables that draws from the laws are built of.

use rand::{Rng, RngExt};
use rand_distr::{Gamma, Open01, Poisson};

/// The log of a gamma variable of scale 1. With a small shape the variable itself would underflow.
pub(crate) fn ln_gamma_variate(shape: f64, rng: &mut dyn Rng) -> f64 {
    if shape < 1.0 {
        return ln_gamma_variate(shape + 1.0, rng) + rng.sample::<f64, _>(Open01).ln() / shape;
    }
    let law = Gamma::new(shape, 1.0).expect("the shape was checked with the law");
    rng.sample(law).ln()
}

/// The log of the odds of a Beta(a, b) variable.
pub(crate) fn ln_beta_odds(a: f64, b: f64, rng: &mut dyn Rng) -> f64 {
    ln_gamma_variate(a, rng) - ln_gamma_variate(b, rng)
}

/// A Beta(a, b) variable and one minus it.
pub(crate) fn beta_variate(a: f64, b: f64, rng: &mut dyn Rng) -> [f64; 2] {
    let odds = ln_beta_odds(a, b, rng).exp();
    [1.0 / (1.0 + 1.0 / odds), 1.0 / (1.0 + odds)]
}

/// A Poisson variable, whose mean may be 0.
pub(crate) fn poisson_variate(mean: f64, rng: &mut dyn Rng) -> f64 {
    Poisson::new(mean).map_or(0.0, |law| rng.sample(law))
}
