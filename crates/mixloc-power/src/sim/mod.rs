//! Power by simulation.
//!
//! Studies are drawn in blocks, each from its own stream, and the blocks are taken in rounds. Both
//! sizes depend on the job alone, so the result does not depend on the threads.

mod counts;
mod judge;
mod limits;
mod margins;
mod max_t;
mod null_mean;
mod statistics;
mod study;
#[cfg(test)]
mod tests;

use mixloc_dist::stream_seed;
use rand::SeedableRng;
use rayon::prelude::*;

use self::{
    counts::Counts,
    judge::{Judge, Verdict},
    margins::{Margins, Pending},
    max_t::MaxT,
    study::Study,
};
pub(crate) use self::{
    counts::multinomial,
    limits::{Law, Limits, Shared},
    study::wishart,
};
use crate::{Error, Result, Test, job::Job, outcome::Finding, rows::Generator};

const DEFAULT_REPLICATES: u64 = 100_000;
const FEWEST_REPLICATES: u64 = 1_000;
/// A job is refused if its fewest default replicates take this many times the time budget.
const PATIENCE: f64 = 12.0;
/// The same where the budget is for all the work, and the least budget that is then held against a job.
const FEWEST_OF_TOTAL: u64 = 100;
const LEAST_TOTAL: f64 = 0.2;
/// The price of a block, in seconds.
const BLOCK: f64 = 1e-3;
const BLOCKS_IN_ROUND: u64 = 128;
/// The largest matrix that a test may factorise.
const MOST_COLUMNS: usize = 1_000;

/// How many studies came to each end.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) rejected: u64,
    excluded: u64,
    pub(crate) undefined: u64,
}

/// What the blocks of a simulation share.
struct Simulation<'a> {
    job: Job<'a>,
    counts: Counts<'a>,
    blocks: Vec<usize>,
    limits: Shared,
    max_t: Option<MaxT<'a>>,
}

pub(crate) fn power(job: Job, probabilities: &[Vec<f64>]) -> Result<Finding> {
    check_size(job)?;
    let simulation = Simulation {
        job,
        counts: Counts::new(job, probabilities)?,
        blocks: judge::blocks(job)?,
        limits: Shared::default(),
        max_t: (job.test == Test::MaxT)
            .then(|| MaxT::new(job))
            .transpose()?,
    };
    let price = price(job);
    let replicates = replicates(job, price)?;
    let block = ((BLOCK / price) as u64).max(1);
    let blocks = replicates.div_ceil(block);
    let (mut tally, mut margins) = (Tally::default(), Margins::new(job));
    for first in (0..blocks).step_by(BLOCKS_IN_ROUND as usize) {
        job.options.progress.report(first as f64 / blocks as f64);
        let run = |index| simulation.block(index, block.min(replicates - index * block), &margins);
        let round: Vec<_> = (first..blocks.min(first + BLOCKS_IN_ROUND))
            .into_par_iter()
            .map(run)
            .collect();
        let mut pending = Pending::default();
        for result in round {
            let (part, waiting) = result?;
            tally.rejected += part.rejected;
            tally.excluded += part.excluded;
            tally.undefined += part.undefined;
            pending.merge(waiting);
        }
        tally.rejected += margins.settle(pending)?;
    }
    job.options.progress.report(1.0);
    Ok(Finding {
        notes: margins.notes(replicates - tally.excluded),
        seconds: price * replicates as f64 + margins.seconds(),
        ..tally.conclude(replicates)?
    })
}

impl Simulation<'_> {
    fn block(&self, index: u64, studies: u64, margins: &Margins) -> Result<(Tally, Pending)> {
        let job = self.job;
        let rng = &mut Generator::seed_from_u64(stream_seed(job.options.seed, index));
        let (mut study, mut judge) = (Study::new(job), Judge::new(job, &self.blocks, &self.limits));
        let (mut tally, mut pending, mut key) = (Tally::default(), Pending::default(), Vec::new());
        for _ in 0..studies {
            self.counts.draw(rng, &mut study.table)?;
            if job.is_nonempty() && !study.table.is_full() {
                tally.excluded += 1;
                continue;
            }
            let verdict = if let Some(max_t) = &self.max_t {
                max_t.judge(&study.table, rng)?
            } else {
                study.draw_outcomes(job.model, rng);
                judge.judge(&study)?
            };
            match verdict {
                Verdict::Rejects(rejects) => tally.rejected += u64::from(rejects),
                Verdict::Undefined => tally.undefined += 1,
                Verdict::Statistic(x) => {
                    study.table.margin(&mut key);
                    match margins.limit(&key) {
                        Some(limit) => tally.rejected += u64::from(x > limit),
                        None => pending.push(&key, x),
                    }
                }
            }
        }
        Ok((tally, pending))
    }
}

