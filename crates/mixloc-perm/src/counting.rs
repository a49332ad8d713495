//! The loop that every test shares: make arrangements, score them, count the extreme ones.

use std::sync::atomic::{AtomicU64, Ordering};

use mixloc_dist::stream_seed;
use multiversion::multiversion;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::{
    arrangements::{
        bit_masks::BitMasks,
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
/// A job of fewer operations than this stays on the caller's thread.
const SMALL_JOB: f64 = 4e6;
/// The operations of a second on one core, where an operation is one lane of a vector addition.
const SPEED: f64 = 6e9;
/// Batches are cut down to about this many operations, and longer blocks report after each batch.
const BATCH_WORK: f64 = 0.05 * SPEED;

/// A test statistic, set up for one data set. It takes arrangements as numbers of rows, or, with
/// `u64`, as bit masks.
pub(crate) trait Statistic<T = u32>: Sync {
    /// Working memory, kept from one batch to the next.
    type Scratch: Default + Send;

    /// The operations that one arrangement takes, roughly.
    fn work(&self) -> f64;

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
        batch: &[T],
        scratch: &mut Self::Scratch,
        values: &mut [f64],
        counts: &mut [u64],
    );
}

#[multiversion(targets("x86_64+avx+avx2+bmi1+bmi2+popcnt"))]
pub(crate) fn score_with_vectors<T, S: Statistic<T>>(
    statistic: &S,
    batch: &[T],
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
struct Worker<T, S: Statistic<T>> {
    batch: Vec<T>,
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
        self.count(statistic, |block| {
            let mut arrangements = self.block(block);
            move |out: &mut Vec<u32>| match &mut arrangements {
                Block::Listed(listing) => listing.next(out),
                Block::Shuffled(shuffler, rng) => shuffler.next(out, rng),
                Block::Resampled(layout, rng) => resample(layout, out, rng),
            }
        })
    }

    /// The same draws, for a layout that [`is_one_mask`](Layout::is_one_mask).
    pub(crate) fn run_on_masks<S: Statistic<u64>>(&self, statistic: &S) -> Tally {
        let Layout { segments, rows, .. } = self.layout;
        self.count(statistic, |block| {
            let (mut masks, mut rng) = (BitMasks::default(), self.stream(block));
            move |out: &mut Vec<u64>| {
                out.extend_from_slice(masks.masks(segments, rows.len(), &mut rng))
            }
        })
    }

    /// Scores all arrangements. `source` gives, for a block, what appends its next one to a batch.
    fn count<T: Send, S: Statistic<T>, Next: FnMut(&mut Vec<T>)>(
        &self,
        statistic: &S,
        source: impl Fn(u64) -> Next + Sync,
    ) -> Tally {
        let work = statistic.work() + self.layout.work();
        let all = work * self.total as f64;
        let blocks = self.total.div_ceil(BLOCK);
        if let Some(forecast) = &self.options.forecast {
            forecast.0(all / SPEED);
        }
        let rows = match self.source {
            Source::Bootstrap => self.layout.rows.len(),
            _ => self.layout.drawn(),
        };
        let size = (BATCH_ROWS / rows)
            .min((BATCH_WORK / work) as usize)
            .clamp(4, BATCH);
        let done = AtomicU64::new(0);
        let report = |len: usize| {
            let done = done.fetch_add(len as u64, Ordering::Relaxed) + len as u64;
            self.options
                .progress
                .report(done as f64 / self.total as f64);
        };
        let slow = work * BLOCK as f64 > BATCH_WORK;
        let tally = || Tally::new(statistic.counters());
        let start = || Worker::<T, S> {
            batch: Vec::new(),
            scratch: S::Scratch::default(),
            tally: tally(),
        };
        let run_block = |mut worker: Worker<T, S>, block: u64| {
            let len = BLOCK.min(self.total - block * BLOCK) as usize;
            let mut next = source(block);
            for first in (0..len).step_by(size) {
                let size = size.min(len - first);
                worker.score(statistic, size, &mut next);
                if slow {
                    report(size);
                }
            }
            if !slow {
                report(len);
            }
            worker
        };
        if all < SMALL_JOB {
            return (0..blocks).fold(start(), run_block).tally;
        }
        // A listener may unwind to stop the work, and rayon would still start every other block.
        let blocks = (0..blocks).into_par_iter().panic_fuse();
        let workers = blocks.fold(start, run_block);
        workers.map(|w| w.tally).reduce(tally, Tally::merge)
    }

    fn stream(&self, block: u64) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(stream_seed(self.options.seed, block))
    }

    fn block(&self, block: u64) -> Block<'a> {
        let rng = self.stream(block);
        match self.source {
            Source::List => Block::Listed(Listing::new(self.layout, block * BLOCK)),
            Source::Shuffle => Block::Shuffled(Shuffler::new(self.layout), rng),
            Source::Bootstrap => Block::Resampled(self.layout, rng),
        }
    }
}

/// The arrangements of one block, in turn.
enum Block<'a> {
    Listed(Listing<'a>),
    Shuffled(Shuffler<'a>, Xoshiro256PlusPlus),
    Resampled(&'a Layout, Xoshiro256PlusPlus),
}

impl<T, S: Statistic<T>> Worker<T, S> {
    /// Scores the next `len` arrangements of a block.
    fn score(&mut self, statistic: &S, len: usize, next: &mut impl FnMut(&mut Vec<T>)) {
        let out = &mut self.batch;
        out.clear();
        (0..len).for_each(|_| next(out));
        let values = &mut [0.0; BATCH][..len];
        let Tally { counts, bins } = &mut self.tally;
        score_with_vectors(statistic, out, &mut self.scratch, values, counts);
        bins.extend(values);
    }
}

/// The number of values that reach the threshold.
#[inline(always)]
pub(crate) fn reaching(values: &[f64], threshold: f64) -> u64 {
    values.iter().map(|&x| u64::from(x >= threshold)).sum()
}
