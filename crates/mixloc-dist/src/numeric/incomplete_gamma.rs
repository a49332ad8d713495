//! The regularised incomplete gamma function, in logs, for any shape.

use super::{
    fraction::continued_fraction,
    gamma_ratio::{SMALL_SHAPE, small_gamma_ratio},
    stirling::ln_poisson,
};
use crate::{error::Result, tails::Tails};

/// The tails of Gamma(a, 1) at `x`.
pub(crate) fn gamma_tails(a: f64, x: f64) -> Result<Tails> {
    if x <= 0.0 {
        return Ok(Tails::BELOW);
    }
    if x == f64::INFINITY {
        return Ok(Tails::ABOVE);
    }
    let kernel = ln_poisson(a, x) + a.ln();
    if x > a + 1.0 {
        let lead = x - a + 1.0;
        let fraction = continued_fraction(lead, |m| (m * (a - m), lead + 2.0 * m))?;
        return Ok(Tails::upper(kernel - fraction.ln()));
    }
    if a < SMALL_SHAPE {
        return Ok(Tails::lower(small_shape(a, x)));
    }
    // The beta fraction as its second shape grows: far fewer steps than the power series.
    let lead = a - x + 1.0;
    let fraction = continued_fraction(a * lead / (a + 1.0), |m| {
        let ratio = x / (a + (2.0 * m - 1.0));
        let below = m + m * ratio + (a + m) * (lead + 2.0 * m) / (a + 2.0 * m + 1.0);
        ((a + (m - 1.0)) * m * ratio * ratio, below)
    })?;
    Ok(Tails::lower(kernel - fraction.ln()))
}

/// The log of the lower tail, with an error proportional to `a`, for `x` up to about 1.
fn small_shape(a: f64, x: f64) -> f64 {
    let (mut term, mut sum) = (1.0, 0.0);
    for j in (1..=25).map(f64::from) {
        term *= -x / j;
        sum += term / (a + j);
    }
    a * x.ln() - small_gamma_ratio(1.0, a) + (a * sum).ln_1p()
}
