//! Whether each test rejects on a simulated study.

use mixloc_dist::Wilks;
use mixloc_stats::formulas::{any_of, free_parameters, ln_binomial_tail};

use super::{
    limits::{Law, Limits, Shared},
    statistics::Bench,
    study::Study,
};
use crate::{Error, Result, Test, job::Job, table::Table};

/// What becomes of one study.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    /// Whether the test rejects.
    Rejects(bool),
    /// The test cannot be done.
    Undefined,
    /// The likelihood ratio statistic, whose critical value depends on the state totals.
    Statistic(f64),
}

/// Applies a test that needs only sufficient statistics.
pub(super) struct Judge<'a> {
    test: Test,
    alpha: f64,
    /// The sizes of the continuous blocks of a step-down test.
    blocks: &'a [usize],
    bench: Bench,
    limits: Limits<'a>,
}

/// The sizes of the continuous blocks that a job asks for.
pub(super) fn blocks(job: Job) -> Result<Vec<usize>> {
    let dim = job.model.dim;
    let blocks = job.options.blocks.clone().unwrap_or(vec![1; dim]);
    if blocks.iter().all(|size| (1..=dim).contains(size)) && blocks.iter().sum::<usize>() == dim {
        return Ok(blocks);
    }
    Err(Error::Argument(format!(
        "the sizes of the blocks must be positive and sum to the {dim} continuous variable(s), but \
         {blocks:?} was given"
    )))
}

impl<'a> Judge<'a> {
    pub(super) fn new(job: Job<'a>, blocks: &'a [usize], shared: &'a Shared) -> Self {
        Self {
            test: job.test,
            alpha: job.options.alpha,
            blocks,
            bench: Bench::default(),
            limits: Limits::new(job, shared),
        }
    }

    pub(super) fn judge(&mut self, study: &Study) -> Result<Verdict> {
        match self.test {
            test if test.scores_states() => self.scored(study),
            _ if !study.table.is_testable(study.dim()) => Ok(Verdict::Undefined),
            Test::Mahalanobis | Test::Matusita => self.distance(study),
            Test::Bonferroni => self.separately(study),
            _ => Ok(Verdict::Statistic(self.bench.likelihood_ratio(study))),
        }
    }

    /// Wilks' test, whole or in steps.
    fn scored(&mut self, study: &Study) -> Result<Verdict> {
        let Some(ratio) = self.bench.scored(study) else {
            return Ok(Verdict::Undefined);
        };
        let groups = study.table.sizes.len() as u64;
        let (hypothesis, error) = ((groups - 1).max(1), study.table.subjects - groups);
        if matches!(self.test, Test::Hotelling | Test::Manova) {
            let limit = self.limits.get(
                Law::Wilks(ratio.dim() as u64, hypothesis, error),
                self.alpha,
            )?;
            return Ok(Verdict::Rejects(-ratio.ln_wilks() > limit));
        }
        let scores = Some(ratio.dim() - study.dim()).filter(|&scores| scores > 0);
        let sizes = scores.iter().chain(self.blocks);
        let steps = sizes.clone().count() as u64;
        let each = any_of(self.alpha, (steps as f64).recip());
        let (mut done, mut ln_product, mut any) = (0, 0.0, false);
        for &size in sizes {
            let (statistic, error) = (-ratio.ln_step(done..done + size), error - done as u64);
            if self.test == Test::Fisher {
                ln_product += Wilks::new(size as u64, hypothesis, error)?
                    .tails_at_ln(-statistic)?
                    .ln_cdf();
            } else {
                any |= statistic
                    > self
                        .limits
                        .get(Law::Wilks(size as u64, hypothesis, error), each)?;
            }
            done += size;
        }
        Ok(Verdict::Rejects(
            any || -2.0 * ln_product > self.limits.get(Law::ChiSquared(2 * steps), self.alpha)?,
        ))
    }

    fn distance(&mut self, study: &Study) -> Result<Verdict> {
        let table = &study.table;
        if table.filled < table.seen * table.sizes.len() as u64 {
            return Ok(Verdict::Undefined);
        }
        let each = free_parameters(table.seen, study.dim() as u64);
        let (statistic, law) = match self.test {
            Test::Mahalanobis => (self.bench.mahalanobis(study), Law::ChiSquared(each)),
            _ => (self.bench.matusita(study), Law::Morales(each)),
        };
        Ok(Verdict::Rejects(
            statistic > self.limits.get(law, self.alpha)?,
        ))
    }

    fn separately(&mut self, study: &Study) -> Result<Verdict> {
        let (table, dim) = (&study.table, study.dim() as u64);
        let contrasts = |state: usize| {
            let cells = table.counts[state..].iter().step_by(table.states());
            let filled = cells.filter(|&&n| n > 0).count() as u64;
            filled.saturating_sub(u64::from(table.null.is_none()))
        };
        let states = (0..table.states()).filter(|&state| dim > 0 && contrasts(state) > 0);
        let level = self.alpha / (states.clone().count() + usize::from(table.counts_vary())) as f64;
        if table.counts_vary() && self.counts_differ(table, level)? {
            return Ok(Verdict::Rejects(true));
        }
        for state in states {
            let limit = self
                .limits
                .get(Law::Wilks(dim, contrasts(state), table.df_error()), level)?;
            if self.bench.within_states(study, state..state + 1) > limit {
                return Ok(Verdict::Rejects(true));
            }
        }
        Ok(Verdict::Rejects(false))
    }

    /// Pearson's test for groups; for one sample, the binomial test with the smaller tail doubled, or
    /// the G test if there are more states than two.
    fn counts_differ(&mut self, table: &Table, level: f64) -> Result<bool> {
        Ok(match (table.null, &table.counts[..]) {
            (None, _) => {
                let df = (table.sizes.len() as u64 - 1) * (table.seen - 1);
                table.pearson() > self.limits.get(Law::ChiSquared(df), level)?
            }
            (Some(&[p, q]), &[a, b]) => 2.0 * ln_binomial_tail([a, b], [p, q])?.exp() <= level,
            _ => table.g_squared() > self.limits.get(Law::Fit, level)?,
        })
    }
}
