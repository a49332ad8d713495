//! The Q-Q plot of the residuals.

use mixloc_dist::ChiSquared;
use mixloc_stats::Checks;

use super::{Axis, BLUE, GREY, Mark, Plot};

/// About this many points are drawn from the body of a large sample.
const BODY: usize = 300;
/// All of this many largest are drawn.
const TAIL: usize = 100;

/// The squared Mahalanobis lengths against their chi-square quantiles; `None` without residuals.
pub(crate) fn quantiles(checks: &Checks) -> Option<Plot> {
    let mardia = checks.mardia.as_ref()?;
    let (n, law) = (
        mardia.distances.len(),
        ChiSquared::new(mardia.dim as f64).ok()?,
    );
    let stride = n.div_ceil(BODY);
    let ranks = (0..n).filter(|rank| rank % stride == 0 || rank + TAIL >= n);
    let point = |rank: usize| {
        Some((
            law.inverse_cdf((rank as f64 + 0.5) / n as f64).ok()?,
            mardia.distances[rank],
        ))
    };
    let points: Vec<_> = ranks.map(point).collect::<Option<_>>()?;
    let &(right, top) = points.last()?;
    let x = Axis::between(
        &format!("quantile of chi-square on {} df", mardia.dim),
        0.0,
        1.05 * right,
    );
    let y = Axis::between("squared distance", 0.0, 1.05 * top.max(right));
    let caption = format!(
        "The squared Mahalanobis lengths of {n} residuals. For normal data they lie near the dashed \
         line; points far above it are outliers."
    );
    let mut plot = Plot::new("Q-Q plot of the residuals", caption, x, y);
    plot.add(Mark::Dashes((0.0, 0.0), (1.05 * right, 1.05 * right)), GREY);
    for point in points {
        plot.add(Mark::Speck(point), BLUE);
    }
    Some(plot)
}
