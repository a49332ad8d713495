//! Averaging the tail over drawn arrangements and the observed one.

use std::sync::atomic::{AtomicU64, Ordering};

use rand::SeedableRng;
use rand_distr::{Binomial, Distribution};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::{
    hypergeometric::Hypergeometric,
    moments::{Margins, Sums},
    tail::{Bins, Event, Found},
};
use crate::{
    account::Account, error::Result, numeric::log_sum::LogSum, seed::stream_seed, sum::SumOptions,
};

/// The draws have about this share of the time budget, as more would add little.
const SHARE: f64 = 0.04;
/// They have up to the whole of it to reach this number, and are never fewer than the second.
const ENOUGH: f64 = 10_000.0;
const FEWEST: f64 = 200.0;
/// The most draws for each second of the budget.
const MOST_A_SECOND: f64 = 50_000.0;
/// The draws are cut into this many blocks, each with its own stream.
const BLOCKS: u64 = 64;

/// The number of draws, which with the observed arrangement is a multiple of 100. They are paid for.
pub(super) fn draws(sums: &Sums, seconds: f64, account: &Account) -> u64 {
    let of_kind = |margins: &Margins| {
        let cells = (margins.groups.len() * margins.states.len()) as f64;
        let free = ((margins.groups.len() - 1) * (margins.states.len() - 1)) as f64;
        let walk = (margins.rows as f64 / cells).sqrt();
        let tables = (margins.rows as f64 / cells + 1.0).powf(free);
        tables.min(margins.copies as f64) * (free * (2e-8 + 3e-9 * walk) + cells * 4e-9)
    };
    let each =
        1e-7 + sums.strata.iter().map(of_kind).sum::<f64>() + 3e-10 * (sums.rank() as f64).powi(2);
    let wanted = (SHARE * seconds / each).max(ENOUGH.min(seconds / each));
    let most = (MOST_A_SECOND * seconds).min(account.left() / each);
    let draws = (wanted.min(most).max(FEWEST) / 100.0) as u64 * 100 - 1;
    account.pay(draws as f64 * each);
    draws
}

/// The estimate, and whether the observed arrangement makes up most of it.
pub(super) fn sum(
    sums: &Sums,
    event: &Event,
    draws: u64,
    options: &SumOptions,
) -> Result<(Found, bool)> {
    let done = AtomicU64::new(0);
    let block = |index: u64| {
        let mut drawer = Drawer {
            sums,
            random: Xoshiro256PlusPlus::seed_from_u64(stream_seed(options.seed, index)),
            values: vec![0.0; sums.rank()],
        };
        let (mut tally, mut room) = (Tally::new(sums.rank()), Vec::new());
        for _ in draws * index / BLOCKS..draws * (index + 1) / BLOCKS {
            drawer.values.fill(0.0);
            for margins in &sums.strata {
                room.clear();
                room.extend(margins.groups.iter().map(|&(_, size)| size));
                drawer.fill(margins, &mut room, Place::first(margins), margins.copies);
            }
            tally.add(sums.statistic(&mut drawer.values), event)?;
        }
        options
            .progress
            .report(done.fetch_add(1, Ordering::Relaxed) as f64 / BLOCKS as f64);
        Ok(tally)
    };
    let blocks = (0..BLOCKS as usize)
        .into_par_iter()
        .with_min_len(if draws < 2000 { BLOCKS as usize } else { 1 });
    let blocks: Vec<Tally> = blocks
        .map(|index| block(index as u64))
        .collect::<Result<_>>()?;
    let mut all = Tally::new(sums.rank());
    for tally in &blocks {
        all.tails.add(tally.tails.ln());
        all.squares.add(tally.squares.ln());
        all.bins.merge(&tally.bins);
    }
    let is_bound = all.tails.ln() < event.ln_given(sums.observed)?;
    all.add(sums.observed, event)?;
    let ln_count = (draws as f64 + 1.0).ln();
    let relative_variance = (all.squares.ln() - 2.0 * all.tails.ln()).exp() - (-ln_count).exp();
    let ln_p = all.tails.ln() - ln_count;
    let ln_error = ln_p + 0.5 * relative_variance.max(0.0).ln();
    Ok((
        Found {
            ln_p,
            ln_error,
            bins: all.bins,
        },
        is_bound,
    ))
}

struct Tally {
    tails: LogSum,
    squares: LogSum,
    bins: Bins,
}

impl Tally {
    fn new(rank: usize) -> Self {
        Self {
            tails: LogSum::default(),
            squares: LogSum::default(),
            bins: Bins::new(rank),
        }
    }

    fn add(&mut self, q: f64, event: &Event) -> Result<()> {
        let ln_tail = event.ln_given(q)?;
        self.tails.add(ln_tail);
        self.squares.add(2.0 * ln_tail);
        self.bins.add(q, 1.0);
        Ok(())
    }
}

/// The next cell to fill.
#[derive(Clone, Copy)]
struct Place {
    state: usize,
    group: usize,
    /// The rows of this state that are still to be placed, and the room in this and later groups.
    left: u64,
    pool: u64,
    /// The rows of the later states.
    later: u64,
}

impl Place {
    fn first(margins: &Margins) -> Self {
        Self::of_state(margins, 0, margins.rows)
    }

    fn of_state(margins: &Margins, state: usize, pool: u64) -> Self {
        let left = margins.states.get(state).map_or(0, |&(_, total)| total);
        Self {
            state,
            group: 0,
            left,
            pool,
            later: pool - left,
        }
    }
}

struct Drawer<'a> {
    sums: &'a Sums,
    random: Xoshiro256PlusPlus,
    values: Vec<f64>,
}

impl Drawer<'_> {
    /// Fills the rest of the tables of some `copies` of a stratum that agree so far. They are dealt
    /// among the values of each cell together, so that 100,000 pairs cost no more than one.
    fn fill(&mut self, margins: &Margins, room: &mut [u64], mut at: Place, mut copies: u64) {
        while at.state < margins.states.len() {
            let cell = Hypergeometric {
                pool: at.pool,
                marked: room[at.group],
                drawn: at.left,
            };
            if copies == 1 || cell.least() == cell.most() {
                let k = cell.draw(&mut self.random);
                at = self.put(margins, room, at, k, copies);
                continue;
            }
            let (mut unspent, mut last) = (1.0, cell.mode());
            for (k, mass) in cell.outwards() {
                let law = Binomial::new(copies, if mass < unspent { mass / unspent } else { 1.0 });
                let taken = law.map_or(copies, |law| law.sample(&mut self.random));
                (unspent, last) = (unspent - mass, k);
                if taken == copies {
                    break;
                }
                if taken > 0 {
                    let mut own = room.to_vec();
                    let next = self.put(margins, &mut own, at, k, taken);
                    self.fill(margins, &mut own, next, taken);
                    copies -= taken;
                }
            }
            at = self.put(margins, room, at, last, copies);
        }
    }

    /// Puts `k` rows into a cell, and moves on.
    fn put(
        &mut self,
        margins: &Margins,
        room: &mut [u64],
        at: Place,
        k: u64,
        copies: u64,
    ) -> Place {
        let touched = self
            .sums
            .touched(margins.groups[at.group].0, margins.states[at.state].0);
        touched.for_each(|sum| self.values[sum] += (k * copies) as f64);
        let pool = at.pool - room[at.group];
        room[at.group] -= k;
        match at.left - k {
            0 => Place::of_state(margins, at.state + 1, at.later),
            left => Place {
                group: at.group + 1,
                left,
                pool,
                ..at
            },
        }
    }
}
