//! Johansen's (1980) F law for his statistic, and the comparison of two of its tails.

use std::sync::OnceLock;

use mixloc_dist::{Distribution, FisherSnedecor};
use mixloc_stats::Result;

/// A statistic `T` on `f` degrees of freedom, as a point of its F law.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    pub(crate) ratio: f64,
    pub(crate) df1: f64,
    pub(crate) df2: f64,
}

impl Point {
    /// `a` is the paper's `A`, which grows with the uncertainty of the groups' covariances.
    #[inline(always)]
    pub(crate) fn new(t: f64, f: f64, a: f64) -> Self {
        Self {
            ratio: t / (f + 2.0 * a - 6.0 * a / (f + 2.0)),
            df1: f,
            df2: f * (f + 2.0) / (3.0 * a),
        }
    }

    pub(crate) fn ln_tail(self) -> Result<f64> {
        Ok(FisherSnedecor::new(self.df1, self.df2)?.ln_sf(self.ratio)?)
    }

    /// The point of chi-square on `df1` degrees of freedom with nearly the same tail.
    #[inline(always)]
    pub(crate) fn chi_squared(self) -> f64 {
        (self.df2 + 0.5 * self.df1 - 1.0) * (self.df1 * self.ratio / self.df2).ln_1p()
    }
}

/// The low bits of `df2` that points of one band differ in: a doubling has 64 bands.
const BAND_BITS: u32 = 46;
/// The bands that are kept on either side of the data's own.
const REACH: u64 = 512;
/// Bounds are widened by this share, which is far more than their error.
const SLACK: f64 = 1e-6;
/// With fewer arrangements than this, finding the bounds would cost more than they save.
const FEW: u64 = 2000;

/// Decides whether a point's tail is as small as that of the data, seldom by computing it.
///
/// The tail at `ratio` is the chance that one chi-square over another exceeds `df1 ratio / df2`, so
/// it falls as `ratio / df2` or `df2` rises. The critical values at the two ends of a narrow band of
/// `df2` therefore decide every point of the band that does not lie between them.
pub(crate) struct Threshold {
    ln_tail: f64,
    first_band: u64,
    /// For each band, the `ratio / df2` below which no point is extreme, and above which all are.
    bounds: Vec<OnceLock<[f64; 2]>>,
}

impl Threshold {
    pub(crate) fn new(least: Point, arrangements: u64) -> Result<Self> {
        let bands = if arrangements < FEW { 0 } else { 2 * REACH };
        Ok(Self {
            ln_tail: least.ln_tail()?,
            first_band: band(least.df2).saturating_sub(REACH),
            bounds: (0..bands).map(|_| OnceLock::new()).collect(),
        })
    }

    /// A tail that cannot be computed counts as extreme, which can only raise the p-value.
    #[inline]
    pub(crate) fn is_reached_by(&self, point: Point) -> bool {
        let band = band(point.df2);
        if let Some(bounds) = self.bounds.get(band.wrapping_sub(self.first_band) as usize) {
            let [low, high] = *bounds.get_or_init(|| self.bounds_of(band, point.df1));
            let scaled = point.ratio / point.df2;
            if scaled < low || scaled > high {
                return scaled > high;
            }
        }
        !point.ln_tail().is_ok_and(|ln_tail| ln_tail > self.ln_tail)
    }

    fn bounds_of(&self, band: u64, df1: f64) -> [f64; 2] {
        let critical = |band: u64| {
            let df2 = f64::from_bits(band << BAND_BITS);
            let tails = mixloc_dist::Tails::from_ln_sf(self.ln_tail).ok()?;
            Some(FisherSnedecor::new(df1, df2).ok()?.inverse(tails).ok()? / df2)
        };
        [
            critical(band + 1).map_or(0.0, |x| x * (1.0 - SLACK)),
            critical(band).map_or(f64::INFINITY, |x| x * (1.0 + SLACK)),
        ]
    }
}

fn band(df2: f64) -> u64 {
    df2.to_bits() >> BAND_BITS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_decide_as_the_tails_do() {
        for (t, f) in [(0.0, 4.0), (0.3, 1.0), (9.0, 6.0), (60.0, 12.0), (4e3, 2.0)] {
            let observed = Point::new(t, f, 0.7);
            let [quick, plain] = [FEW, 0].map(|count| Threshold::new(observed, count).unwrap());
            for i in 0..3000 {
                let x = f64::from(i);
                let point = Point::new(t * (1.0 + 0.3 * x.sin()), f, 0.7 + 0.2 * (2.3 * x).sin());
                assert_eq!(quick.is_reached_by(point), plain.is_reached_by(point));
            }
        }
    }
}
