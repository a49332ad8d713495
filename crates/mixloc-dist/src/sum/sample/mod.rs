//! The sum by importance sampling: the weighted mean of exact Wilks tails over tilted draws.

mod aim;
mod draws;
mod proposal;
mod walk;

use std::f64::consts::LN_2;

use self::{
    aim::aim,
    draws::{Draws, Mean},
    proposal::Proposal,
};
use super::{Algorithm, Evaluation, SumOptions, problem::Problem, smooth::SmoothPart};
use crate::{Error, Method, Result, Tails, stream_seed};

/// Sampling stops at the first of these relative standard errors that is met with at least so many
/// seconds spent, or at half the time budget.
const ENOUGH: [(f64, f64); 2] = [(0.002, 0.0), (0.01, 0.5)];
/// Below a p-value of 1e-100 only its exponent matters, and those errors may be up to 5 times larger.
const LN_REMOTE: f64 = -230.0;
const MOST_DRAWS: usize = 3_000_000;
/// Above this relative standard error, too few draws reached the tail to estimate it.
const TOO_FEW_HITS: f64 = 0.3;

/// Draws that give the tails near one point.
pub(super) struct Sample<'a> {
    problem: &'a Problem,
    draws: Draws<'a>,
    smooth: SmoothPart<'a>,
    /// The probability of the reference set.
    mass: Mean,
}

impl<'a> Sample<'a> {
    pub(super) fn new(problem: &'a Problem, x: f64, options: &SumOptions) -> Result<Self> {
        let draws_at = |x, stream| {
            let tilt = aim(problem, x, stream_seed(options.seed, stream))?;
            let seed = stream_seed(options.seed, stream + 1);
            Ok(Draws::new(
                Proposal::new(problem, tilt),
                problem.table_df(),
                seed,
            ))
        };
        let mut mass = Mean::default();
        if problem.ln_excluded() > -15.0 {
            let mut draws = draws_at(0.0, 0)?;
            refine(options, |count| {
                draws.grow(count)?;
                mass = draws.mean(std::iter::repeat(0.0));
                Ok((2.0 * mass.relative_error, 2.0 * draws.seconds))
            })?;
            if mass.ln == f64::NEG_INFINITY {
                return Err(problem.too_few_subjects());
            }
        }
        let draws = draws_at(x, 2)?;
        let mut sample = Self {
            problem,
            draws,
            smooth: SmoothPart::new(problem),
            mass,
        };
        refine(options, |count| {
            sample.draws.grow(count)?;
            let evaluation = sample.evaluate(x)?;
            let seconds = sample.draws.seconds + sample.smooth.seconds();
            let hopeless = evaluation.method == Method::Approximate && seconds > 0.25;
            let own = (evaluation.error().powi(2) - mass.relative_error.powi(2))
                .max(0.0)
                .sqrt();
            let leeway = (evaluation.tails.ln_sf() / LN_REMOTE).clamp(1.0, 5.0);
            Ok((if hopeless { 0.0 } else { own / leeway }, seconds))
        })?;
        if sample.evaluate(x)?.tails.ln_sf() == f64::NEG_INFINITY {
            return Err(Error::OutOfReach(
                "no drawn table reached the tail; raise the time budget".into(),
            ));
        }
        Ok(sample)
    }

    pub(super) fn evaluate(&mut self, x: f64) -> Result<Evaluation> {
        let given = self.smooth.tails(&self.draws.atoms, x)?;
        let mean = |ln_tail: fn(Tails) -> f64| {
            let Mean { ln, relative_error } = self.draws.mean(given.iter().copied().map(ln_tail));
            Mean {
                ln: ln - self.mass.ln,
                relative_error: relative_error.hypot(self.mass.relative_error),
            }
        };
        let upper = mean(Tails::ln_sf);
        let (tails, error) = if upper.ln > -LN_2 {
            let lower = mean(Tails::ln_cdf);
            let tails = Tails::lower(lower.ln.min(-0.1));
            // With few draws below x, all that is known is that about one in all could be missing.
            let error = if lower.relative_error < 0.1 {
                lower.relative_error * tails.cdf()
            } else {
                lower.relative_error.min(1.0) * tails.cdf() + 1.0 / given.len() as f64
            };
            (tails, error / tails.sf())
        } else if self.problem.dim == 0 && upper.relative_error > TOO_FEW_HITS {
            return Ok(self.chernoff_bound(x));
        } else {
            (Tails::upper(upper.ln), upper.relative_error.min(1.0))
        };
        Ok(Evaluation {
            tails,
            method: Method::Sampled,
            algorithm: Algorithm::Sample,
            relative_error: None,
            standard_error: Some(error * tails.sf()),
            relative_standard_error: Some(error),
        })
    }

    fn chernoff_bound(&self, x: f64) -> Evaluation {
        let s = self.draws.proposal.tilt.s;
        let bound = self
            .draws
            .mean(self.draws.atoms.iter().map(|atom| s * (atom.g2 - x)));
        Evaluation {
            tails: Tails::upper(bound.ln - self.mass.ln),
            method: Method::Approximate,
            algorithm: Algorithm::Sample,
            relative_error: None,
            standard_error: None,
            relative_standard_error: None,
        }
    }
}

/// Asks `round` for ever more draws, until the relative error and the seconds spent that it
/// returns say that they are enough.
fn refine(options: &SumOptions, mut round: impl FnMut(usize) -> Result<(f64, f64)>) -> Result<()> {
    let budget = 0.5 * options.time_budget.as_secs_f64();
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
