//! The loop that every test shares: make arrangements, score them, count the extreme ones.

use std::sync::atomic::{AtomicU64, Ordering};

use mixloc_dist::stream_seed;
use multiversion::multiversion;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::{
    arrangements::{
        listing::{self, Listing},
        shuffle::{Shuffler, resample},
        slots::Layout,
    },
    histogram::Bins,
    options::Options,
};

/// The most arrangements that are scored together.
pub(crate) const BATCH: usize = 64;
/// Batches of long arrangements are cut down to about this many row numbers.
const BATCH_ROWS: usize = 1 << 20;
/// The arrangements that share a random stream. Changing it changes every seeded result.
const BLOCK: u64 = 256;
/// A job that reads fewer values than this stays on the caller's thread.
const SMALL_JOB: f64 = 4e6;

/// A test statistic, set up for one data set.
pub(crate) trait Statistic: Sync {
    /// Working memory, kept from one batch to the next.
    type Scratch: Default + Send;

    /// The number of columns that it reads.
    fn columns(&self) -> usize;

    /// The number of counts that it keeps.
    fn counters(&self) -> usize {
        1
    }

    /// Scores the arrangements whose rows lie one after another in `batch`: writes the statistic
    /// of each to `values`, and adds the extreme ones to `counts`.
    ///
    /// This and its kernels are `#[inline(always)]`, so that they are compiled once for each
    /// instruction set. Their arithmetic has a fixed order, so all give the same bits.
    fn score(
        &self,
        batch: &[u32],
        scratch: &mut Self::Scratch,
        values: &mut [f64],
        counts: &mut [u64],
    );
}

#[multiversion(targets("x86_64+avx+avx2+bmi1+bmi2+popcnt"))]
pub(crate) fn score_with_vectors<S: Statistic>(
    statistic: &S,
    batch: &[u32],
    scratch: &mut S::Scratch,
    values: &mut [f64],
    counts: &mut [u64],
) {
    statistic.score(batch, scratch, values, counts);
}

/// Where arrangements come from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Source {
    List,
    Shuffle,
    Bootstrap,
}

/// What a job has counted. Merging adds integers, so its order does not matter.
pub(crate) struct Tally {
    pub(crate) counts: Vec<u64>,
    pub(crate) bins: Bins,
}

impl Tally {
    fn new(counters: usize) -> Self {
        Self {
            counts: vec![0; counters],
            bins: Bins::new(),
        }
    }

    fn merge(mut self, other: Self) -> Self {
        for (own, theirs) in self.counts.iter_mut().zip(other.counts) {
            *own += theirs;
        }
        self.bins.merge(&other.bins);
        self
    }
}

/// The arrangements that a test will try.
pub(crate) struct Job<'a> {
    layout: &'a Layout,
    pub(crate) options: &'a Options,
    pub(crate) source: Source,
    pub(crate) total: u64,
}

/// The state of one thread.
struct Worker<S: Statistic> {
    batch: Vec<u32>,
    scratch: S::Scratch,
    tally: Tally,
}

impl<'a> Job<'a> {
    pub(crate) fn new(layout: &'a Layout, options: &'a Options) -> Self {
        let listed = listing::count(layout).filter(|&count| count <= options.permutations);
        let (source, total) = match listed {
            _ if options.bootstrap => (Source::Bootstrap, options.permutations),
            Some(count) => (Source::List, count),
            None => (Source::Shuffle, options.permutations),
        };
        Self {
            layout,
            options,
            source,
            total,
        }
    }

    pub(crate) fn run<S: Statistic>(&self, statistic: &S) -> Tally {
        let done = AtomicU64::new(0);
        let tally = || Tally::new(statistic.counters());
        let start = || Worker::<S> {
            batch: Vec::new(),
            scratch: S::Scratch::default(),
            tally: tally(),
        };
        let work = |mut worker: Worker<S>, block: u64| {
            let len = BLOCK.min(self.total - block * BLOCK);
            self.run_block(statistic, block, len as usize, &mut worker);
            let done = done.fetch_add(len, Ordering::Relaxed) + len;
            let share = done as f64 / self.total as f64;
            self.options.progress.report(share);
            worker
        };
        let blocks = 0..self.total.div_ceil(BLOCK);
        let values = self.layout.rows.len() as f64 * statistic.columns().max(4) as f64;
        if values * (self.total as f64) < SMALL_JOB {
            return blocks.fold(start(), work).tally;
        }
        let workers = blocks.into_par_iter().fold(start, work);
        workers.map(|w| w.tally).reduce(tally, Tally::merge)
    }

    fn run_block<S: Statistic>(&self, statistic: &S, block: u64, len: usize, w: &mut Worker<S>) {
        let layout = self.layout;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(stream_seed(self.options.seed, block));
        match self.source {
            Source::List => {
                let mut listing = Listing::new(layout, block * BLOCK);
                w.score(statistic, len, layout.drawn(), |out| listing.next(out));
            }
            Source::Shuffle => {
                let mut shuffler = Shuffler::new(layout);
                w.score(statistic, len, layout.drawn(), |out| {
                    shuffler.next(out, &mut rng)
                });
            }
            Source::Bootstrap => w.score(statistic, len, layout.rows.len(), |out| {
                resample(layout, out, &mut rng);
            }),
        }
    }
}

impl<S: Statistic> Worker<S> {
    /// Scores `len` arrangements, for each of which `next` appends `rows` row numbers.
    fn score(
        &mut self,
        statistic: &S,
        len: usize,
        rows: usize,
        mut next: impl FnMut(&mut Vec<u32>),
    ) {
        let size = (BATCH_ROWS / rows).clamp(4, BATCH);
        let mut values = [0.0; BATCH];
        for first in (0..len).step_by(size) {
            let values = &mut values[..size.min(len - first)];
            self.batch.clear();
            self.batch.reserve(values.len() * rows);
            (0..values.len()).for_each(|_| next(&mut self.batch));
            let Tally { counts, bins } = &mut self.tally;
            score_with_vectors(statistic, &self.batch, &mut self.scratch, values, counts);
            bins.extend(values);
        }
    }
}

/// The number of values that reach the threshold.
#[inline(always)]
pub(crate) fn reaching(values: &[f64], threshold: f64) -> u64 {
    values.iter().map(|&x| u64::from(x >= threshold)).sum()
}
