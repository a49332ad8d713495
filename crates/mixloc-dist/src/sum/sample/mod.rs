//! The sum by importance sampling: the weighted mean of exact Wilks tails over tilted draws.

pub(super) mod null;

mod aim;
mod draws;
mod proposal;
mod walk;

use std::{
    collections::{BTreeMap, btree_map::Entry},
    f64::consts::LN_2,
};

use self::{
    aim::aim,
    draws::{Draws, Mean},
    proposal::Proposal,
};
use super::{
    cells::tilt::Tilt,
    options::{Algorithm, SumOptions},
    problem::Problem,
    results::Evaluation,
    smooth::SmoothPart,
};
use crate::{
    error::{Error, Result},
    method::Method,
    seed::stream_seed,
    tails::Tails,
};

/// Sampling stops at the first of these relative standard errors that is met with at least so many
/// seconds spent, or at half the time budget.
const ENOUGH: [(f64, f64); 2] = [(0.002, 0.0), (0.01, 0.5)];
/// Below a p-value of 1e-100 only its exponent matters, and those errors may be up to 5 times larger.
const LN_REMOTE: f64 = -230.0;
const MOST_DRAWS: usize = 3_000_000;
/// A mean with at most this relative standard error rests on enough draws to be believed. Uneven
/// weights give a mean that is far too small, but never with so small an error.
const TRUSTED: f64 = 0.1;
/// With even weights, a larger error only says that few draws reached the tail. Past this, too few did.
const TOO_FEW_HITS: f64 = 0.3;
/// How many times a tilt that gives no estimate is halved, before it is dropped.
const HALVINGS: u64 = 3;
/// A bound below this is better than any that untilted draws could give.
const LN_GOOD_BOUND: f64 = -10.0;

/// Draws that give the tails near one point.
pub(super) struct Sample<'a> {
    problem: &'a Problem,
    draws: Draws<'a>,
    smooth: SmoothPart<'a>,
    /// The probability of the reference set.
    mass: Mean,
}

impl<'a> Sample<'a> {
    /// The first of ever weaker tilts to give an estimate, or else the one with the best bound.
    pub(super) fn new(problem: &'a Problem, x: f64, options: &SumOptions) -> Result<Self> {
        let budget = 0.5 * options.time_budget.as_secs_f64();
        let mass = mass(problem, budget, options)?;
        let attempt = |tilt, stream, budget| {
            let seed = stream_seed(options.seed, stream);
            let mut sample = Self {
                problem,
                draws: Draws::new(Proposal::new(problem, tilt), problem.table_df(), seed),
                smooth: SmoothPart::new(problem),
                mass,
            };
            refine(budget, options, |count| sample.grow(count, x, budget))?;
            Ok::<_, Error>((sample.evaluate(x)?, sample))
        };
        let mut tilt = aim(problem, x, stream_seed(options.seed, 2))?;
        let (mut least, mut best) = attempt(tilt, 3, budget)?;
        for rung in 0..=HALVINGS {
            let good = least.method == Method::Sampled || least.tails.ln_sf() < LN_GOOD_BOUND;
            if good || tilt == Tilt::default() {
                break;
            }
            tilt = if rung < HALVINGS {
                Tilt::with_wilks_weight(problem, 0.5 * tilt.s)?
            } else {
                Tilt::default()
            };
            let (got, sample) = attempt(tilt, 4 + rung, 0.25 * budget)?;
            if got.method == Method::Sampled || got.tails.ln_sf() < least.tails.ln_sf() {
                (least, best) = (got, sample);
            }
        }
        Ok(best)
    }

    /// Draws up to `count` tables. Returns the error that more draws would lessen, and the seconds spent.
    fn grow(&mut self, count: usize, x: f64, budget: f64) -> Result<(f64, f64)> {
        self.draws.grow(count)?;
        let given = self.smooth.tails(&self.draws.atoms, x)?;
        let seconds = self.draws.seconds + self.smooth.seconds();
        let upper = self.mean(given.iter().map(|tails| tails.ln_sf()));
        let Some((tails, error)) = self.estimate(&given, upper) else {
            let at_best = upper.relative_error * (seconds / budget).sqrt();
            let hopeless = seconds > 0.25 && at_best > TRUSTED;
            return Ok((if hopeless { 0.0 } else { f64::INFINITY }, seconds));
        };
        let own = (error.powi(2) - self.mass.relative_error.powi(2))
            .max(0.0)
            .sqrt();
        Ok((own / (tails.ln_sf() / LN_REMOTE).clamp(1.0, 5.0), seconds))
    }

    pub(super) fn evaluate(&mut self, x: f64) -> Result<Evaluation> {
        let given = self.smooth.tails(&self.draws.atoms, x)?;
        let upper = self.mean(given.iter().map(|tails| tails.ln_sf()));
        let (tails, method, error) = match self.estimate(&given, upper) {
            Some((tails, error)) => (tails, Method::Sampled, Some(error)),
            None => (
                Tails::upper(self.ln_bound(x, upper)?.min(0.0)),
                Method::Approximate,
                None,
            ),
        };
        Ok(Evaluation {
            tails,
            method,
            algorithm: Algorithm::Sample,
            relative_error: None,
            standard_error: error.map(|error| error * tails.sf()),
            relative_standard_error: error,
        })
    }

