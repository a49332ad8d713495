//! What a tapered Fourier sum misses at a kink of Pillai's law.
//!
//! The law is not smooth at a whole number k, where k roots are next to 1 and the others next to 0.
//! Each group is there nearly a Laguerre ensemble, whose sum is a gamma variable. That gives the
//! kink's part of the moment generating function at high frequencies, to three terms, and so the
//! part of the inversion integral beyond the taper. The correction is ours.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{mesh::Term, shape::Shape, tilted::Trace};
use crate::numeric::legendre::quadrature;

/// A kink of a higher order than this costs no digits.
const SMOOTH: f64 = 14.0;
/// The taper alone removes a kink that is this many radians of its top frequency away.
const FAR: f64 = 160.0;

/// The roots next to one end.
#[derive(Debug, Clone, Copy)]
struct Group {
    /// The shape of the gamma law of their summed distances from the end.
    order: f64,
    /// How fast the rest of the density falls with each distance.
    rate: f64,
    /// The mean of the sum of squared distances, at rate 1.
    squares: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Kink {
    /// The whole number, less the point of evaluation.
    gap: f64,
    groups: [Group; 2],
    ln_factor: f64,
}

impl Kink {
    /// The kink nearest to the trace's point, if it is sharp enough to matter.
    pub(super) fn near(trace: &Trace) -> Option<Self> {
        let (shape, whole) = (trace.ensemble.shape, trace.at.round());
        if trace.term != Term::Share || whole < 1.0 || whole >= shape.s() {
            return None;
        }
        let ones = whole as usize;
        let ends = [(shape, shape.roots - ones), (shape.mirrored(), ones)];
        let groups = ends.map(|(shape, roots)| {
            let own = Shape { roots, ..shape };
            Group {
                order: own.order(),
                rate: shape.b - 1.0 + shape.s() - own.s(),
                squares: own.order() * (own.a + own.s()),
            }
        });
        // Selberg's integral and its Laguerre limit, over roots in rising order.
        let ln_gamma = |x: f64| special::Gamma::ln_gamma(x).0;
        let halves = |count: usize| (0..count).map(|j| 0.5 * j as f64);
        let ln_laguerre = |a: f64, roots: usize| -> f64 {
            let factor = |half| ln_gamma(a + half) + ln_gamma(0.5 + half) - ln_gamma(0.5);
            halves(roots).map(factor).sum()
        };
        let both = shape.a + shape.b + 0.5 * (shape.s() - 1.0);
        let ln_selberg = ln_laguerre(shape.a, shape.roots)
            + halves(shape.roots)
                .map(|half| ln_gamma(shape.b + half) - ln_gamma(both + half))
                .sum::<f64>();
        let ln_ends = ends.map(|(shape, roots)| ln_laguerre(shape.a, roots));
        (groups[0].order + groups[1].order < SMOOTH).then_some(Self {
            gap: whole - trace.at,
            groups,
            ln_factor: ln_ends[0] + ln_ends[1] - ln_selberg,
        })
    }

    /// The kink's part of `E exp(z (trace − at))`, over `exp(ln_unit)`.
    fn part(&self, z: Complex64, ln_unit: f64) -> Complex64 {
        let [zeros, ones] = self.groups;
        let (p, q) = ((zeros.rate - z).inv(), (ones.rate + z).inv());
        let second = 0.5 * (zeros.rate * zeros.squares * p * p + ones.rate * ones.squares * q * q)
            + zeros.order * ones.order * p * q;
        let ln_first = z * self.gap + zeros.order * p.ln() + ones.order * q.ln();
        (ln_first + (self.ln_factor - ln_unit)).exp() * (1.0 - second)
    }

    /// `∫ (1 − taper) Re[part × kernel] / π` up the line at `tilt`, for a taper that ends at the
    /// frequency `top` and is given as a function of the share of that.
    pub(super) fn missed(
        &self,
        tilt: f64,
        ln_unit: f64,
        top: f64,
        taper: impl Fn(f64) -> f64,
        kernel: impl Fn(Complex64) -> Complex64,
    ) -> f64 {
        if self.gap.abs() * top > FAR {
            return 0.0;
        }
        let integrand = |z: Complex64| self.part(z, ln_unit) * kernel(z);
        let under: f64 = quadrature(0.02, 1.0, 10)
            .map(|(u, du)| du * (1.0 - taper(u)) * integrand(Complex64::new(tilt, u * top)).re)
            .sum();
        // From the top the path turns to the side on which `exp(z × gap)` decays.
        let side = if self.gap > 0.0 { -1.0 } else { 1.0 };
        let beyond: f64 = (-140..280)
            .map(|k| (0.25 * f64::from(k)).exp())
            .map(|u| 0.25 * u * side * integrand(Complex64::new(tilt + side * u * top, top)).im)
            .sum();
        (under + beyond) * top / PI
    }
}
