//! Continued fractions.

use crate::error::{Error, Result};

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

/// The same to about 1e-14, by Wallis's recurrence, in which no step waits for a division. `None`
/// if 40 steps are too few, or the recurrence overflows.
#[inline]
pub(super) fn short_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> Option<f64> {
    let (mut above, mut below) = ([1.0, first], [0.0, 1.0]);
    let (mut product, mut m) = (1e14, 1.0);
    while m <= 40.0 {
        let (a, b) = term(m);
        above = [above[1], b * above[1] + a * above[0]];
        below = [below[1], b * below[1] + a * below[0]];
        // Successive values differ by the product of the numerators over that of two `below`s.
        product *= a;
        if product.abs() < (above[1] * below[0]).abs() {
            return Some(above[1] / below[1]).filter(|value| value.is_normal());
        }
        m += 1.0;
    }
    None
}
