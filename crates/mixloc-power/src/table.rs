//! One study's counts, and what follows from them alone.

use mixloc_dist::g_squared_of_fit;
use mixloc_stats::formulas::{Pool, pearson};

use crate::job::Job;

/// The counts by cell, with the margins and the null that they are judged by.
#[derive(Debug, Clone)]
pub(crate) struct Table<'a> {
    pub(crate) sizes: &'a [u64],
    pub(crate) null: Option<&'a [f64]>,
    pub(crate) subjects: u64,
    /// By cell. Call [`tally`](Self::tally) after a change.
    pub(crate) counts: Vec<u64>,
    /// By state.
    pub(crate) totals: Vec<u64>,
    /// By state: its probability under the null, or else its share of the subjects.
    shares: Vec<f64>,
    /// The number of cells with a subject.
    pub(crate) filled: u64,
    /// The number of states with a subject.
    pub(crate) seen: u64,
}

impl<'a> Table<'a> {
    pub(crate) fn new(job: Job<'a>) -> Self {
        Self {
            sizes: job.sizes,
            null: job.model.null.as_deref(),
            subjects: job.subjects(),
            counts: vec![0; job.model.cells()],
            totals: vec![0; job.model.states],
            shares: job
                .model
                .null
                .clone()
                .unwrap_or(vec![0.0; job.model.states]),
            filled: 0,
            seen: 0,
        }
    }

    pub(crate) fn states(&self) -> usize {
        self.totals.len()
    }

    pub(crate) fn row(&self, group: usize) -> &[u64] {
        &self.counts[group * self.states()..][..self.states()]
    }

    pub(crate) fn row_mut(&mut self, group: usize) -> &mut [u64] {
        let states = self.states();
        &mut self.counts[group * states..][..states]
    }

    /// The share of a group's subjects who are in a state.
    pub(crate) fn share(&self, group: usize, state: usize) -> f64 {
        self.row(group)[state] as f64 / self.sizes[group] as f64
    }

    /// The states that have a subject.
    pub(crate) fn seen_states(&self) -> impl Iterator<Item = usize> {
        (0..self.states()).filter(|&state| self.totals[state] > 0)
    }

    /// Brings the margins up to date with the counts.
    pub(crate) fn tally(&mut self) {
        let states = self.states();
        for (state, total) in self.totals.iter_mut().enumerate() {
            *total = self.counts[state..].iter().step_by(states).sum();
        }
        if self.null.is_none() {
            for (share, &total) in self.shares.iter_mut().zip(&self.totals) {
                *share = total as f64 / self.subjects as f64;
            }
        }
        let positive = |counts: &[u64]| counts.iter().filter(|&&n| n > 0).count() as u64;
        (self.filled, self.seen) = (positive(&self.counts), positive(&self.totals));
    }

    pub(crate) fn is_full(&self) -> bool {
        self.filled == self.counts.len() as u64
    }

    pub(crate) fn df_error(&self) -> u64 {
        self.subjects - self.filled
    }

    /// The number of independent contrasts among the cell means.
    pub(crate) fn df_hypothesis(&self) -> u64 {
        self.filled - if self.null.is_some() { 0 } else { self.seen }
    }

    /// Whether the counts are worth a test.
    pub(crate) fn counts_vary(&self) -> bool {
        if self.null.is_some() {
            self.states() > 1
        } else {
            self.seen > 1
        }
    }

    /// Whether something varies, and the covariance of `dim` variables within cells can be estimated.
    pub(crate) fn is_testable(&self, dim: usize) -> bool {
        self.df_error() >= dim as u64 && (dim > 0 || self.counts_vary())
    }

    /// Writes to `key` all that the null law of the likelihood ratio depends on.
    pub(crate) fn margin(&self, key: &mut Vec<u64>) {
        key.clear();
        if self.null.is_none() {
            key.extend(self.totals.iter().filter(|&&total| total > 0));
            key.sort_unstable();
        }
    }

    /// G² is that of each group's fit to the pooled shares, or to the null's.
    pub(crate) fn g_squared(&self) -> f64 {
        let rows = self.counts.chunks_exact(self.states());
        rows.map(|row| g_squared_of_fit(row, &self.shares)).sum()
    }

    pub(crate) fn pearson(&self) -> f64 {
        let cells = self
            .counts
            .chunks_exact(self.states())
            .zip(self.sizes)
            .flat_map(|(row, &size)| {
                let seen = row
                    .iter()
                    .zip(&self.shares)
                    .filter(|(_, share)| **share > 0.0);
                seen.map(move |(&n, share)| (n as f64, size as f64 * share))
            });
        pearson(cells)
    }

    /// Passes on the contrasts among one state's cell means, whose outer products sum to that state's
    /// part of the hypothesis matrix. `means` is by cell and variable, and measured from the null's.
    pub(crate) fn contrasts(
        &self,
        state: usize,
        means: &[f64],
        pool: &mut Pool,
        mut take: impl FnMut(&mut [f64]),
    ) {
        let dim = means.len() / self.counts.len();
        pool.reset(dim);
        for cell in (state..self.counts.len()).step_by(self.states()) {
            let (n, mean) = (self.counts[cell] as f64, &means[cell * dim..][..dim]);
            if let Some(contrast) = pool.add(n, mean) {
                take(contrast);
            }
        }
        if self.null.is_some() && self.totals[state] > 0 {
            take(pool.against_zero());
        }
    }
}
