//! The critical values of the competing tests, each found once.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use mixloc_dist::{ChiSquared, Distribution, Tables, WeightedChiSquared, Wilks};
use nalgebra::DMatrix;

use crate::{Result, critical, job::Job};

/// The test of one sample's counts is exact unless there are more than this many ways to count, and
/// every expected count is large.
const FEW_TABLES: f64 = 20_000.0;
const LARGE_COUNT: f64 = 5.0;

/// The null law of a statistic whose large values reject.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Law {
    ChiSquared(u64),
    /// Of minus the log of the ratio, by dimension and hypothesis and error degrees of freedom.
    Wilks(u64, u64, u64),
    /// Of Matusita's distance times the subjects, for groups with this many parameters each.
    Morales(u64),
    /// Of G² for the counts of one sample.
    Fit,
}

type Known = HashMap<(Law, u64), f64>;

/// What all threads have found.
#[derive(Default)]
pub(super) struct Shared(Mutex<Known>);

/// One thread's view, which takes the lock only for a value that is new to it.
pub(super) struct Limits<'a> {
    job: Job<'a>,
    shared: &'a Shared,
    own: Known,
}

impl<'a> Limits<'a> {
    pub(super) fn new(job: Job<'a>, shared: &'a Shared) -> Self {
        Self {
            job,
            shared,
            own: Known::default(),
        }
    }

    /// The value above which a test at this level rejects.
    pub(super) fn get(&mut self, law: Law, level: f64) -> Result<f64> {
        let key = (law, level.to_bits());
        if let Some(&limit) = self.own.get(&key) {
            return Ok(limit);
        }
        // No lock is held during the search, which may itself hand work to other threads.
        let shared = || self.shared.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = shared().get(&key).copied();
        let limit = known.map_or_else(|| find(self.job, law, level), Ok)?;
        shared().insert(key, limit);
        self.own.insert(key, limit);
        Ok(limit)
    }
}

fn find(job: Job, law: Law, level: f64) -> Result<f64> {
    Ok(match law {
        Law::ChiSquared(df) => ChiSquared::new(df as f64)?.inverse_sf(level)?,
        Law::Wilks(dim, hypothesis, error) => wilks(&Wilks::new(dim, hypothesis, error)?, level)?,
        Law::Morales(each) => {
            WeightedChiSquared::new(&morales(job.sizes, each as f64))?.inverse_sf(level)?
        }
        Law::Fit => {
            let (n, null) = (job.subjects(), job.model.null.as_deref().unwrap_or(&[]));
            let df = job.model.states as u64 - 1;
            let is_large = null.iter().all(|p| p * n as f64 >= LARGE_COUNT);
            if is_large && (n as f64 + 1.0).powf(df as f64) > FEW_TABLES {
                return find(job, Law::ChiSquared(df), level);
            }
            let law = mixloc_dist::LikelihoodRatio::one_sample(n, null, 0, Tables::All)?;
            critical::of_law(law, level, job.options.seconds)?.limit()
        }
    })
}

/// By bisection on the log of the statistic, as the ratio itself may underflow or round to 1.
fn wilks(law: &Wilks, level: f64) -> Result<f64> {
    let (mut low, mut high) = (-80.0_f64, 20.0);
    for _ in 0..44 {
        let middle = low.midpoint(high);
        if law.tails_at_ln(-middle.exp())?.cdf() > level {
            low = middle;
        } else {
            high = middle;
        }
    }
    Ok(high.exp())
}

/// The weights and degrees of freedom of the limit of Morales' statistic. The weights are the
/// eigenvalues of `diag(average size / size)` after centring, less the one that centring makes 0.
fn morales(sizes: &[u64], each: f64) -> Vec<(f64, f64)> {
    let groups = sizes.len();
    if sizes.iter().all(|&n| n == sizes[0]) {
        return vec![(1.0, each * (groups - 1) as f64)];
    }
    let average = sizes.iter().sum::<u64>() as f64 / groups as f64;
    let root = |g: usize| (average / sizes[g] as f64).sqrt();
    let entry = |i, j| root(i) * root(j) * (f64::from(i == j) - (groups as f64).recip());
    let mut weights = DMatrix::from_fn(groups, groups, entry).symmetric_eigenvalues();
    weights.as_mut_slice().sort_by(f64::total_cmp);
    weights
        .iter()
        .skip(1)
        .map(|&weight| (weight, each))
        .collect()
}
