//! A tail or the density of a trace, by the trapezoid rule up a line through the saddle point.
//!
//! The rule's step sets a period, at whose multiples the law is aliased; Chernoff's bound says how
//! long that must be. The terms of a smooth law soon vanish. Otherwise a taper ends the sum, which
//! is the same as smoothing the law with a kernel that leaves it unchanged away from its kinks.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{
    ensemble::ln_positive,
    kink::Kink,
    tilted::{Tilted, Trace},
};
use crate::{error::Error, numeric::root::Search};

/// The line lies where the tilted mean exceeds the point by this over the tilt. At 1 it would pass
/// through the saddle point; a little further out costs a digit at most, and shortens the period.
const PUSH: f64 = 3.0;
/// Minus the log of the aliasing allowed, relative to the tilted mass.
const ALIASING: f64 = 38.0;
/// The rounding error of one term.
const NOISE: f64 = 1e-15;
/// The multiplications after which a sum settles for fewer digits, and those after which it stops.
const WORK: [f64; 2] = [3e8, 8e9];
/// The change between two tapers that ends the sum, before and after the first of those. The
/// longer taper, which is the one used, is far better than that.
const SETTLED: [f64; 2] = [1e-11, 1e-9];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Tail,
    Density,
}

/// The log of a tail or density, and an estimate of the relative error of that tail or density.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Inverted {
    pub(crate) ln: f64,
    pub(crate) error: f64,
}

impl Inverted {
    /// Whether it may be called exact.
    pub(crate) fn is_exact(self) -> bool {
        self.error <= 1e-8
    }
}

/// The density, or the tail on the side that the sign of `guess`, a first tilt, points to.
pub(crate) fn invert(trace: &Trace, guess: f64, wanted: Wanted) -> Option<Inverted> {
    let (tilt, mut tilted) = saddle(trace, guess)?;
    let spread = (tilted.variance + tilt.powi(-2)).sqrt();
    let ln_mass = tilted.ln_mass;
    let step = TAU / period(trace, tilt, ln_mass, spread);
    let line = Line {
        tilt,
        step,
        ln_mass,
        wanted,
        kink: Kink::near(trace),
    };
    // Until a sum settles, the saddle-point approximation stands in.
    let mut best = Inverted {
        ln: ln_mass + (line.kernel(tilt.into()).re / (TAU.sqrt() * spread)).ln(),
        error: 1.0,
    };
    let (mut terms, mut work) = (Vec::new(), 0.0);
    let mut count = (8.0 / (spread * step)).clamp(24.0, 256.0) as usize;
    while count < 40_000 {
        let Some(finer) = tilted.resolved(count as f64 * step) else {
            break;
        };
        tilted = finer;
        work += tilted.cost() * (count - terms.len()) as f64;
        if work > WORK[1] {
            break;
        }
        tilted.extend(&mut terms, step, count);
        let (sum, change, noise) = line.sum(&terms);
        let error = (change + noise) / sum;
        if let Some(ln) = ln_positive(sum).filter(|_| error < best.error.min(0.1)) {
            best = Inverted {
                ln: ln_mass + ln,
                error,
            };
        }
        if change <= 4.0 * noise + SETTLED[usize::from(work > WORK[0])] * sum {
            break;
        }
        count = terms.len() * 7 / 5;
    }
    Some(best)
}

fn saddle(trace: &Trace, guess: f64) -> Option<(f64, Tilted)> {
    let start = guess.abs().ln();
    let search = Search {
        start,
        step: 0.3,
        within: [start - 40.0, start + 40.0],
        tolerance: 1e-13,
    };
    let mut found = None;
    let excess = |ln_size: f64| {
        if found.is_some() {
            return Err(Error::NoConvergence("a search that is over"));
        }
        let tilt = ln_size.exp().copysign(guess);
        let tilted = Tilted::new(trace, tilt).ok_or(Error::NoConvergence("a quadrature"))?;
        let spread = (tilted.variance + PUSH / (tilt * tilt)).sqrt();
        let excess = (tilted.mean - PUSH / tilt) / spread * guess.signum();
        if excess.abs() < 0.4 {
            found = Some((tilt, tilted));
            return Ok(0.0);
        }
        Ok(excess.asinh())
    };
    // Only a tilt that was near enough counts, however the search ends.
    search.zero_of(excess).ok();
    found
}

/// A period at which the aliases on both sides are negligible.
fn period(trace: &Trace, tilt: f64, ln_mass: f64, spread: f64) -> f64 {
    let on_side = |side: f64, end: f64| {
        // Past the end of the law the small tail is 0. The large one is at most 1.
        let (mut period, mut nudge) = if side * tilt > 0.0 {
            (1.25 * end.abs(), 8.0 / spread)
        } else {
            (
                (ALIASING - ln_mass) / tilt.abs(),
                tilt.abs().min(8.0 / spread),
            )
        };
        while ALIASING / nudge < 0.8 * period {
            if let Some(other) = Tilted::new(trace, tilt + side * nudge) {
                period = period.min((ALIASING + (other.ln_mass - ln_mass).max(0.0)) / nudge);
            }
            nudge *= 0.4;
        }
        period
    };
    let [least, most] = trace.range();
    on_side(-1.0, least).max(on_side(1.0, most))
}

struct Line {
    tilt: f64,
    step: f64,
    ln_mass: f64,
    wanted: Wanted,
    kink: Option<Kink>,
}

impl Line {
    fn kernel(&self, z: Complex64) -> Complex64 {
        match self.wanted {
            Wanted::Tail => self.tilt.signum() / z,
            Wanted::Density => Complex64::ONE,
        }
    }

    /// The integral over the tilted mass, how far it may be from settled, and its rounding error.
    fn sum(&self, terms: &[Complex64]) -> (f64, f64, f64) {
        let (count, shorter) = (terms.len(), terms.len() * 3 / 4);
        let factor = |j: usize| {
            let z = Complex64::new(self.tilt, j as f64 * self.step);
            self.kernel(z) * (self.step / if j == 0 { TAU } else { PI })
        };
        let parts: Vec<Complex64> = (0..count).map(|j| terms[j] * factor(j)).collect();
        let size = |parts: &[Complex64]| parts.iter().map(|part| part.norm()).sum::<f64>();
        let tapered = |count: usize| -> f64 {
            let part = |j: usize| parts[j].re * taper(j as f64 / count as f64);
            (0..count).map(part).sum()
        };
        let (long, short) = (tapered(count), tapered(shorter));
        let mut ways = [
            (
                parts.iter().map(|part| part.re).sum(),
                size(&parts[shorter..]),
            ),
            (long, (long - short).abs()),
        ];
        if let Some(kink) = &self.kink {
            let [long, short] = [(long, count), (short, shorter)].map(|(sum, count)| {
                let top = count as f64 * self.step;
                sum + kink.missed(self.tilt, self.ln_mass, top, taper, |z| self.kernel(z))
            });
            // Where the correction has no hold yet, the plain taper's change is the honest one.
            if (long - short).abs() < ways[1].1 {
                ways[1] = (long, (long - short).abs());
            }
        }
        let (sum, change) = ways[usize::from(ways[1].1 < ways[0].1)];
        (sum, change, NOISE * size(&parts))
    }
}

/// Falls from 1 to 0 as `share` goes from 0 to 1.
fn taper(share: f64) -> f64 {
    0.5 * special::Error::compl_error(11.0 * (share - 0.5))
}
