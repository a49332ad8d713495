//! Logs of ratios of gamma functions, without forming either log-gamma.

use num_complex::Complex64;

use super::stirling::{SERIES_FROM, stirling_series};

/// The largest step that [`small_gamma_ratio`] takes.
pub(crate) const SMALL_SHAPE: f64 = 1e-3;

/// `ln(Γ(z + step) / Γ(z))` for a tiny `step`, with an error proportional to the step.
pub(crate) fn small_gamma_ratio(mut z: f64, step: f64) -> f64 {
    let mut shifted = 0.0;
    while z < 30.0 {
        shifted += (step / z).ln_1p();
        z += 1.0;
    }
    // The midpoint rule on the digamma function, and its first correction.
    let middle = z + 0.5 * step;
    step * special::Gamma::digamma(middle)
        - step.powi(3) / (24.0 * (middle - 0.5).powi(2))
        - shifted
}

/// `ln(Γ(z + step) / Γ(z)) − step ln(scale)`, up to a multiple of 2πi, for `|arg z|` up to 120°.
///
/// A `scale` near `z + step` removes the largest term before it can cost digits.
pub(crate) fn gamma_ratio(mut z: Complex64, step: f64, scale: f64) -> Complex64 {
    let mut shifted = Complex64::ZERO;
    if z.norm_sqr() < SERIES_FROM * SERIES_FROM {
        let (mut above, mut below) = (Complex64::ONE, Complex64::ONE);
        let shrink = 1.0 / (1.0 + step);
        let mut shifts = 0.0;
        while z.norm_sqr() < SERIES_FROM * SERIES_FROM {
            above *= (z + step) * shrink;
            below *= z;
            z += 1.0;
            shifts += 1.0;
        }
        shifted = ln(above / below) - shifts * shrink.ln();
    }
    let (inverse, end) = (z.inv(), z + step);
    (z - 0.5) * ln_1p(inverse * step) - step + step * ln(end / scale) + stirling_series(end.inv())
        - stirling_series(inverse)
        - shifted
}

/// The complex logarithm, for moduli whose square is a normal double.
pub(crate) fn ln(z: Complex64) -> Complex64 {
    Complex64::new(0.5 * z.norm_sqr().ln(), z.arg())
}

/// `ln(1 + z)`, accurate for small `z`.
pub(crate) fn ln_1p(z: Complex64) -> Complex64 {
    if z.norm_sqr() > 0.25 {
        return ln(z + 1.0);
    }
    Complex64::new(
        0.5 * (2.0 * z.re + z.norm_sqr()).ln_1p(),
        z.im.atan2(1.0 + z.re),
    )
}
