//! Choosing the tilt, so that the draws land on the tables that carry the tail.
//!
//! The best proposal is proportional to `P(table) × P(X ≥ x | table)`. The log of the second factor
//! is taken as linear in G² and in the number of empty cells, around the tables that pilot draws
//! find typical.

use super::{draws::Draws, proposal::Proposal};
use crate::{
    error::Result,
    laws::wilks::Wilks,
    numeric::root::Search,
    seed::stream_seed,
    sum::{cells::tilt::Tilt, problem::Problem, smooth::SmoothPart},
};

/// A tail that the pilot finds larger than this needs no tilt.
const LARGE_TAIL: f64 = 0.15;
/// The fewest draws in a pilot, and the number from which it judges the tail.
const FEWEST_DRAWS: usize = 32;

/// Weighted moments of a pilot sample under its own tilt.
struct Pilot {
    tilt: Tilt,
    g2: f64,
    g2_variance: f64,
    filled: f64,
    filled_variance: f64,
}

/// The tilt for the upper tail at `x`; none if that tail is not small.
pub(super) fn aim(problem: &Problem, x: f64, seed: u64) -> Result<Tilt> {
    let (mut tilt, mut least_empty) = (Tilt::default(), f64::NEG_INFINITY);
    for round in 0..12 {
        let mut draws = Draws::new(
            Proposal::new(problem, tilt),
            problem.table_df(),
            stream_seed(seed, round),
        );
        draws.grow((1_000_000 / problem.cells() as usize).clamp(FEWEST_DRAWS, 512))?;
        let kept = draws
            .atoms
            .iter()
            .filter(|atom| atom.ln_weight.is_finite())
            .count();
        if 4 * kept < draws.atoms.len() {
            // Most draws have too few empty cells for the reference set.
            least_empty = draws.proposal.tilt.ln_empty + 1.0;
            tilt.ln_empty = least_empty;
            continue;
        }
        if draws.proposal.is_null() {
            let given = SmoothPart::new(problem).tails(&draws.atoms[..FEWEST_DRAWS], x)?;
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

impl Pilot {
    fn of(draws: &Draws) -> Self {
        let used = draws.proposal.tilt;
        let tilted = draws
            .atoms
            .iter()
            .map(|a| a.ln_weight + used.s * a.g2 - used.ln_empty * a.filled as f64);
        // Capping the weights at their upper decile keeps one lucky draw from steering the search.
        let mut sorted: Vec<f64> = tilted.clone().filter(|ln| ln.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let cap = sorted[sorted.len() * 9 / 10];
        let weights: Vec<f64> = tilted.map(|ln| (ln - cap).min(0.0).exp()).collect();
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
