//! Choosing the tilt, so that the draws land on the tables that carry the tail.
//!
//! The best proposal is proportional to `P(table) × P(X ≥ x | table)`. The log of the second factor
//! is taken as linear in G² and in the number of empty cells, around the tables that pilot draws
//! find typical.

use super::{
    draws::{Draws, charge},
    proposal::Proposal,
};
use crate::{
    account::Account,
    error::Result,
    laws::wilks::Wilks,
    numeric::root::Search,
    seed::stream_seed,
    sum::{
        cells::tilt::Tilt,
        problem::Problem,
        smooth::{SmoothPart, tail_seconds},
    },
};

/// A tail that the pilot finds larger than this needs no tilt.
const LARGE_TAIL: f64 = 0.15;
/// The fewest draws in a pilot, and the number from which it judges the tail.
const FEWEST_DRAWS: usize = 32;
/// About how many Wilks tails the search for a better tilt takes.
const TAILS_IN_A_ROUND: f64 = 20.0;

/// Weighted moments of a pilot sample under its own tilt.
struct Pilot {
    tilt: Tilt,
    g2: f64,
    g2_variance: f64,
    filled: f64,
    filled_variance: f64,
}

/// The tilt for the upper tail at `x`; none if that tail is not small. The pilots shrink, and then
/// stop, as the account runs out.
pub(super) fn aim(problem: &Problem, x: f64, seed: u64, account: &Account) -> Result<Tilt> {
    let (mut tilt, mut least_empty) = (Tilt::default(), f64::NEG_INFINITY);
    let tails = TAILS_IN_A_ROUND * tail_seconds(problem);
    let smallest =
        Proposal::seconds(problem) + FEWEST_DRAWS as f64 * charge(Proposal::price(problem)) + tails;
    for round in 0..12 {
        if account.left() < smallest {
            break;
        }
        let proposal = Proposal::new(
            problem,
            tilt,
            &account.leaving(smallest - Proposal::seconds(problem)),
        );
        let mut draws = Draws::new(proposal, problem, stream_seed(seed, round));
        account.pay(tails);
        let wanted = (1_000_000 / problem.cells() as usize).clamp(FEWEST_DRAWS, 512);
        let count = draws.affordable(wanted, &account.leaving(0.5 * account.left()));
        draws.grow(count.max(FEWEST_DRAWS), account)?;
        let kept = draws
            .atoms
            .iter()
            .filter(|atom| atom.ln_weight.is_finite())
            .count();
        if 4 * kept < draws.atoms.len() {
            // Most draws have too few empty cells for the reference set.
            least_empty = draws.source.tilt().ln_empty + 1.0;
            tilt.ln_empty = least_empty;
            continue;
        }
        if draws.source.is_null() {
            let given = SmoothPart::new(problem).tails(&draws.atoms[..FEWEST_DRAWS], x, account)?;
            if given.iter().map(|tails| tails.sf()).sum::<f64>() >= FEWEST_DRAWS as f64 * LARGE_TAIL
            {
                break;
            }
        }
        let pilot = Pilot::of(&draws);
        let mut next = pilot.better_tilt(problem, x)?;
        next.ln_empty = next.ln_empty.max(least_empty);
        let moved = (next.s - tilt.s).powi(2) * pilot.g2_variance
            + (next.ln_empty - tilt.ln_empty).powi(2) * pilot.filled_variance;
        tilt = next;
        if moved < 0.05 {
            break;
        }
    }
    Ok(tilt)
}

/// Weights from their logs, capped at the upper decile so that one lucky draw cannot steer a search.
pub(super) fn capped(logs: impl Iterator<Item = f64> + Clone) -> Vec<f64> {
    let mut sorted: Vec<f64> = logs.clone().filter(|ln| ln.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    let cap = sorted.get(sorted.len() * 9 / 10).unwrap_or(&0.0);
    logs.map(|ln| (ln - cap).min(0.0).exp()).collect()
}

impl Pilot {
    fn of(draws: &Draws) -> Self {
        let used = draws.source.tilt();
        let tilted = draws
            .atoms
            .iter()
            .map(|a| a.ln_weight + used.s * a.g2 - used.ln_empty * a.filled as f64);
        let weights = capped(tilted);
        let total: f64 = weights.iter().sum();
        let moments = |values: Vec<f64>| {
            let mean = values.iter().zip(&weights).map(|(v, w)| v * w).sum::<f64>() / total;
            (
                mean,
                values
                    .iter()
                    .zip(&weights)
                    .map(|(v, w)| (v - mean).powi(2) * w)
                    .sum::<f64>()
                    / total,
            )
        };
        let (g2, g2_variance) = moments(draws.atoms.iter().map(|atom| atom.g2).collect());
        let (filled, filled_variance) =
            moments(draws.atoms.iter().map(|atom| atom.filled as f64).collect());
        Self {
            tilt: used,
            g2,
            g2_variance,
            filled,
            filled_variance,
        }
    }

    fn better_tilt(&self, problem: &Problem, x: f64) -> Result<Tilt> {
        let (now, total) = (self.tilt.stiffness(), problem.total as f64);
        // The mean of G² at another stiffness, if G² is a shifted gamma variable.
        let g2_at =
            |stiffness: f64| self.g2 + 0.5 * self.g2_variance * now * (now / stiffness - 1.0);
        let filled = (self.filled.ceil() as u64).clamp(1, problem.most_filled);
        let (law, emptier) = (problem.wilks(filled)?, problem.wilks(filled - 1)?);
        let ln_tail = |law: &Wilks, g2: f64| Ok(law.tails_at_ln((g2 - x) / total)?.ln_cdf());
        let surplus = |v: f64| {
            let g2 = g2_at(v.exp());
            let Some(law) = law.as_ref().filter(|_| g2 < x) else {
                return Ok(x - g2 - 1e-300);
            };
            let step = 0.05 * (x - g2);
            let hazard = (ln_tail(law, g2 + step)? - ln_tail(law, g2 - step)?) / (2.0 * step);
            Ok(hazard + 0.5 * v.exp_m1())
        };
        let within = [(now / 100.0).max(1.0 / total).ln(), 0.0];
        let stiffness = Search {
            start: now.ln(),
            step: 0.2,
            within,
            tolerance: 1e-4,
        }
        .zero_of(surplus)?
        .exp();
        let g2 = g2_at(stiffness);
        let ln_empty = match (&law, &emptier) {
            (Some(law), Some(emptier)) if problem.floor == 0 => {
                ln_tail(emptier, g2)? - ln_tail(law, g2)?
            }
            _ => 0.0,
        };
        let ln_empty = if ln_empty.is_nan() {
            0.0
        } else {
            ln_empty.clamp(-50.0, 0.0)
        };
        Ok(Tilt {
            s: 0.5 * (1.0 - stiffness),
            ln_empty,
        })
    }
}
