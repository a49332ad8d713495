//! Conditioning on the state totals.

use crate::{Error, Result, job::Job};

const MOST_SWEEPS: usize = 2_000;

/// State probabilities under which the totals are expected, by iterative proportional fitting.
///
/// Multiplying a state's probability by one factor in every group does not change the law of a table
/// given its totals. It does make such tables common enough to list or to draw.
pub(crate) fn tilted(job: Job, totals: &[u64]) -> Result<Vec<Vec<f64>>> {
    check(job, totals)?;
    let mut probabilities = job.model.probabilities.clone();
    let mut miss = f64::INFINITY;
    for _ in 0..MOST_SWEEPS {
        miss = 0.0;
        for (state, &total) in totals.iter().enumerate() {
            let groups = probabilities.iter().zip(job.sizes);
            let expected: f64 = groups.map(|(shares, &n)| n as f64 * shares[state]).sum();
            miss += (expected - total as f64).abs();
            let factor = if expected > 0.0 {
                total as f64 / expected
            } else {
                0.0
            };
            probabilities
                .iter_mut()
                .for_each(|shares| shares[state] *= factor);
        }
        for shares in &mut probabilities {
            let sum: f64 = shares.iter().sum();
            shares.iter_mut().for_each(|p| *p /= sum);
        }
        if miss < 1e-3 {
            break;
        }
    }
    if miss < 0.9 && probabilities.iter().flatten().all(|p| p.is_finite()) {
        return Ok(probabilities);
    }
    Err(Error::Unsuitable(format!(
        "the state totals {totals:?} cannot occur with the design's probabilities"
    )))
}

fn check(job: Job, totals: &[u64]) -> Result<()> {
    let (groups, states, subjects) = (job.sizes.len() as u64, job.model.states, job.subjects());
    let sum = totals.iter().fold(0, |sum: u64, &n| sum.saturating_add(n));
    let problem = if groups == 1 {
        "go with two or more groups, as one sample's are its data".to_owned()
    } else if totals.len() != states || sum != subjects {
        format!(
            "must be {states} number(s) that sum to the {subjects} subjects, but {totals:?} was given"
        )
    } else if job.is_nonempty() && totals.iter().any(|&total| total < groups) {
        format!("{totals:?} leave a cell empty, which the reference set `nonempty` does not allow")
    } else {
        return Ok(());
    };
    Err(Error::Argument(format!("state totals {problem}")))
}
