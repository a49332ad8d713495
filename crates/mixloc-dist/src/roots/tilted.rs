//! The moment generating function of a trace, along a vertical line.

use num_complex::Complex64;

use super::{
    basis::Basis,
    de_bruijn::{LANES, Sweep},
    ensemble::{Ensemble, ln_positive},
    mesh::{Mesh, Term, Weight},
};

/// A trace less the point `at`, on the event that the roots lie in given windows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trace<'a> {
    pub(crate) ensemble: &'a Ensemble,
    pub(crate) term: Term,
    pub(crate) at: f64,
    /// The roots have odds below this.
    pub(crate) cut: f64,
    /// If given, the largest root is exempt, and its odds less `at` lie in this window instead.
    pub(crate) leap: Option<[f64; 2]>,
}

impl Trace<'_> {
    /// The least and the most that the trace less `at` can be.
    pub(super) fn range(&self) -> [f64; 2] {
        let s = self.ensemble.shape.s();
        match (self.term, self.leap) {
            (Term::Share, _) => [-self.at, s - self.at],
            (Term::Odds, None) => [-self.at, s * self.cut - self.at],
            (Term::Odds, Some([low, high])) => [low, high + (s - 1.0) * self.cut],
        }
    }
}

/// A [`Trace`] under the weight `exp(tilt × (trace − at))`.
#[derive(Debug)]
pub(super) struct Tilted {
    low: Basis,
    high: Option<Basis>,
    /// The trace less `at` when every root is at its anchor.
    origin: f64,
    /// The log of the total weight: the cumulant generating function at the tilt.
    pub(super) ln_mass: f64,
    pub(super) mean: f64,
    pub(super) variance: f64,
}

impl Tilted {
    pub(super) fn new(trace: &Trace, tilt: f64) -> Option<Self> {
        let shape = trace.ensemble.shape;
        let weight = Weight {
            shape,
            term: trace.term,
            tilt,
        };
        let low = Basis::new(Mesh::between(weight, 0.0, trace.cut))?;
        let (high, origin, ln_scale) = match trace.leap {
            None => {
                let origin = shape.s().mul_add(low.mesh.origin(), -trace.at);
                (None, origin, low.ln_scale(shape.roots))
            }
            Some(window) => {
                let window = window.map(|end| (end / trace.at).ln_1p());
                let high = low.continued(Mesh::around(weight, trace.at, window))?;
                let ln_high = high.mesh.ln_unit() + low.conversion(&high.ln_norms).1;
                (
                    Some(high),
                    (shape.s() - 1.0) * low.mesh.origin(),
                    low.ln_scale(shape.roots - 1) + ln_high,
                )
            }
        };
        // The first two moments come from a wave too slow to turn once.
        let reach = shape.s() * low.reach() + high.as_ref().map_or(0.0, Basis::reach);
        let slow = 0.5 / reach;
        let values = pfaffians::<2>(&low, high.as_ref(), 0.0, slow, 1);
        let ln_ratio = (values[1] / values[0].re).ln();
        Some(Self {
            ln_mass: ln_positive(values[0].re)?
                + (ln_scale - trace.ensemble.ln_total)
                + tilt * origin,
            mean: origin + ln_ratio.im / slow,
            variance: (-2.0 * ln_ratio.re).max(0.0) / (slow * slow),
            low,
            high,
            origin,
        })
    }

    /// With panels fine enough for `frequency`.
    pub(super) fn resolved(mut self, frequency: f64) -> Option<Self> {
        self.low = self.low.resolved(None, frequency)?;
        if let Some(high) = self.high.take() {
            self.high = Some(high.resolved(Some(&self.low), frequency)?);
        }
        Some(self)
    }

    /// About the multiplications that one frequency takes.
    pub(super) fn cost(&self) -> f64 {
        let s = self.low.values.len() as f64;
        let nodes = self.low.nodes.len() + self.high.as_ref().map_or(0, |high| high.nodes.len());
        nodes as f64 * (2.0 * s * s + 26.0 * s + 20.0) + 2.0 * s.powi(3)
    }

    /// Extends `terms`, the characteristic function at multiples of `step`, to at least `count`.
    pub(super) fn extend(&self, terms: &mut Vec<Complex64>, step: f64, count: usize) {
        let (low, high, done) = (&self.low, self.high.as_ref(), terms.len());
        let whole = pfaffians::<1>(low, high, 0.0, 0.0, 1)[0].re;
        let batches = (count - done).div_ceil(LANES);
        let values = pfaffians::<LANES>(low, high, done as f64 * step, step, batches);
        let turned = |(value, j): (Complex64, usize)| {
            value * Complex64::cis(j as f64 * step * self.origin) / whole
        };
        terms.extend(values.into_iter().zip(done..).map(turned));
    }
}

/// The Pfaffians at `L × batches` frequencies.
fn pfaffians<const L: usize>(
    low: &Basis,
    high: Option<&Basis>,
    first: f64,
    step: f64,
    batches: usize,
) -> Vec<Complex64> {
    let mut inside = Sweep::<L>::new(low, first, step);
    let mut above = high.map(|high| {
        let (factors, _) = low.conversion(&high.ln_norms);
        (Sweep::<L>::new(high, first, step), factors)
    });
    let mut values = Vec::with_capacity(L * batches);
    for _ in 0..batches {
        let inside = inside.advance();
        let Some((above, factors)) = &mut above else {
            values.extend(inside.iter().map(|integrals| integrals.all_inside()));
            continue;
        };
        for (inside, mut above) in inside.iter().zip(above.advance()) {
            for (single, factor) in above.single.iter_mut().zip(&*factors) {
                *single *= factor;
            }
            values.push(inside.one_above(&above.single));
        }
    }
    values
}
