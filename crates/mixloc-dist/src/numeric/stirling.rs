//! Factorials and Poisson probabilities with their large, cancelling terms removed (Loader 2000).

use std::{
    f64::consts::TAU,
    ops::{Add, Mul},
    sync::LazyLock,
};

/// From this modulus on, [`stirling_series`] is good to double precision.
pub(crate) const SERIES_FROM: f64 = 14.0;

/// The correction to Stirling's formula at `1 / inverse`, real or complex.
pub(crate) fn stirling_series<T>(inverse: T) -> T
where
    T: Copy + Mul<Output = T> + Mul<f64, Output = T> + Add<f64, Output = T>,
{
    let square = inverse * inverse;
    let mut sum = square * (-691.0 / 360_360.0);
    for coefficient in [1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0] {
        sum = (sum + coefficient) * square;
    }
    (sum + 1.0 / 12.0) * inverse
}

/// `ln Γ(x + 1) − (x + ½) ln x + x − ½ ln 2π`, for `x > 0`.
#[inline]
pub(crate) fn stirling_error(x: f64) -> f64 {
    // Whole degrees of freedom give half-integers, which are worth a table.
    static HALVES: LazyLock<[f64; 28]> =
        LazyLock::new(|| std::array::from_fn(|i| small_stirling_error(0.5 * (i + 1) as f64)));
    if x >= SERIES_FROM {
        return stirling_series(1.0 / x);
    }
    let halves = (2.0 * x) as usize;
    if halves > 0 && halves as f64 == 2.0 * x {
        HALVES[halves - 1]
    } else {
        small_stirling_error(x)
    }
}

#[cold]
fn small_stirling_error(x: f64) -> f64 {
    special::Gamma::ln_gamma(x + 1.0).0 - (x + 0.5) * x.ln() + x - 0.5 * TAU.ln()
}

/// `ln n! − n ln n + n`: the part of a log-factorial that grows only like `½ ln n`.
pub(crate) fn factorial_rest(n: u64) -> f64 {
    static SMALL: LazyLock<[f64; 512]> = LazyLock::new(|| std::array::from_fn(|n| rest(n as f64)));
    SMALL
        .get(n as usize)
        .copied()
        .unwrap_or_else(|| rest(n as f64))
}

fn rest(x: f64) -> f64 {
    if x == 0.0 {
        0.0
    } else {
        0.5 * (TAU * x).ln() + stirling_error(x)
    }
}

/// `n ln(n / mean) − n + mean`: never negative, and half a cell's share of G².
pub(crate) fn deviance(n: f64, mean: f64) -> f64 {
    deviance_with_gap(n, mean, n - mean)
}

/// [`deviance`] for a caller that knows `gap = n − mean` better than a subtraction would.
#[inline]
pub(crate) fn deviance_with_gap(n: f64, mean: f64, gap: f64) -> f64 {
    if n == 0.0 {
        return mean;
    }
    let v = gap / (n + mean);
    if v.abs() >= 0.25 {
        let ratio = n / mean;
        let ln_ratio = if ratio.is_normal() {
            ratio.ln()
        } else {
            n.ln() - mean.ln()
        };
        return n * ln_ratio - gap;
    }
    // ln(n / mean) = 2 atanh v, and the first term of that series cancels against the gap.
    let square = v * v;
    let fourth = square * square;
    let (mut even, mut odd) = (0.0, 0.0);
    for k in [23.0, 19.0, 15.0, 11.0, 7.0, 3.0] {
        even = even * fourth + 1.0 / k;
        odd = odd * fourth + 1.0 / (k + 2.0);
    }
    v * (gap + 2.0 * n * square * (even + odd * square))
}

/// The log of the Poisson probability of `n`, which need not be whole.
pub(crate) fn ln_poisson(n: f64, mean: f64) -> f64 {
    -deviance(n, mean) - rest(n)
}
