//! The critical values of the likelihood ratio test, which depend on each study's state totals.
//!
//! One critical value costs as much as thousands of studies, and in a large design every study has
//! totals of its own. But a statistic far from the critical values of similar totals needs no value
//! of its own. So values are found first for the studies nearest to an interpolated one. Each also
//! shows how far interpolation missed, and the search ends when no study is left within several times
//! the worst miss, or when the time budget is spent.

use foldhash::HashMap;
use mixloc_dist::Method;
use rayon::prelude::*;

use super::null_mean::NullMean;
use crate::{Note, Result, critical, job::Job};

/// Until this many values are known, the misses are too few to go by.
const ENOUGH_KNOWN: usize = 24;
/// This many are found whatever they cost, unless they are so large that one must do.
const FEWEST_KNOWN: usize = 3;
/// They always have these seconds, since the values of small tables differ too much for one to do.
const TRIFLE: f64 = 0.03;
/// A study within this many worst misses of an interpolated value needs its own.
const SAFETY: f64 = 3.0;
/// The share that the values may take of a budget that is for all the work.
const SHARE_OF_TOTAL: f64 = 0.5;

/// Statistics that wait for a critical value, by margin.
#[derive(Default)]
pub(super) struct Pending(HashMap<Vec<u64>, Vec<f64>>);

impl Pending {
    pub(super) fn push(&mut self, margin: &[u64], statistic: f64) {
        match self.0.get_mut(margin) {
            Some(statistics) => statistics.push(statistic),
            None => drop(self.0.insert(margin.to_vec(), vec![statistic])),
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        for (margin, statistics) in other.0 {
            self.0.entry(margin).or_default().extend(statistics);
        }
    }
}

/// A margin without a critical value.
struct Open {
    margin: Vec<u64>,
    statistics: Vec<f64>,
    null_mean: f64,
    /// The interpolated value, and the distance of the nearest statistic from it.
    guess: f64,
    gap: f64,
}

impl Open {
    fn above(&self, limit: f64) -> u64 {
        self.statistics.iter().filter(|&&x| x > limit).count() as u64
    }
}

/// The critical values found so far.
pub(super) struct Margins<'a> {
    job: Job<'a>,
    null_mean: NullMean<'a>,
    limits: HashMap<Vec<u64>, f64>,
    /// Their null means and values, in ascending order.
    anchors: Vec<(f64, f64)>,
    worst_miss: f64,
    any_sampled: bool,
    doubtful: u64,
    seconds: f64,
}

impl<'a> Margins<'a> {
    pub(super) fn new(job: Job<'a>) -> Self {
        Self {
            job,
            null_mean: NullMean::new(job),
            limits: HashMap::default(),
            anchors: Vec::new(),
            worst_miss: 0.0,
            any_sampled: false,
            doubtful: 0,
            seconds: 0.0,
        }
    }

    /// The value above which a study with this margin rejects, if it is known.
    pub(super) fn limit(&self, margin: &[u64]) -> Option<f64> {
        self.limits.get(margin).copied()
    }

    pub(super) fn seconds(&self) -> f64 {
        self.seconds
    }

    pub(super) fn notes(&self, studies: u64) -> Vec<Note> {
        let doubtful =
            (self.doubtful > 0).then(|| Note::Doubtful(self.doubtful as f64 / studies as f64));
        self.any_sampled
            .then_some(Note::SampledCriticalValues)
            .into_iter()
            .chain(doubtful)
            .collect()
    }

    /// Decides the pending studies, and counts those that reject.
    pub(super) fn settle(&mut self, pending: Pending) -> Result<u64> {
        let open = pending.0.into_iter().map(|(margin, statistics)| Open {
            null_mean: self.null_mean.of(&margin),
            margin,
            statistics,
            guess: 0.0,
            gap: 0.0,
        });
        let mut open: Vec<_> = open.collect();
        let mut rejected = 0;
        loop {
            let batch = self.next_batch(&mut open);
            if batch.is_empty() {
                break;
            }
            rejected += self.solve(batch)?;
        }
        for rest in &open {
            let is_near = |&&x: &&f64| (x - rest.guess).abs() < SAFETY * self.worst_miss;
            self.doubtful += rest.statistics.iter().filter(is_near).count() as u64;
            rejected += rest.above(rest.guess);
        }
        Ok(rejected)
    }

    /// Renews the guesses, and takes out the margins that most need a value. The batches double.
    fn next_batch(&mut self, open: &mut Vec<Open>) -> Vec<Open> {
        for one in open.iter_mut() {
            one.guess = self.interpolate(one.null_mean);
            one.gap = one
                .statistics
                .iter()
                .fold(f64::INFINITY, |gap, x| gap.min((x - one.guess).abs()));
        }
        open.sort_unstable_by(|a, b| {
            a.gap
                .total_cmp(&b.gap)
                .then_with(|| a.margin.cmp(&b.margin))
        });
        let known = self.anchors.len();
        let options = self.job.options;
        let budget = options.seconds
            * if options.is_total {
                SHARE_OF_TOTAL
            } else {
                1.0
            };
        let is_large =
            FEWEST_KNOWN as f64 * critical::least_price(self.job) > options.seconds.max(TRIFLE);
        let (fewest, mut taken) = (if is_large { 1 } else { FEWEST_KNOWN }, 0);
        for one in open.iter().take(known.max(1)) {
            let price = critical::price(self.job, &one.margin);
            let is_needed = known + taken < ENOUGH_KNOWN || one.gap < SAFETY * self.worst_miss;
            let is_affordable = known + taken < fewest || self.seconds + price <= budget;
            if !(is_needed && is_affordable) {
                break;
            }
            self.seconds += price;
            taken += 1;
        }
        options.foresee(self.seconds);
        open.drain(..taken).collect()
    }

    fn solve(&mut self, batch: Vec<Open>) -> Result<u64> {
        let find = |one: &Open| critical::of_margin(self.job, &one.margin);
        let found: Vec<_> = batch.par_iter().map(find).collect();
        let (mut rejected, was_guessed) = (0, !self.anchors.is_empty());
        for (one, critical) in batch.into_iter().zip(found) {
            let critical = critical?;
            let limit = critical.limit();
            if was_guessed {
                self.worst_miss = self.worst_miss.max((limit - one.guess).abs());
            }
            self.any_sampled |= critical.method != Method::Exact;
            rejected += one.above(limit);
            self.anchors.push((one.null_mean, limit));
            self.limits.insert(one.margin, limit);
        }
        self.anchors.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(rejected)
    }

    /// The value of the anchor with the nearest null mean, moved as a chi-square quantile would be.
    fn interpolate(&self, null_mean: f64) -> f64 {
        let after = self.anchors.partition_point(|anchor| anchor.0 < null_mean);
        let neighbours = self.anchors.iter().skip(after.saturating_sub(1)).take(2);
        let nearest =
            neighbours.min_by(|a, b| (a.0 - null_mean).abs().total_cmp(&(b.0 - null_mean).abs()));
        nearest.map_or(null_mean, |&(mean, limit)| {
            null_mean + (limit - mean) * (null_mean / mean).sqrt()
        })
    }
}
