//! One study's counts, and what follows from them alone.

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

    /// Brings the margins up to date with the counts.
    pub(crate) fn tally(&mut self) {
        let states = self.states();
        for (state, total) in self.totals.iter_mut().enumerate() {
            *total = self.counts[state..].iter().step_by(states).sum();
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

    pub(crate) fn g_squared(&self) -> f64 {
        // As a sum of deviances, none negative, it is accurate enough to tell ties at any size.
        let deviance = |n: f64, e: f64| {
            if n == 0.0 {
                e
            } else {
                n * ((n - e) / e).ln_1p() - (n - e)
            }
        };
        2.0 * self.sum_over_cells(deviance)
    }

    pub(crate) fn pearson(&self) -> f64 {
        self.sum_over_cells(|n, e| (n - e) * (n - e) / e)
    }

    /// Sums a function of the count and its positive expectation under the null.
    fn sum_over_cells(&self, term: impl Fn(f64, f64) -> f64) -> f64 {
        let mut sum = 0.0;
        for (state, &total) in self.totals.iter().enumerate() {
            let share = self
                .null
                .map_or(total as f64 / self.subjects as f64, |null| null[state]);
            if share > 0.0 {
                let counts = self.counts[state..].iter().step_by(self.states());
                let cells = counts.zip(self.sizes);
                sum += cells
                    .map(|(&n, &size)| term(n as f64, size as f64 * share))
                    .sum::<f64>();
            }
        }
        sum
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

/// A running weighted mean, which sets each new mean against those before it (Helmert's contrasts).
#[derive(Debug, Clone, Default)]
pub(crate) struct Pool {
    weight: f64,
    mean: Vec<f64>,
    contrast: Vec<f64>,
}

impl Pool {
    pub(crate) fn reset(&mut self, dim: usize) {
        self.weight = 0.0;
        self.mean.resize(dim, 0.0);
        self.contrast.resize(dim, 0.0);
    }

    pub(crate) fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// Takes in the mean of `n` subjects. The outer product of the contrast, if there is one, is what
    /// that adds to the sums of squares and products between means.
    pub(crate) fn add(&mut self, n: f64, mean: &[f64]) -> Option<&mut [f64]> {
        let before = self.weight;
        self.weight += n;
        if before == 0.0 {
            self.mean.copy_from_slice(mean);
        }
        if before == 0.0 || n == 0.0 {
            return None;
        }
        let share = n / self.weight;
        let scale = (before * share).sqrt();
        for ((contrast, pooled), x) in self.contrast.iter_mut().zip(&mut self.mean).zip(mean) {
            *contrast = scale * (x - *pooled);
            *pooled += share * (x - *pooled);
        }
        Some(&mut self.contrast)
    }

    /// The contrast of the pooled mean with a null mean of zero.
    pub(crate) fn against_zero(&mut self) -> &mut [f64] {
        let scale = self.weight.sqrt();
        self.contrast
            .iter_mut()
            .zip(&self.mean)
            .for_each(|(contrast, x)| *contrast = scale * x);
        &mut self.contrast
    }
}
