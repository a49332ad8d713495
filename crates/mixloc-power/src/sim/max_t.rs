//! The max t test, which needs rows.

use mixloc_perm::Columns;
use rand::RngExt;

use super::judge::Verdict;
use crate::{
    Error, Result,
    job::Job,
    rows::{Generator, Outcomes},
    table::Table,
};

/// The most values that one study may hold.
const MOST_VALUES: f64 = 1e7;
/// By default, this many permutations are expected beyond the critical value.
const IN_THE_TAIL: f64 = 50.0;

/// Draws the rows of a table and permutes them.
pub(super) struct MaxT<'a> {
    job: Job<'a>,
    outcomes: Outcomes<'a>,
    labels: mixloc_perm::Design,
    names: Vec<String>,
}

/// The number of permutations of each study.
pub(super) fn permutations(job: Job) -> u64 {
    let default = (IN_THE_TAIL / job.options.alpha - 1.0).round() as u64;
    job.options.permutations.unwrap_or(default.max(999))
}

fn width(job: Job) -> usize {
    job.model.states - 1 + job.model.dim
}

pub(super) fn check_size(job: Job) -> Result<()> {
    if job.subjects() as f64 * width(job) as f64 <= MOST_VALUES {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "the test `max-t` needs rows, and a study may have at most {MOST_VALUES:e} values; the test \
         `separate` has nearly its power, at any size"
    )))
}

impl<'a> MaxT<'a> {
    pub(super) fn new(job: Job<'a>) -> Result<Self> {
        check_size(job)?;
        let (permutations, alpha) = (permutations(job), job.options.alpha);
        if (permutations as f64 + 1.0) * alpha < 1.0 {
            return Err(Error::Argument(format!(
                "{permutations} permutation(s) can never reject at level {alpha}; use more"
            )));
        }
        let groups = job.sizes.iter().enumerate();
        let labels: Vec<_> = groups
            .flat_map(|(group, &n)| (0..n).map(move |_| group))
            .collect();
        Ok(Self {
            job,
            outcomes: Outcomes::new(job.design),
            labels: mixloc_perm::Design::groups(&labels)?,
            names: (1..=width(job)).map(|j| j.to_string()).collect(),
        })
    }

    pub(super) fn judge(&self, table: &Table, rng: &mut Generator) -> Result<Verdict> {
        let scored: Vec<_> = table.seen_states().skip(1).collect();
        let width = scored.len() + self.job.model.dim;
        if width == 0 {
            return Ok(Verdict::Undefined);
        }
        let mut rows = Vec::with_capacity(table.subjects as usize * width);
        for (cell, &n) in table.counts.iter().enumerate() {
            let (group, state) = (cell / table.states(), cell % table.states());
            for _ in 0..n {
                rows.extend(scored.iter().map(|&other| f64::from(other == state)));
                self.outcomes.draw(group, state, rng, &mut rows);
            }
        }
        let options = mixloc_perm::Options::default()
            .with_permutations(permutations(self.job))
            .with_seed(rng.random());
        let test = mixloc_perm::max_t(
            &Columns::new(&self.names[..width], &rows)?,
            &self.labels,
            &options,
        )?;
        Ok(Verdict::Rejects(
            test.p_value.value <= self.job.options.alpha,
        ))
    }
}
