//! One p-value of a study, from the law that `compare` uses.

use std::{collections::BTreeMap, time::Duration};

use mixloc_dist::{
    Algorithm, SumOptions, Wilks,
    strata::{CochranMantelHaenszel, Count, ScoreTail},
};
use mixloc_stats::designs::chi_squared_point;

use super::{
    scoring::Scoring,
    units::{Kind, Sample, Units},
};
use crate::Result;

/// Where the law is sampled, its budget is this over the level, up to that of `compare`. That puts
/// about 200 draws beyond the critical value.
const SAMPLING: f64 = 0.004;
const MOST_SECONDS: f64 = 10.0;
/// The law makes at most this many draws for each second of its budget.
const DRAWS_A_SECOND: f64 = 50_000.0;
/// A smaller log of a p-value is taken as this, which rejects at any level.
pub(super) const LEAST_LN_P: f64 = -1e4;

/// Wilks' test of a study's means.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Means {
    pub(super) dim: u64,
    pub(super) hypothesis: u64,
    pub(super) error: u64,
    pub(super) ln_wilks: f64,
}

/// All that a test of counts, alone or with the means, depends on.
#[derive(Debug, Clone)]
pub(super) struct Question {
    pub(super) table: Table,
    /// The rank of Q, and the degrees of freedom of the part that the means add.
    pub(super) rank: u64,
    pub(super) df: u64,
    pub(super) means: Option<Means>,
}

/// The units by their classes under one of the job's scorings.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Table {
    scoring: usize,
    counts: Vec<(Kind, u64)>,
}

impl Table {
    pub(super) fn new(
        units: &Units,
        sample: &Sample,
        scorings: &[Scoring],
        scoring: usize,
    ) -> Self {
        let (classes, mut counts) = (&scorings[scoring].classes, BTreeMap::new());
        for &index in &sample.filled {
            let kind = units.kinds[index];
            let (state, partner) = (
                classes[kind.state],
                kind.partner.map(|state| classes[state]),
            );
            if partner != Some(state) {
                let class = Kind {
                    state,
                    partner,
                    ..kind
                };
                *counts.entry(class).or_default() += sample.counts[index];
            }
        }
        let counts = counts.into_iter().collect();
        Self { scoring, counts }
    }

    /// The subjects as one stratum, or a stratum for each pair.
    fn strata(&self) -> Vec<Count> {
        let mut strata = Vec::new();
        let count = |stratum, group, state, rows| Count {
            stratum,
            group,
            state,
            rows,
        };
        for &(kind, n) in &self.counts {
            let Some(partner) = kind.partner else {
                strata.push(count(0, kind.group, kind.state, n));
                continue;
            };
            for _ in 0..n {
                let pair = strata.len();
                strata.extend([count(pair, 0, kind.state, 1), count(pair, 1, partner, 1)]);
            }
        }
        strata
    }
}

impl Question {
    /// Roughly the seconds that [`answer`](Self::answer) takes on the two-core reference machine.
    pub(super) fn price(&self, level: f64) -> f64 {
        let (listing, sampling) = self.prices(level);
        let pairs = self
            .table
            .counts
            .iter()
            .filter(|own| own.0.partner.is_some());
        let factors = self.means.map_or(0, |own| own.dim.min(own.hypothesis));
        let wilks = if factors >= 3 {
            3e-5 * factors as f64
        } else {
            0.0
        };
        listing.min(sampling) + wilks + pairs.map(|own| 1e-7 * own.1 as f64).sum::<f64>()
    }

    /// The tail that `compare` would find, with fewer draws if it is sampled.
    pub(super) fn answer(&self, scorings: &[Scoring], level: f64, seed: u64) -> Result<ScoreTail> {
        let indicators = &scorings[self.table.scoring].indicators;
        let law = CochranMantelHaenszel::new(indicators, self.table.strata())?;
        let mut added = 0.0;
        if let Some(means) = self.means {
            let wilks = Wilks::new(means.dim, means.hypothesis, means.error)?;
            let ln_p = wilks.tails_at_ln(means.ln_wilks)?.ln_cdf();
            added = chi_squared_point(ln_p.max(LEAST_LN_P), self.df)?;
        }
        let mut options = SumOptions::default();
        options.time_budget = Duration::from_secs_f64(allowance(level));
        options.algorithm = (!self.is_listed(level)).then_some(Algorithm::Sample);
        options.seed = seed;
        Ok(law.tail(added, self.df, &options)?)
    }

    /// Whether the exact sum is quicker than draws.
    pub(super) fn is_listed(&self, level: f64) -> bool {
        let (listing, sampling) = self.prices(level);
        listing <= sampling
    }

    fn prices(&self, level: f64) -> (f64, f64) {
        let n = self
            .table
            .counts
            .iter()
            .map(|own| own.1 as f64)
            .sum::<f64>();
        let (cells, rank) = (self.table.counts.len() as f64, self.rank as f64);
        let points = (4.0 * n.sqrt()).min(0.5 * n + 1.0).powf(rank);
        let (seconds, draw) = (
            allowance(level),
            3e-7 + cells * (4e-8 + 2e-9 * (n / cells.max(1.0)).sqrt()) + 2e-10 * rank * rank,
        );
        let sampling = (DRAWS_A_SECOND * seconds * draw).min(seconds);
        (1e-5 + 1e-7 * points * rank, sampling + 1e-9 * rank.powi(3))
    }
}

fn allowance(level: f64) -> f64 {
    (SAMPLING / level).min(MOST_SECONDS)
}
