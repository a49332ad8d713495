//! The sum by inversion of the moment generating function:
//! `P(X ≥ x) = (1/π) ∫ Re(M(s + i t) exp(−(s + i t) x) / (s + i t)) dt` over `t > 0`, for `s > 0`.
//! For `s < 0` the integral is minus the lower tail.

mod budget;
mod comb;
mod contour;
mod descent;
mod fourier;
mod grid;
mod lattice;
mod line;
mod markers;
mod plan;
mod plane;
mod spectra;
mod table_factor;
mod weights;

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rayon::prelude::*;

use self::{
    budget::{Budget, side_by_side},
    contour::{Contour, ln_mgf},
    line::Line,
    plan::Plan,
};
use super::{options::Algorithm, problem::Problem, results::Evaluation};
use crate::{
    account::Account,
    error::{Error, Result},
    numeric::log_sum::ln_sum,
    progress::Progress,
    tails::Tails,
};

/// The largest relative error that may be called exact.
pub(super) const ACCEPTED_ERROR: f64 = 1e-6;
/// The error aimed at when it is cheap, and otherwise.
const FINE_ERROR: f64 = 1e-10;
const USUAL_ERROR: f64 = 1e-7;
/// Seconds that count as cheap.
const CHEAP: f64 = 0.04;
const MOST_NODES: usize = 20_000;

/// The values of the moment generating function that give the tails near one point.
pub(super) struct Inversion<'a> {
    problem: &'a Problem,
    contour: Contour,
    line: Line<'a>,
    depth: f64,
    period: f64,
    /// The log of the probability of the reference set.
    ln_mass: f64,
    /// `M(s + i t) / (s + i t)` at multiples of the step, in the line's unit.
    nodes: Vec<Complex64>,
    /// The strata's terms at `t = 0`.
    shares: Vec<f64>,
    /// Whether those are only guessed from the chances of the strata, which overstate the rare ones.
    are_guessed: bool,
}

impl<'a> Inversion<'a> {
    /// Inverts at `x`. The result's own error estimate says whether it is good enough.
    pub(super) fn new(
        problem: &'a Problem,
        x: f64,
        seconds: f64,
        account: Account,
        progress: &Progress,
    ) -> Result<Self> {
        if problem.dim == 0 {
            return Err(Error::Undefined(
                "the transform needs a continuous variable; let the algorithm be chosen".into(),
            ));
        }
        let mut budget = Budget { seconds, account };
        let contour = Contour::new(problem, x, &mut budget)?;
        let mut line = Line::new(problem, contour.centre.s, &budget.account)?;
        line.size = (contour.centre.ln_mgf - line.ln_unit).exp();
        let fine = Plan::by_counts(&line, 0.0, depth_for(FINE_ERROR)).seconds * 50.0 < CHEAP;
        let goal = if fine { FINE_ERROR } else { USUAL_ERROR };
        let depth = depth_for(goal);
        let ln_mass = if problem.excludes {
            ln_mgf(problem, Complex64::ZERO, depth, &mut budget)?.re
        } else {
            0.0
        };
        let period = contour.period(x, depth - 2.0, ln_mass);
        let (nodes, shares) = (Vec::new(), Vec::new());
        let mut inversion = Self {
            problem,
            contour,
            line,
            depth,
            period,
            ln_mass,
            nodes,
            shares,
            are_guessed: false,
        };
        let mut count = inversion.first_count(x, goal);
        inversion.extend(count, &mut budget, progress)?;
        let cheap_until = budget.seconds - CHEAP;
        loop {
            let evaluation = inversion.evaluate(x);
            let good = if budget.seconds > cheap_until {
                evaluation.small_tail_error() <= goal
            } else {
                evaluation.error() <= USUAL_ERROR
            };
            let Estimate {
                errors: [truncation, fixed],
                grain,
                ..
            } = inversion.estimate(x);
            if !good && grain > 0.1 * truncation && inversion.find_shares(&mut budget) {
                continue;
            }
            count += (count / 4).max(4);
            let finished = good || truncation <= fixed || count > MOST_NODES;
            if finished || inversion.extend(count, &mut budget, progress).is_err() {
                return Ok(inversion);
            }
        }
    }

