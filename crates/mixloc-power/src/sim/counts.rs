//! Drawing a study's table of counts.

use rand::RngExt;
use rand_distr::Binomial;

use crate::{Error, Result, hazards::hazards, job::Job, rows::Generator, table::Table};

/// The most draws that one table with given totals may be expected to take.
const MOST_TRIES: f64 = 2_000.0;

/// The law of the counts: multinomial in each group, given the state totals if the job fixes them.
pub(super) struct Counts<'a> {
    /// By group and state: the probability of the state, given that it is none of those before it.
    hazards: Vec<Vec<f64>>,
    remainder: Option<Remainder<'a>>,
}

/// The largest group, which takes what the others leave of the state totals. The table is kept
/// with a probability in proportion to that of this row.
struct Remainder<'a> {
    group: usize,
    totals: &'a [u64],
    shares: &'a [f64],
    ln_likeliest: f64,
}

impl<'a> Counts<'a> {
    pub(super) fn new(job: Job<'a>, probabilities: &'a [Vec<f64>]) -> Result<Self> {
        if Self::tries(job) > MOST_TRIES {
            return Err(too_rare());
        }
        let remainder = job.options.state_totals.as_ref().map(|totals| {
            let group = (0..job.sizes.len())
                .max_by_key(|&g| job.sizes[g])
                .unwrap_or(0);
            let shares = &probabilities[group];
            let ln_likeliest = ln_kernel(&mode(job.sizes[group], shares), shares);
            Remainder {
                group,
                totals,
                shares,
                ln_likeliest,
            }
        });
        let hazards = probabilities.iter().map(|shares| hazards(shares)).collect();
        Ok(Self { hazards, remainder })
    }

    /// About how many draws one table takes.
    pub(super) fn tries(job: Job) -> f64 {
        let largest = job.sizes.iter().fold(1, |most, &n| n.max(most));
        let free = job
            .options
            .state_totals
            .as_ref()
            .map_or(0, |totals| totals.len() - 1);
        (job.subjects() as f64 / largest as f64).powf(0.5 * free as f64)
    }

    pub(super) fn draw(&self, rng: &mut Generator, table: &mut Table) -> Result<()> {
        for _ in 0..100 * MOST_TRIES as usize {
            for (group, hazards) in self.hazards.iter().enumerate() {
                let is_drawn = self
                    .remainder
                    .as_ref()
                    .is_none_or(|rest| rest.group != group);
                let n = if is_drawn { table.sizes[group] } else { 0 };
                multinomial(n, hazards, rng, table.row_mut(group));
            }
            table.tally();
            if self
                .remainder
                .as_ref()
                .is_none_or(|rest| rest.completes(table, rng))
            {
                return Ok(());
            }
        }
        Err(too_rare())
    }
}

impl Remainder<'_> {
    fn completes(&self, table: &mut Table, rng: &mut Generator) -> bool {
        for (state, total) in self.totals.iter().enumerate() {
            let Some(left) = total.checked_sub(table.totals[state]) else {
                return false;
            };
            table.row_mut(self.group)[state] = left;
        }
        table.tally();
        rng.random::<f64>().ln() < ln_kernel(table.row(self.group), self.shares) - self.ln_likeliest
    }
}

fn too_rare() -> Error {
    Error::Unsuitable(
        "tables with these state totals are too rare to draw; leave the totals out, to average over them".to_owned(),
    )
}

pub(crate) fn multinomial(mut left: u64, hazards: &[f64], rng: &mut Generator, counts: &mut [u64]) {
    for (count, &hazard) in counts.iter_mut().zip(hazards) {
        *count = rng.sample(Binomial::new(left, hazard).expect("a hazard is from 0 to 1"));
        left -= *count;
    }
}

/// The log of a multinomial probability, less a term in the total alone.
fn ln_kernel(counts: &[u64], shares: &[f64]) -> f64 {
    let term =
        |(&n, p): (&u64, &f64)| n as f64 * p.ln() - special::Gamma::ln_gamma(n as f64 + 1.0).0;
    counts
        .iter()
        .zip(shares)
        .filter(|&(&n, _)| n > 0)
        .map(term)
        .sum()
}

/// The likeliest counts. None is below its expectation rounded down (Finucan 1964).
fn mode(n: u64, shares: &[f64]) -> Vec<u64> {
    let mut counts: Vec<u64> = shares.iter().map(|p| (n as f64 * p) as u64).collect();
    for _ in counts.iter().sum()..n {
        let gain = |s: usize| shares[s] / (counts[s] + 1) as f64;
        let best = (0..shares.len()).max_by(|&a, &b| gain(a).total_cmp(&gain(b)));
        counts[best.unwrap_or(0)] += 1;
    }
    counts
}
