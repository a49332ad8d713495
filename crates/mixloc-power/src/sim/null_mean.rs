//! A quick approximation to the null mean of the likelihood ratio statistic, given the state totals.
//!
//! It only orders margins and carries a critical value from one to a neighbour.

use foldhash::HashMap;

use crate::job::Job;

pub(super) struct NullMean<'a> {
    job: Job<'a>,
    /// By a state's total: its part of the mean of G², and its expected number of filled cells.
    columns: HashMap<u64, (f64, f64)>,
    /// What fixing the group sizes takes from the mean of G².
    rows: f64,
}

impl<'a> NullMean<'a> {
    pub(super) fn new(job: Job<'a>) -> Self {
        let rows = job
            .sizes
            .iter()
            .map(|&n| mean_deviance(n as f64))
            .sum::<f64>()
            - 1.0;
        Self {
            job,
            columns: HashMap::default(),
            rows,
        }
    }

    pub(super) fn of(&mut self, totals: &[u64]) -> f64 {
        let (n, dim) = (self.job.subjects() as f64, self.job.model.dim as f64);
        let (mut g_squared, mut filled) = (-self.rows, 0.0);
        for &total in totals {
            let column = *self
                .columns
                .entry(total)
                .or_insert_with(|| column(self.job, total as f64));
            g_squared += column.0;
            filled += column.1;
        }
        // Bartlett's correction gives the mean of the continuous part.
        let between = filled - totals.len() as f64;
        let spent = filled + self.job.model.covariates as f64;
        let error = (n - spent - 0.5 * (dim - between + 1.0)).max(1.0);
        (g_squared.max(0.0) + dim * between * n / error).max(0.1)
    }
}

fn column(job: Job, total: f64) -> (f64, f64) {
    let subjects = job.subjects() as f64;
    let shares = || job.sizes.iter().map(|&n| n as f64 / subjects);
    let cells: f64 = shares().map(|share| mean_deviance(total * share)).sum();
    let filled = shares().map(|share| 1.0 - (1.0 - share).powf(total)).sum();
    (cells - mean_deviance(total), filled)
}

/// The mean deviance of a Poisson count.
fn mean_deviance(mean: f64) -> f64 {
    if mean > 30.0 {
        return 1.0 + (1.0 + 1.0 / mean) / (6.0 * mean);
    }
    let (mut probability, mut sum) = ((-mean).exp(), 0.0);
    for n in (1..100).map(f64::from) {
        probability *= mean / n;
        sum += probability * n * (n / mean).ln();
    }
    2.0 * sum
}