    pub(super) fn evaluate(&self, x: f64) -> Evaluation {
        let Estimate { value, errors, .. } = self.estimate(x);
        let s = self.line.s();
        let ln_scale = self.ln_scale(x) - self.ln_mass;
        let ln_tail = value.max(0.0).ln() + ln_scale;
        let tails = if s > 0.0 {
            Tails::upper(ln_tail)
        } else {
            Tails::lower(ln_tail)
        };
        let error = ((errors[0] + errors[1]).ln() + ln_scale - tails.ln_sf()).exp();
        Evaluation::exact(
            tails,
            Algorithm::Transform,
            if error.is_nan() {
                f64::INFINITY
            } else {
                error.max(f64::EPSILON)
            },
        )
    }

    fn step(&self) -> f64 {
        TAU / self.period
    }

    /// The log of the unit of an [`Estimate`] at `x`.
    fn ln_scale(&self, x: f64) -> f64 {
        self.line.ln_unit - self.line.s() * x + (self.step() / PI).ln()
    }

    /// The nodes that a table with a chi-square G² would need, by decay or with the taper.
    fn first_count(&self, x: f64, goal: f64) -> usize {
        let (s, df) = (self.line.s(), self.problem.table_df() as f64);
        let size = |t: f64| {
            let table = (2.0 * t / (1.0 - 2.0 * s)).hypot(1.0).powf(-0.5 * df);
            table * self.line.envelope(t) * s.abs() / s.hypot(t)
        };
        let tapered = (4.0 * self.depth / (x * self.step())).min(2000.0) as usize;
        let mut count = 8;
        while count < tapered && size(0.8 * count as f64 * self.step()) > goal {
            count += count / 8;
        }
        count
    }

    fn extend(&mut self, count: usize, budget: &mut Budget, progress: &Progress) -> Result<()> {
        let (s, step, done) = (self.line.s(), self.step(), self.nodes.len());
        let patience = budget.patience(count - done);
        let plan = |k: usize| {
            let t = k as f64 * step;
            let depth = self.depth + (s.abs() / s.hypot(t) / allowance(k)).ln();
            Plan::new(&self.line, t, depth, patience)
        };
        let plans: Vec<Plan> = (done..count)
            .into_par_iter()
            .with_max_len(1)
            .map(plan)
            .collect();
        budget.spend(&plans, 1.0)?;
        for wave in plans.chunks(side_by_side(&plans).min(32)) {
            let first = self.nodes.len();
            let terms = wave
                .par_iter()
                .with_max_len(1)
                .map(|plan| plan.terms(&self.line));
            let values: Vec<Vec<Complex64>> = terms.collect();
            if first == 0 {
                self.set_shares(&values[0], &wave[0]);
            }
            let node = |(k, terms): (usize, &Vec<Complex64>)| {
                terms.iter().sum::<Complex64>() / Complex64::new(s, (first + k) as f64 * step)
            };
            self.nodes.extend(values.iter().enumerate().map(node));
            progress.report(self.nodes.len() as f64 / count as f64);
        }
        Ok(())
    }

    fn set_shares(&mut self, terms: &[Complex64], plan: &Plan) {
        self.shares = terms.iter().map(|term| term.re.abs()).collect();
        self.are_guessed = !plan.has_layers();
    }

    /// Replaces guessed shares by true ones, if the budget allows. Says whether it did.
    fn find_shares(&mut self, budget: &mut Budget) -> bool {
        if !std::mem::take(&mut self.are_guessed) {
            return false;
        }
        let plan = Plan::by_counts(&self.line, 0.0, self.depth);
        let is_paid = budget.spend(std::slice::from_ref(&plan), 1.0).is_ok();
        if is_paid {
            self.set_shares(&plan.terms(&self.line), &plan);
        }
        is_paid
    }

