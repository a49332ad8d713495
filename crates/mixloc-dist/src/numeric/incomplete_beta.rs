//! The regularised incomplete beta function, in logs, for any shapes.

use std::f64::consts::TAU;

use super::{
    fraction::{continued_fraction, short_fraction},
    gamma_ratio::{SMALL_SHAPE, small_gamma_ratio},
    split::{Split, TINY},
    stirling::{deviance_with_gap, stirling_error},
};
use crate::{error::Result, tails::Tails};

/// The tails of Beta(a, b) at `at`.
pub(crate) fn beta_tails(a: f64, b: f64, at: Split) -> Result<Tails> {
    if at.is_zero() {
        Ok(Tails::BELOW)
    } else if at.swapped().is_zero() {
        Ok(Tails::ABOVE)
    } else {
        beta_tails_with_kernel(a, b, at, ln_kernel(a, b, at))
    }
}

/// [`beta_tails`] inside the interval, for a caller that already has [`ln_kernel`].
pub(crate) fn beta_tails_with_kernel(a: f64, b: f64, at: Split, kernel: f64) -> Result<Tails> {
    if is_below_mean(a, b, at) {
        ln_lower_tail(a, b, at, kernel).map(Tails::lower)
    } else {
        ln_lower_tail(b, a, at.swapped(), kernel).map(Tails::upper)
    }
}

/// `xᵃ yᵇ / B(a, b)`, if the shapes are moderate and it is far from underflow.
#[inline]
pub(crate) fn plain_kernel(a: f64, b: f64, at: Split) -> Option<f64> {
    if a < 0.5 || b < 0.5 || a + b > 1e5 || at.x < TINY || at.y < TINY {
        return None;
    }
    let (square, exponent) = kernel_parts(a, b, at);
    (exponent > -400.0).then(|| square.sqrt() * exponent.exp())
}

/// The upper tail of Beta(a, b) from its [`plain_kernel`], if a short fraction gives it.
#[inline]
pub(crate) fn plain_upper_tail(a: f64, b: f64, at: Split, kernel: f64) -> Option<f64> {
    let is_lower = is_below_mean(a, b, at);
    let (first, term) = if is_lower {
        fraction(a, b, at)
    } else {
        fraction(b, a, at.swapped())
    };
    let tail = kernel / short_fraction(first, term)?;
    // With these shapes, the upper tail is at least 0.08 wherever it is found by subtraction.
    Some(if is_lower { 1.0 - tail } else { tail })
}

/// `ln(xᵃ yᵇ / B(a, b))`.
pub(crate) fn ln_kernel(a: f64, b: f64, at: Split) -> f64 {
    let (square, exponent) = kernel_parts(a, b, at);
    0.5 * square.ln() + exponent
}

/// The kernel as `√square × exp(exponent)`, from two deviances, so that no large logs cancel.
#[inline(always)]
fn kernel_parts(a: f64, b: f64, at: Split) -> (f64, f64) {
    let total = a + b;
    let gap = a * at.y - b * at.x;
    let side = |shape: f64, part: Split, gap: f64| {
        if part.x < TINY {
            shape * ((shape / total).ln() - part.ln_x()) - gap
        } else {
            deviance_with_gap(shape, total * part.x, gap)
        }
    };
    let exponent = stirling_error(total)
        - (stirling_error(a) + stirling_error(b))
        - (side(a, at, gap) + side(b, at.swapped(), -gap));
    (a * b / (TAU * total), exponent)
}

/// Whether the fraction for the lower tail converges faster than that for the upper.
fn is_below_mean(a: f64, b: f64, at: Split) -> bool {
    at.x * (b + 1.0) <= at.y * (a + 1.0)
}

fn ln_lower_tail(a: f64, b: f64, at: Split, kernel: f64) -> Result<f64> {
    if a < SMALL_SHAPE {
        return Ok(small_shape(a, b, at));
    }
    let (first, term) = fraction(a, b, at);
    Ok(kernel - continued_fraction(first, term)?.ln())
}

/// The kernel over the lower tail, as the fraction of DiDonato and Morris (1992). It is written in
/// `a y − b x`, which keeps its digits when one shape is huge and `x` is next to 1.
#[inline]
fn fraction(a: f64, b: f64, at: Split) -> (f64, impl Fn(f64) -> (f64, f64)) {
    let Split { x, y, .. } = at;
    let lead = a * y - b * x + 1.0;
    let term = move |m: f64| {
        let inverse = 1.0 / (a + (2.0 * m - 1.0));
        let shared = m * (b - m) * x * inverse;
        let above = (a + (m - 1.0)) * inverse * (a + b + (m - 1.0)) * x * shared;
        (
            above,
            m + shared + (a + m) * (lead + m * (1.0 + y)) / (a + 2.0 * m + 1.0),
        )
    };
    (a * lead / (a + 1.0), term)
}

/// With a tiny `a` the lower tail is next to 1. Every term of this series for its log is
/// proportional to `a`, so the upper tail keeps its digits.
fn small_shape(a: f64, b: f64, at: Split) -> f64 {
    let (mut term, mut sum) = (1.0, 0.0);
    for j in (1..=200).map(f64::from) {
        term *= (j - b) * at.x / j;
        sum += term / (a + j);
    }
    a * at.ln_x() + small_gamma_ratio(b, a) - small_gamma_ratio(1.0, a) + (a * sum).ln_1p()
}
