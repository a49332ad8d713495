//! Where the inversion's line crosses the real axis, and how far apart its nodes lie.

use num_complex::Complex64;

use super::{
    budget::Budget,
    line::{Line, too_sparse},
    plan::Plan,
};
use crate::{error::Result, numeric::root::Search, sum::problem::Problem};

/// The depth of the evaluations that only place the line.
const COARSE: f64 = 7.0;

/// The moment generating function at one real point, not yet divided by the reference set's mass.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe {
    pub(super) s: f64,
    pub(super) ln_mgf: f64,
    /// The mean of the statistic under the tilt.
    mean: f64,
}

impl Probe {
    /// One evaluation, a little off the axis so that its phase gives the mean.
    fn at(problem: &Problem, s: f64, budget: &mut Budget) -> Result<Self> {
        let t = 0.03 * (1.0 - s / problem.pole()) / problem.typical_statistic();
        let ln_mgf = ln_mgf(problem, Complex64::new(s, t), COARSE, budget)?;
        let probe = Self {
            s,
            ln_mgf: ln_mgf.re,
            mean: ln_mgf.im / t,
        };
        (probe.mean > 0.0).then_some(probe).ok_or_else(too_sparse)
    }

    /// Chernoff's bound on the log of the tail beyond `x`, on the side of `s`.
    pub(super) fn ln_bound(self, x: f64) -> f64 {
        self.ln_mgf - self.s * x
    }
}

/// The log of the moment generating function near the real axis, to within `exp(−depth)`.
pub(super) fn ln_mgf(
    problem: &Problem,
    at: Complex64,
    depth: f64,
    budget: &mut Budget,
) -> Result<Complex64> {
    let mut line = Line::new(problem, at.re, &budget.account)?;
    for _ in 0..4 {
        let plan = Plan::new(&line, at.im, depth - line.kept().ln(), budget.patience(1));
        budget.spend(std::slice::from_ref(&plan), 2.0)?;
        let value: Complex64 = plan.terms(&line).iter().sum();
        if plan.rests_on_size() && value.norm() < 0.2 * line.size {
            line.size = value.norm().max(1e-4 * line.size);
        } else if value.re > 0.0 && value.is_finite() {
            return Ok(line.ln_unit + value.ln());
        } else {
            break;
        }
    }
    Err(too_sparse())
}

/// The line and the period of the trapezoid rule on it, which adds the tails at `x ± period` and
/// so on to the tail at `x`.
pub(super) struct Contour {
    pub(super) centre: Probe,
    /// A point further from 0, whose Chernoff bound limits the aliasing from the far side.
    outer: Option<Probe>,
    /// Roughly the standard deviation of the statistic under the tilt.
    spread: f64,
}

impl Contour {
    /// Places the line near the saddle point for `x`: right of 0 unless the lower tail is small.
    pub(super) fn new(problem: &Problem, x: f64, budget: &mut Budget) -> Result<Self> {
        let (pole, typical) = (problem.pole(), problem.typical_statistic());
        let mut probe_at = |s: f64| Probe::at(problem, s, budget);
        // In v = ln(1 − s / pole) the log of the tilted mean falls nearly along a straight line.
        let place = |v: f64| -pole * v.exp_m1();
        let nearest = (3.0 / (pole * x)).min(0.6).ln();
        let close = 0.4 / typical.sqrt();
        let (start, mut last) = ((typical / x).ln(), None);
        Search {
            start,
            step: 0.15,
            within: [nearest, 3.0],
            tolerance: 0.2 * close,
        }
        .zero_of(|v| {
            let probe = last.insert(probe_at(place(v))?);
            let gap = (x / probe.mean).ln();
            Ok(if gap.abs() < close { 0.0 } else { gap })
        })?;
        let mut centre = last.ok_or_else(too_sparse)?;
        let spread = (centre.mean / (pole - centre.s)).sqrt();
        // The factor 1/s in the integrand keeps the line a standard deviation away from 0.
        let least = (1.0 / spread).min(0.4 * pole);
        if centre.s > -1.5 / spread && centre.s < least {
            centre = probe_at(least)?;
        }
        let reach = (0.7 * (pole - centre.s)).min(6.0 / spread);
        let outer = if centre.s > 0.0 {
            Some(probe_at(centre.s + reach)?)
        } else {
            None
        };
        Ok(Self {
            centre,
            outer,
            spread,
        })
    }

    /// The period that keeps aliasing below `exp(−depth)` of the tail at `x`, where `ln_mass` is
    /// that of the reference set.
    pub(super) fn period(&self, x: f64, depth: f64, ln_mass: f64) -> f64 {
        let s = self.centre.s;
        let ln_allowed =
            self.centre.ln_bound(x).min(ln_mass) - (3.0 * s.abs() * self.spread).ln_1p() - depth;
        let inner = (ln_mass - ln_allowed) / s.abs();
        // Below 0 the tails are known, so a period past x has no unknown aliasing from the left.
        match self.outer {
            Some(outer) => {
                ((outer.ln_bound(x) - ln_allowed) / (outer.s - s)).max(inner.min(1.5 * x))
            }
            None => inner.max(2.0 * x),
        }
    }

    /// The log of a bound on the aliasing at `x` that is not known exactly.
    pub(super) fn ln_aliasing(&self, x: f64, period: f64, ln_mass: f64) -> f64 {
        let s = self.centre.s;
        let inner = ln_mass - s.abs() * period;
        match self.outer {
            Some(outer) if period >= x => outer.ln_bound(x + period) + s * period,
            Some(outer) => (outer.ln_bound(x + period) + s * period).max(inner),
            None if period >= x => inner,
            None => f64::INFINITY,
        }
    }
}