    /// The better of the plain and the tapered trapezoid sums.
    fn estimate(&self, x: f64) -> Estimate {
        let (s, step, count) = (self.line.s(), self.step(), self.nodes.len());
        let term =
            |(k, node): (usize, &Complex64)| (node * Complex64::cis(-(k as f64) * step * x)).re;
        let mut terms: Vec<f64> = self.nodes.iter().enumerate().map(term).collect();
        terms[0] *= 0.5;
        let last_fifth: f64 = self.nodes[count * 4 / 5..]
            .iter()
            .map(|node| node.norm())
            .sum();
        let grains = [1.0, 0.5].map(|share| self.graininess(x, share * count as f64 * step));
        let plain = (terms.iter().sum(), last_fifth + grains[0], grains[0]);
        let tapered_to = |share: f64| -> f64 {
            let steepness = 2.0 * self.depth.sqrt();
            let taper = |k: usize| {
                0.5 * special::Error::compl_error(
                    steepness * (k as f64 / (share * count as f64) - 0.5),
                )
            };
            terms
                .iter()
                .enumerate()
                .map(|(k, term)| term * taper(k))
                .sum()
        };
        let value = tapered_to(1.0);
        let drift = [0.7, 0.8, 0.9]
            .map(|share| (tapered_to(share) - value).abs())
            .into_iter()
            .fold(0.0, f64::max);
        let tapered = (value, 2.0 * drift + grains[1], grains[1]);
        let (mut value, truncation, grain) = if plain.1 <= tapered.1 { plain } else { tapered };
        let ln_scale = self.ln_scale(x);
        if s > 0.0 && self.period >= x {
            // The aliases left of 0, where the upper tail is the whole mass.
            value -=
                (self.ln_mass - ln_scale - s * self.period).exp() / -(-s * self.period).exp_m1();
        }
        let aliasing =
            2.0 * (self.contour.ln_aliasing(x, self.period, self.ln_mass) - ln_scale).exp();
        let rounding =
            1e-15 * ((s * x).abs() + self.line.ln_unit.abs() + (self.problem.total as f64).sqrt());
        let allowed: f64 = (0..count).map(allowance).sum();
        let cuts =
            ((-self.depth).exp() / self.line.kept() * allowed + rounding) * self.nodes[0].norm();
        // Under a negative tilt small cells are far from the normal shape that the cuts assume.
        let margin = if s > 0.0 { 3.0 } else { 50.0 };
        Estimate {
            value: value * s.signum(),
            errors: [truncation, aliasing + margin * cuts],
            grain,
        }
    }

    /// The error from the frequencies above `t` that the discreteness of G² puts there.
    ///
    /// Each table with G² near `x` leaves a kink in the tail, which the nodes so far may not have
    /// seen. This is five times the root mean square of those kinks, taken as lying at random.
    fn graininess(&self, x: f64, t: f64) -> f64 {
        let (problem, s) = (self.problem, self.line.s());
        // In a large table neighbouring values of G² are so close that their ripple is fast.
        let smallest = problem.expected(0, 0);
        let t = t.max(PI * (0.25 * smallest / x).sqrt());
        let ln_full_atom = problem.ln_likeliest() + ln_symmetries(problem) - 0.5 * x;
        // At a given G², each empty cell makes a table likelier, by Stirling's root of its expectation.
        let gain = |cell: usize| {
            0.5 * (TAU * problem.expected(0, cell.min(problem.shares.len() - 1))).ln_1p()
        };
        let kinks = self
            .line
            .strata
            .iter()
            .zip(&self.shares)
            .map(|(stratum, share)| {
                let ln_atom = ln_full_atom + (0..stratum.empty).map(gain).sum::<f64>();
                let ln_wilks = self.line.ln_wilks(stratum);
                let ln_near = share.ln() + self.line.ln_unit - ln_wilks - s * x;
                let decay =
                    (self.line.ln_factor(stratum, t) - self.line.ln_factor(stratum, 0.0)).re;
                ln_near
                    + ln_near.min(ln_atom)
                    + 2.0 * (ln_wilks + decay)
                    + (0.2 * t / (PI * (s * s + t * t))).ln()
            });
        5.0 * (0.5 * ln_sum(kinks) - self.ln_scale(x)).exp()
    }
}

struct Estimate {
    value: f64,
    /// The part that more nodes would reduce, and the rest.
    errors: [f64; 2],
    /// The graininess, which is within the first part.
    grain: f64,
}

/// The error allowed to the `k`th node, in units of `exp(−depth)` times the first node. The errors
/// can all have one sign, so they must shrink for their sum to stay small.
fn allowance(k: usize) -> f64 {
    8.0 / (8.0 + k as f64)
}

fn depth_for(goal: f64) -> f64 {
    5.0 - goal.ln()
}

/// Roughly the log of the number of tables that share a value of G² through symmetry.
fn ln_symmetries(problem: &Problem) -> f64 {
    let ln_orders = |length: usize| special::Gamma::ln_gamma(length as f64 + 1.0).0;
    let rows = problem.rows.chunk_by(|a, b| a == b).map(<[_]>::len);
    let columns = problem.shares.chunk_by(|a, b| a == b).map(<[_]>::len);
    4.0_f64.ln() + rows.chain(columns).map(ln_orders).sum::<f64>()
}
