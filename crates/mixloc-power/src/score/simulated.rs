//! The power by simulation. Each study has its own stream, so the threads do not matter.

use rayon::prelude::*;

use super::{
    referee::{Open, Referee, study},
    screen::{Plan, Screen},
};
use crate::{
    Result,
    job::Job,
    outcome::Finding,
    sim::{Tally, replicates},
};

/// The studies that are settled together.
const ROUND: u64 = 1 << 17;
/// The price of those that are drawn between two reports of progress, in seconds.
const STRETCH: f64 = 0.1;

pub(crate) fn power(job: Job) -> Result<Finding> {
    let plan = &Plan::new(job)?;
    let replicates = replicates(job, plan.price())?;
    let (mut tally, mut referee) = (Tally::default(), Referee::new(plan));
    let stretch = (STRETCH / plan.price()).clamp(16.0, ROUND as f64) as u64;
    let mut open = Vec::new();
    for first in (0..replicates).step_by(stretch as usize) {
        job.options
            .progress
            .report(first as f64 / replicates as f64);
        let last = replicates.min(first + stretch);
        let screened = (first..last).into_par_iter().map_init(
            || Screen::new(plan),
            |screen, index| study(plan, screen, index),
        );
        for (index, excess) in (first..).zip(screened.collect::<Result<Vec<_>>>()?) {
            match excess {
                None => tally.undefined += 1,
                Some(excess) if excess.is_finite() => open.push(Open { index, excess }),
                Some(excess) => tally.rejected += u64::from(excess > 0.0),
            }
        }
        if open.len() as u64 >= ROUND || last == replicates {
            tally.rejected += referee.settle(std::mem::take(&mut open))?;
        }
    }
    job.options.progress.report(1.0);
    let finding = tally.conclude(replicates)?;
    let doubt = referee.doubt / replicates as f64;
    Ok(Finding {
        sampling: finding
            .sampling
            .map(|(count, error)| (count, error.hypot(doubt))),
        seconds: plan.price() * replicates as f64 + referee.seconds,
        ..finding
    })
}
