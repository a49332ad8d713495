//! Wilks' law on a whole grid at once, by FFT convolution.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::wilks::Wilks;
use crate::{
    distribution::Distribution,
    error::{Result, argument},
    numeric::{contour::Generating, root::Search},
    tails::Tails,
};

/// The log of the probability that the grid leaves out at each end.
const LN_OUTSIDE: f64 = -38.0;
/// The fewest and the most steps.
const STEPS: [usize; 2] = [1 << 13, 1 << 17];
/// The grid's error is absolute, so a smaller tail than this is left to the inversion.
const FAR: f64 = 1e-4;

/// [`Wilks`]' law tabulated at evenly spaced values of `ln U`, for plots, tables and many values.
///
/// `ln U` is a sum of independent log-beta variables. Their transforms, which are ratios of gamma
/// functions, are multiplied, and one inverse FFT gives the density and the distribution function
/// of the convolution at every point. Values in between come from cubic interpolation. The absolute
/// error is below 1e-12; tails below 1e-4 are passed to [`Wilks`], so the relative one stays small.
///
/// ```
/// use mixloc_dist::{Distribution, Wilks, WilksGrid};
///
/// let law = Wilks::new(5, 7, 40)?;
/// let grid = WilksGrid::new(&law)?;
/// assert!((grid.cdf(0.3)? - law.cdf(0.3)?).abs() < 1e-13);
/// let median = grid.points().iter().find(|point| point.cdf >= 0.5).unwrap();
/// assert!((median.ln_u.exp() - law.inverse_cdf(0.5)?).abs() < 1e-3);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct WilksGrid {
    law: Wilks,
    step: f64,
    points: Vec<GridPoint>,
}

/// One point of a [`WilksGrid`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct GridPoint {
    /// The natural logarithm of the ratio.
    pub ln_u: f64,
    /// The density of `ln U`. That of `U` is this over the ratio.
    pub density: f64,
    /// The probability below the point.
    pub cdf: f64,
}

impl WilksGrid {
    /// Tabulates `law` over all but 1e-16 of its probability.
    ///
    /// # Errors
    /// If an iteration does not converge.
    pub fn new(law: &Wilks) -> Result<Self> {
        let end = |log_odds: f64| {
            let search = Search {
                start: law.tilted_mean(0.0).ln(),
                step: 0.5,
                within: [-200.0, 200.0],
                tolerance: 0.01 / law.order().max(1.0).sqrt(),
            };
            let zero = search.zero_of(|v| Ok(log_odds - law.tails_at_ln(-v.exp())?.log_odds()));
            zero.map(|v| -v.exp())
        };
        let first = end(LN_OUTSIDE)?;
        let length = end(-LN_OUTSIDE)? - first;
        let points = if law.is_single_beta() {
            let point = |j: usize| {
                let ln_u = first + length * j as f64 / STEPS[0] as f64;
                Ok(GridPoint {
                    ln_u,
                    density: law.ln_density_of_ln(ln_u)?.exp(),
                    cdf: law.tails_at_ln(ln_u)?.cdf(),
                })
            };
            (0..STEPS[0]).map(point).collect::<Result<_>>()?
        } else {
            convolve(law, first, length)
        };
        Ok(Self {
            law: law.clone(),
            step: length / points.len() as f64,
            points,
        })
    }

    /// The points, with `ln_u` rising.
    pub fn points(&self) -> &[GridPoint] {
        &self.points
    }

    /// The cubic with the values and slopes at the two points around `ln_u`.
    fn interpolate(&self, ln_u: f64) -> Option<f64> {
        let place = (ln_u - self.points[0].ln_u) / self.step;
        if place < 0.0 || self.law.is_single_beta() {
            return None;
        }
        let [left, right, ..] = self.points.get(place as usize..)? else {
            return None;
        };
        let (t, rise) = (place.fract(), right.cdf - left.cdf);
        let bend =
            (1.0 - t) * (self.step * left.density - rise) - t * (self.step * right.density - rise);
        Some(left.cdf + t * (rise + (1.0 - t) * bend))
    }
}

/// The law of `ln U` from `first` on, as if it had the period `length`.
fn convolve(law: &Wilks, first: f64, length: f64) -> Vec<GridPoint> {
    let transform = |k: usize| {
        let s = Complex64::new(0.0, TAU * k as f64 / length);
        (law.ln_mgf(s) + s * first).exp()
    };
    let terms: Vec<Complex64> = (1..STEPS[1] / 2)
        .map(transform)
        .take_while(|term| term.norm_sqr() > 1e-28)
        .collect();
    let steps = (8 * terms.len())
        .next_power_of_two()
        .clamp(STEPS[0], STEPS[1]);
    // The density is the real part of one transform, and its integral the imaginary part.
    let mut spectrum = vec![Complex64::ZERO; steps];
    for (k, term) in (1..).zip(terms) {
        let integral = 1.0 / (TAU * k as f64);
        spectrum[k] = term * (1.0 + integral);
        spectrum[steps - k] = term.conj() * (1.0 - integral);
    }
    FftPlanner::new()
        .plan_fft_inverse(steps)
        .process(&mut spectrum);
    let point = |(j, value): (usize, &Complex64)| {
        let share = j as f64 / steps as f64;
        GridPoint {
            ln_u: first + length * share,
            density: (1.0 + value.re).max(0.0) / length,
            cdf: (share + (value.im - spectrum[0].im)).clamp(0.0, 1.0),
        }
    };
    spectrum.iter().enumerate().map(point).collect()
}

impl Distribution for WilksGrid {
    fn tails(&self, x: f64) -> Result<Tails> {
        let ln_u = argument(x)?.max(0.0).ln();
        match self.interpolate(ln_u) {
            Some(cdf) if (FAR..1.0 - FAR).contains(&cdf) => Tails::from_cdf(cdf),
            _ => self.law.tails_at_ln(ln_u),
        }
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        let p = tails.cdf();
        if !(FAR..1.0 - FAR).contains(&p) || self.law.is_single_beta() {
            return self.law.inverse(tails);
        }
        let above = self.points.partition_point(|point| point.cdf < p);
        let search = Search {
            start: self.points[above].ln_u,
            step: self.step,
            within: [self.points[0].ln_u, 0.0],
            tolerance: 0.0,
        };
        let excess = |ln_u: f64| Ok(self.interpolate(ln_u).unwrap_or(1.0) - p);
        search.zero_of(excess).map(f64::exp)
    }
}