impl Tally {
    pub(crate) fn conclude(&self, replicates: u64) -> Result<Finding> {
        let kept = (replicates - self.excluded) as f64;
        if kept == 0.0 {
            return Err(Error::AllExcluded { replicates });
        }
        let power = self.rejected as f64 / kept;
        let inner = power.clamp(0.5 / kept, 1.0 - 0.5 / kept);
        Ok(Finding {
            power,
            excluded: self.excluded as f64 / replicates as f64,
            undefined: self.undefined as f64 / kept,
            sampling: Some((replicates, (inner * (1.0 - inner) / kept).sqrt())),
            ..Finding::default()
        })
    }
}

/// The number of variables that the test works with.
fn width(job: Job) -> usize {
    job.model.width() + usize::from(job.test.scores_states()) * (job.model.states - 1)
}

fn check_size(job: Job) -> Result<()> {
    let (columns, what) = match job.test {
        Test::Matusita => (job.sizes.len(), "groups"),
        _ => (width(job), "variables, scored states included"),
    };
    check_width(job, columns, what)
}

pub(crate) fn check_width(job: Job, columns: usize, what: &str) -> Result<()> {
    if columns <= MOST_COLUMNS {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "the test `{}` takes at most {MOST_COLUMNS} {what}, but the design has {columns}",
        job.test
    )))
}

/// Refuses a job that would be refused for its size, without starting it.
pub(crate) fn check_price(job: Job) -> Result<()> {
    if job.test == Test::MaxT {
        max_t::check_size(job)?;
    }
    replicates(job, price(job)).map(drop)
}

/// The seconds that one study takes on the two-core reference machine.
fn price(job: Job) -> f64 {
    let (cells, width) = (job.model.cells() as f64, width(job) as f64);
    let factorisations = job.model.roots.distinct.len() - usize::from(!job.test.scores_states());
    let own = match job.test {
        Test::MaxT => {
            let rows = job.subjects() as f64;
            10_000.0
                + 10.0 * rows * width
                + max_t::permutations(job) as f64 * (0.5 * rows + 10.0) * (1.0 + 0.1 * width)
        }
        Test::Fisher => 150.0 * width,
        _ => 0.0,
    };
    let algebra =
        (cells + 3.0) * width * (10.0 + 0.3 * width) + 0.2 * factorisations as f64 * width.powi(3);
    1e-9 * (50.0 * cells * Counts::tries(job) + algebra + own)
}

/// The number of studies to draw, at this price for each.
pub(crate) fn replicates(job: Job, price: f64) -> Result<u64> {
    let options = job.options;
    let (fewest, patience) = match options.is_total {
        true => (FEWEST_OF_TOTAL, options.seconds.max(LEAST_TOTAL)),
        false => (FEWEST_REPLICATES, PATIENCE * options.seconds.max(1.0)),
    };
    let (affordable, least) = ((options.seconds / price) as u64, fewest as f64 * price);
    let unit = if affordable < FEWEST_REPLICATES {
        fewest
    } else {
        FEWEST_REPLICATES
    };
    if options.replicates.is_none() && least > patience {
        return Err(Error::Unsuitable(format!(
            "even {fewest} replicates of the test `{}` on {} subjects would take about {:.0} second(s); \
             give the number of replicates (`--replicates`), or a larger --time-budget, to go ahead",
            job.test,
            job.subjects(),
            least.ceil()
        )));
    }
    let default = (affordable / unit * unit).clamp(fewest, DEFAULT_REPLICATES);
    let replicates = options.replicates.unwrap_or(default);
    options.foresee(price * replicates as f64);
    Ok(replicates)
}
