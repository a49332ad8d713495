//! The critical values of the competing tests, each found once.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use mixloc_dist::{ChiSquared, Distribution, Tables, WeightedChiSquared, Wilks};
use mixloc_stats::formulas::{morales_weights, suits_chi_squared};

use crate::{Result, critical, job::Job};

/// The null law of a statistic whose large values reject.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Law {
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
pub(crate) struct Shared(Mutex<Known>);

/// One thread's view, which takes the lock only for a value that is new to it.
pub(crate) struct Limits<'a> {
    job: Job<'a>,
    shared: &'a Shared,
    own: Known,
}

impl<'a> Limits<'a> {
    pub(crate) fn new(job: Job<'a>, shared: &'a Shared) -> Self {
        Self {
            job,
            shared,
            own: Known::default(),
        }
    }

    /// The value above which a test at this level rejects.
    pub(crate) fn get(&mut self, law: Law, level: f64) -> Result<f64> {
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
        Law::Wilks(dim, hypothesis, error) => {
            critical::of_wilks(&Wilks::new(dim, hypothesis, error)?, level)?
        }
        Law::Morales(each) => {
            let mut terms = morales_weights(job.sizes);
            terms
                .iter_mut()
                .for_each(|(_, times)| *times *= each as f64);
            WeightedChiSquared::new(&terms)?.inverse_sf(level)?
        }
        Law::Fit => {
            let (n, null) = (job.subjects(), job.model.null.as_deref().unwrap_or(&[]));
            let df = job.model.states as u64 - 1;
            let expected = null.iter().map(|p| p * n as f64);
            if suits_chi_squared((n as f64 + 1.0).powf(df as f64), expected) {
                return find(job, Law::ChiSquared(df), level);
            }
            let law = mixloc_dist::LikelihoodRatio::one_sample(n, null, 0, Tables::All)?;
            critical::of_law(law, level, job.options)?.limit()
        }
    })
}
