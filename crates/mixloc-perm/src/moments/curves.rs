//! Upper tails of the curves fitted to the moments, as logarithms.

use mixloc_dist::{Beta, Distribution, Gamma, StandardNormal};
use mixloc_stats::Result;

/// Below this skewness the Pearson III curve is the normal one to within rounding of its argument.
const SYMMETRIC: f64 = 1e-5;

/// The Pearson III tail at `z` standard deviations above the mean: a shifted gamma law, mirrored
/// for negative skewness. The mirrored curve ends, perhaps short of `z`, so it is held above
/// `ln_floor`, the logarithm of one over the number of arrangements.
pub(super) fn pearson(z: f64, skewness: f64, ln_floor: f64) -> Result<f64> {
    if skewness.abs() < SYMMETRIC {
        return Ok(StandardNormal.ln_sf(z)?);
    }
    let shape = 4.0 / (skewness * skewness);
    let tails = Gamma::new(shape, 1.0)?.tails((shape + 2.0 * z / skewness).max(0.0))?;
    Ok(if skewness > 0.0 {
        tails.ln_sf()
    } else {
        tails.ln_cdf().max(ln_floor)
    })
}

/// The tail at `x` of the beta law with the given mean and variance, if there is one. At the end
/// of the law it is `ln_floor`.
pub(super) fn beta(x: f64, mean: f64, variance: f64, ln_floor: f64) -> Result<Option<f64>> {
    let size = mean * (1.0 - mean) / variance - 1.0;
    if size < 1e-9 {
        return Ok(None);
    }
    if x >= 1.0 - 1e-13 {
        return Ok(Some(ln_floor));
    }
    Ok(Some(Beta::new(mean * size, (1.0 - mean) * size)?.ln_sf(x)?))
}