    /// A mean over the reference set.
    fn mean(&self, ln_values: impl Iterator<Item = f64>) -> Mean {
        let Mean { ln, relative_error } = self.draws.mean(ln_values);
        Mean {
            ln: ln - self.mass.ln,
            relative_error: relative_error.hypot(self.mass.relative_error),
        }
    }

    /// The tails and the relative standard error of the upper one, unless too few draws carry it.
    fn estimate(&self, given: &[Tails], upper: Mean) -> Option<(Tails, f64)> {
        let believed = upper.relative_error <= TRUSTED
            || (upper.relative_error <= TOO_FEW_HITS && self.draws.unevenness() <= TRUSTED);
        if !believed {
            return None;
        }
        if upper.ln > -LN_2 {
            let lower = self.mean(given.iter().map(|tails| tails.ln_cdf()));
            let tails = Tails::lower(lower.ln.min(-0.1));
            // With few draws below x, all that is known is that about one in all could be missing.
            let error = if lower.relative_error < TRUSTED {
                lower.relative_error * tails.cdf()
            } else {
                lower.relative_error.min(1.0) * tails.cdf() + 1.0 / given.len() as f64
            };
            // A tilt can keep the draws from the lower tail, which then falls short of the rest.
            let gap = (tails.sf() - upper.ln.exp()).abs();
            if self.draws.proposal.is_null() || gap <= 4.0 * (error + upper.relative_error) {
                return Some((tails, error / tails.sf()));
            }
        }
        Some((Tails::upper(upper.ln.min(0.0)), upper.relative_error))
    }

    /// The log of an upper bound on the tail at `x`, of which `upper` is too rough an estimate.
    fn ln_bound(&self, x: f64, upper: Mean) -> Result<f64> {
        let atoms = &self.draws.atoms;
        if self.draws.proposal.is_null() {
            // An upper confidence limit, three deviations out, for a Poisson number of hits.
            let kept = atoms.len() as f64 * self.mass.ln.exp();
            return Ok((((upper.ln.exp() * kept + 1.0).sqrt() + 1.6).powi(2) / kept).ln());
        }
        let s = self.draws.proposal.tilt.s;
        let mut smooth = BTreeMap::new();
        for atom in atoms {
            if let Entry::Vacant(slot) = smooth.entry(atom.filled) {
                slot.insert(self.problem.ln_smooth_mgf(atom.filled, s)?);
            }
        }
        if smooth.values().any(|ln| ln.is_infinite()) {
            return Ok(0.0);
        }
        let chernoff = self.mean(
            atoms
                .iter()
                .map(|atom| s * (atom.g2 - x) + smooth[&atom.filled]),
        );
        Ok(if chernoff.relative_error <= TRUSTED {
            chernoff.ln + 3.0 * chernoff.relative_error
        } else {
            0.0
        })
    }
}

/// The probability of the reference set.
fn mass(problem: &Problem, budget: f64, options: &SumOptions) -> Result<Mean> {
    let mut mass = Mean::default();
    if problem.ln_excluded() <= -15.0 {
        return Ok(mass);
    }
    let proposal = Proposal::new(problem, aim(problem, 0.0, stream_seed(options.seed, 0))?);
    let mut draws = Draws::new(proposal, problem.table_df(), stream_seed(options.seed, 1));
    refine(budget, options, |count| {
        draws.grow(count)?;
        mass = draws.mean(std::iter::repeat(0.0));
        Ok((2.0 * mass.relative_error, 2.0 * draws.seconds))
    })?;
    match problem.floor {
        _ if mass.relative_error <= TRUSTED => Ok(mass),
        0 => Err(problem.too_few_subjects()),
        _ => Err(Error::OutOfReach(
            "tables with no empty cell are too rare here to be drawn; use the reference set `all`"
                .into(),
        )),
    }
}

/// Asks `round` for ever more draws, until the relative error and the seconds spent that it
/// returns say that they are enough.
fn refine(
    budget: f64,
    options: &SumOptions,
    mut round: impl FnMut(usize) -> Result<(f64, f64)>,
) -> Result<()> {
    let mut count = 512;
    loop {
        let (error, seconds) = round(count)?;
        // The share of the work that is done, by the nearest of the rules for stopping.
        let done = |(goal, least): (f64, f64)| {
            (goal / error)
                .powi(2)
                .min(seconds / least)
                .min(count as f64 / 4096.0)
        };
        let share = ENOUGH
            .map(done)
            .into_iter()
            .fold(seconds / budget, f64::max);
        options.progress.report(share);
        if share >= 1.0 || count >= MOST_DRAWS {
            return Ok(());
        }
        count = ((count as f64 * (1.1 / share).clamp(1.25, 4.0)) as usize).min(MOST_DRAWS);
    }
}
