//! The likely tables of a design: a row from each group.

use foldhash::HashMap;
use rayon::prelude::*;

use super::rows::{MOST_COUNTS, Rows};
use crate::{Result, job::Job, table::Table};

/// The work is split into this many parts, whatever the number of threads.
const PARTS: usize = 32;

/// The tables whose probability reaches a threshold.
pub(super) struct Likely<'a> {
    job: Job<'a>,
    /// The groups that have a choice of rows, with their indices.
    free: Vec<(usize, Rows)>,
    /// For each of those and then for none, the probability of the likeliest rows of it and the rest.
    best: Vec<f64>,
    /// A table with the rows of the groups that have no choice.
    start: Table<'a>,
    /// Given the state totals, the rows of the last group, of which the others leave it one.
    last: Option<HashMap<Vec<u64>, f64>>,
    threshold: f64,
    /// A bound on the probability that is left out.
    pub(super) omitted: f64,
    /// The probability that the reference set leaves out, if the state totals are free.
    pub(super) excluded: f64,
    pub(super) count: usize,
}

impl<'a> Likely<'a> {
    /// All but `tolerance` of the probability, unless that takes more than `most` tables.
    pub(super) fn new(
        job: Job<'a>,
        probabilities: &[Vec<f64>],
        tolerance: f64,
        most: usize,
    ) -> Option<Self> {
        let mut likely = Self::of_rows(job, probabilities, 0.1 * tolerance, most)?;
        likely.threshold = 0.1 * tolerance;
        loop {
            let (mut count, mut omitted) = (0, 0.0);
            likely.measure(0, 1.0, most, &mut count, &mut omitted)?;
            if omitted <= 0.9 * tolerance {
                let heaviest = likely
                    .last
                    .iter()
                    .flat_map(|last| last.values().copied())
                    .reduce(f64::max);
                likely.omitted = 0.1 * tolerance + omitted * heaviest.unwrap_or(1.0);
                return Some(Self { count, ..likely });
            }
            likely.threshold *= (tolerance / omitted).clamp(1e-3, 0.5);
        }
    }

    fn of_rows(
        job: Job<'a>,
        probabilities: &[Vec<f64>],
        tolerance: f64,
        most: usize,
    ) -> Option<Self> {
        let (mut free, mut start, mut last, mut mass) = (Vec::new(), Table::new(job), None, 1.0);
        let (groups, floor) = (job.sizes.len(), u64::from(job.is_nonempty()));
        let each = job.sizes.iter().zip(probabilities);
        let fewest: f64 = each.map(|(&n, shares)| Rows::fewest(n, shares)).product();
        if floor == 0 && job.options.state_totals.is_none() && fewest > (most as f64).max(1.0) {
            return None;
        }
        let room = (MOST_COUNTS / job.model.cells()).min(most);
        for (group, (&n, shares)) in job.sizes.iter().zip(probabilities).enumerate() {
            let rows = Rows::new(n, shares, floor, tolerance / groups as f64, room)?;
            mass *= rows.mass;
            if job.options.state_totals.is_some() && group + 1 == groups {
                last = Some(
                    rows.list
                        .into_iter()
                        .map(|row| (row.counts, row.probability))
                        .collect(),
                );
            } else if let [only] = &rows.list[..] {
                start.row_mut(group).copy_from_slice(&only.counts);
            } else {
                free.push((group, rows));
            }
        }
        let mut best = vec![1.0; free.len() + 1];
        for (depth, (_, rows)) in free.iter().enumerate().rev() {
            best[depth] = best[depth + 1] * rows.list[0].probability;
        }
        // This many groups with a choice each have too many tables, and would nest too deeply.
        (free.len() <= 100 && best[0] * most as f64 >= 0.5).then_some(Self {
            job,
            free,
            best,
            start,
            last,
            threshold: 0.0,
            omitted: 0.0,
            excluded: if job.is_nonempty() {
                (1.0 - mass).max(0.0)
            } else {
                0.0
            },
            count: 0,
        })
    }

    /// How many rows of the group at `depth` can follow rows of probability `so_far`.
    fn reach(&self, depth: usize, so_far: f64) -> usize {
        let least = self.threshold / (so_far * self.best[depth + 1]);
        self.free[depth]
            .1
            .list
            .partition_point(|row| row.probability >= least)
    }

    /// Counts the tables and sums what is left out; `None` as soon as there are more than `most`.
    fn measure(
        &self,
        depth: usize,
        so_far: f64,
        most: usize,
        count: &mut usize,
        omitted: &mut f64,
    ) -> Option<()> {
        let Some((_, rows)) = self.free.get(depth) else {
            *count += 1;
            return Some(());
        };
        let reach = self.reach(depth, so_far);
        *omitted += so_far * rows.tails[reach];
        if depth + 1 == self.free.len() {
            *count += reach;
            return (*count <= most).then_some(());
        }
        let mut list = rows.list[..reach].iter();
        list.try_for_each(|row| {
            self.measure(depth + 1, so_far * row.probability, most, count, omitted)
        })
    }

    /// Visits each table with its probability, and gives what each part of the work gathered.
    pub(super) fn fold<T: Default + Send>(
        &self,
        visit: impl Fn(&mut T, &Table, f64) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let parts = self
            .free
            .first()
            .map_or(1, |_| PARTS.min(self.count / 200 + 1));
        let done = std::sync::atomic::AtomicUsize::new(1);
        let run = |part| {
            let mut gathered = T::default();
            let mut visit = |table: &Table, probability| visit(&mut gathered, table, probability);
            self.walk(0, 1.0, (part, parts), &mut self.start.clone(), &mut visit)?;
            let done = done.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            self.job.options.progress.report(done as f64 / parts as f64);
            Ok(gathered)
        };
        (0..parts).into_par_iter().panic_fuse().map(run).collect()
    }

    /// Takes every `stride`-th row of the group at `depth`, from the `first`.
    fn walk(
        &self,
        depth: usize,
        so_far: f64,
        (first, stride): (usize, usize),
        table: &mut Table,
        visit: &mut impl FnMut(&Table, f64) -> Result<()>,
    ) -> Result<()> {
        let Some((group, rows)) = self.free.get(depth) else {
            return self
                .complete(table)
                .map_or(Ok(()), |last| visit(table, so_far * last));
        };
        for row in rows.list[..self.reach(depth, so_far)]
            .iter()
            .skip(first)
            .step_by(stride)
        {
            table.row_mut(*group).copy_from_slice(&row.counts);
            self.walk(depth + 1, so_far * row.probability, (0, 1), table, visit)?;
        }
        Ok(())
    }

    /// Fills in the margins, and the row that given totals leave; gives that row's probability.
    fn complete(&self, table: &mut Table) -> Option<f64> {
        let (Some(last), Some(totals)) = (&self.last, &self.job.options.state_totals) else {
            table.tally();
            return Some(1.0);
        };
        let group = table.sizes.len() - 1;
        table.row_mut(group).fill(0);
        table.tally();
        for (state, total) in totals.iter().enumerate() {
            table.row_mut(group)[state] = total.checked_sub(table.totals[state])?;
        }
        table.tally();
        last.get(table.row(group)).copied()
    }
}
