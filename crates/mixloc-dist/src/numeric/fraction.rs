//! Continued fractions.

use crate::{Error, Result};

/// The fractions here take about the cube root of the smaller shape in steps.
const MOST_STEPS: u32 = 5_000_000;

/// `first + a₁ / (b₁ + a₂ / (b₂ + …))`, where `term(m)` gives `(aₘ, bₘ)`, by Steed's method.
#[inline]
pub(super) fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> Result<f64> {
    let (a, b) = term(1.0);
    let mut ratio = 1.0 / b;
    let mut change = a * ratio;
    let mut value = first + change;
    for m in 2..MOST_STEPS {
        if change.abs() <= f64::EPSILON * value.abs() {
            return Ok(value);
        }
        let (a, b) = term(f64::from(m));
        let carried = a * ratio;
        ratio = 1.0 / (b + carried);
        change *= -carried * ratio;
        value += change;
    }
    Err(Error::NoConvergence("a continued fraction"))
}
