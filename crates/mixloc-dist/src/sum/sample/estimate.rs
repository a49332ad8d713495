//! The tails that some draws give: an estimate if enough of them carry it, and otherwise a bound.

use std::{
    collections::{BTreeMap, btree_map::Entry},
    f64::consts::LN_2,
};

use super::draws::{Draws, Mean};
use crate::{
    account::Account,
    error::Result,
    sum::{problem::Problem, results::Evaluation, smooth::SmoothPart},
    tails::Tails,
};

/// Below a p-value of 1e-100 only its exponent matters, and those errors may be up to 5 times larger.
const LN_REMOTE: f64 = -230.0;
/// A mean with at most this relative standard error rests on enough draws to be believed. Uneven
/// weights give a mean that is far too small, but never with so small an error.
pub(super) const TRUSTED: f64 = 0.1;
/// With even weights, a larger error only says that few draws reached the tail. Past this, too few did.
const TOO_FEW_HITS: f64 = 0.3;

/// Draws that give the tails near one point.
pub(in crate::sum) struct Sample<'a> {
    problem: &'a Problem,
    pub(super) draws: Draws<'a>,
    smooth: SmoothPart<'a>,
    /// The probability of the reference set.
    mass: Mean,
    account: Account,
    /// The point last asked for, and the tails there given each table.
    last: (f64, Vec<Tails>),
}

impl<'a> Sample<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        draws: Draws<'a>,
        mass: Mean,
        account: &Account,
    ) -> Self {
        Self {
            problem,
            draws,
            smooth: SmoothPart::new(problem),
            mass,
            account: account.clone(),
            last: (f64::NAN, Vec::new()),
        }
    }

    /// Draws up to `count` tables. Returns the error that more draws would lessen, and the seconds spent.
    pub(super) fn grow(&mut self, count: usize, x: f64, budget: f64) -> Result<(f64, f64)> {
        self.draws.grow(count, &self.account)?;
        let upper = self.upper(x)?;
        let seconds = self.draws.seconds + self.smooth.seconds();
        let Some((tails, error)) = self.estimate(&self.last.1, upper) else {
            let at_best = upper.relative_error * (seconds / budget).sqrt();
            let hopeless = seconds > 0.25 && at_best > TRUSTED;
            return Ok((if hopeless { 0.0 } else { f64::INFINITY }, seconds));
        };
        let own = (error.powi(2) - self.mass.relative_error.powi(2))
            .max(0.0)
            .sqrt();
        Ok((own / (tails.ln_sf() / LN_REMOTE).clamp(1.0, 5.0), seconds))
    }

    pub(in crate::sum) fn evaluate(&mut self, x: f64) -> Result<Evaluation> {
        let upper = self.upper(x)?;
        Ok(match self.estimate(&self.last.1, upper) {
            Some((tails, error)) => Evaluation::drawn(tails, Some(error)),
            None => Evaluation::drawn(Tails::upper(self.ln_bound(x, upper)?.min(0.0)), None),
        })
    }

    /// The mean of the upper tails at `x`.
    fn upper(&mut self, x: f64) -> Result<Mean> {
        if (self.last.0, self.last.1.len()) != (x, self.draws.atoms.len()) {
            self.last = (x, self.smooth.tails(&self.draws.atoms, x, &self.account)?);
        }
        Ok(self.mean(self.last.1.iter().map(|tails| tails.ln_sf())))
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
            if self.draws.source.is_null() || gap <= 4.0 * (error + upper.relative_error) {
                return Some((tails, error / tails.sf()));
            }
        }
        Some((Tails::upper(upper.ln.min(0.0)), upper.relative_error))
    }

    /// The log of an upper bound on the tail at `x`, of which `upper` is too rough an estimate.
    fn ln_bound(&self, x: f64, upper: Mean) -> Result<f64> {
        let atoms = &self.draws.atoms;
        if atoms.is_empty() {
            return Ok(0.0);
        }
        if self.draws.source.is_null() {
            // An upper confidence limit, three deviations out, for a Poisson number of hits.
            let kept = atoms.len() as f64 * self.mass.ln.exp();
            return Ok((((upper.ln.exp() * kept + 1.0).sqrt() + 1.6).powi(2) / kept).ln());
        }
        let s = self.draws.source.tilt().s;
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
