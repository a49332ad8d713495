//! The null law of a subgroup against a baseline, found once for each set of margins.

use std::{
    collections::{HashMap, hash_map::Entry},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use mixloc_dist::{
    Algorithm, Distribution, LikelihoodRatio, Method, Progress, Tables, Wilks, g_squared,
};

use super::options::{ChartOptions, beyond};
use crate::{PValue, Result};

/// A value of G² within this share of the statistic is tied with it.
const TIE: f64 = 1e-9;

/// The laws that a chart has met.
pub(super) struct Laws {
    options: ChartOptions,
    /// The bits of the share of the chart that is done.
    done: Arc<AtomicU64>,
    dim: u64,
    /// By the subgroup's size and the state totals, sorted.
    known: HashMap<(u64, Vec<u64>), Law>,
}

/// The law of `-2 ln lambda` for one size of subgroup and one set of state totals.
pub(super) struct Law {
    sum: LikelihoodRatio,
    single: Option<SingleRow>,
    /// The critical value.
    pub(super) limit: f64,
    /// Whether any subgroup with these margins passes the limit.
    pub(super) can_signal: bool,
}

impl Laws {
    pub(super) fn new(options: &ChartOptions, dim: usize) -> Self {
        // One sum is a moment of the whole chart, so it repeats how far the chart is.
        let (done, mut options) = (Arc::<AtomicU64>::default(), options.clone());
        let (listener, share) = (options.sum.progress, Arc::clone(&done));
        options.sum.progress =
            Progress::new(move |_| listener.report(f64::from_bits(share.load(Relaxed))));
        Self {
            options,
            done,
            dim: dim as u64,
            known: HashMap::new(),
        }
    }

    /// Tells the listener that `share` of the chart is done.
    pub(super) fn report(&self, share: f64) {
        self.done.store(share.to_bits(), Relaxed);
        self.options.sum.progress.report(share);
    }

    /// The law for a subgroup of `n` rows, which with its baseline has these totals.
    pub(super) fn get(&mut self, n: u64, mut totals: Vec<u64>) -> Result<&Law> {
        totals.retain(|&total| total > 0);
        totals.sort_unstable();
        Ok(match self.known.entry((n, totals)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let law = Law::new(n, &place.key().1, self.dim, &self.options)?;
                place.insert(law)
            }
        })
    }

    /// Whether there was a test, but none that could signal.
    pub(super) fn are_blind(&self) -> bool {
        !self.known.is_empty() && self.known.values().all(|law| !law.can_signal)
    }
}

impl Law {
    fn new(n: u64, totals: &[u64], dim: u64, options: &ChartOptions) -> Result<Self> {
        let rows: u64 = totals.iter().sum();
        let sum = LikelihoodRatio::multi_sample(&[rows - n, n], totals, dim, options.tables)?
            .with_options(options.sum.clone());
        let limit = sum.critical_value(options.alpha)?.value;
        let has_every_table = options.tables == Tables::All && rows > totals.len() as u64 + dim;
        let is_listed = options
            .sum
            .algorithm
            .is_none_or(|a| a == Algorithm::Enumerate);
        Ok(Self {
            single: (n == 1 && has_every_table && is_listed)
                .then(|| SingleRow::new(totals, dim))
                .transpose()?,
            can_signal: dim > 0 || sum.sf(beyond(limit))? > 0.0,
            limit,
            sum,
        })
    }

    pub(super) fn p_value(&self, x: f64) -> Result<PValue> {
        match &self.single {
            Some(single) => single.p_value(x),
            None => PValue::of_sum(&self.sum, x),
        }
    }
}

/// The sum for a subgroup of one row. It has a table for each state, and these are kept, since a
/// chart of single rows asks for the same sum at very many points.
struct SingleRow {
    rows: f64,
    /// For each distinct state total: the log probability, G², and whether the state has a
    /// baseline mean for the row to differ from.
    tables: Vec<(f64, f64, bool)>,
    wilks: Option<Wilks>,
}

impl SingleRow {
    fn new(totals: &[u64], dim: u64) -> Result<Self> {
        let rows: u64 = totals.iter().sum();
        let table = |equal: &[u64]| {
            let total = equal[0];
            // The other states are all in the baseline, so pooling them leaves G² as it is.
            let g2 = g_squared(&[vec![total - 1, rows - total], vec![1, 0]]);
            let share = (equal.len() as u64 * total) as f64 / rows as f64;
            (share.ln(), g2, total > 1)
        };
        let df_error = rows - totals.len() as u64 - 1;
        Ok(Self {
            rows: rows as f64,
            tables: totals.chunk_by(|a, b| a == b).map(table).collect(),
            wilks: (dim > 0)
                .then(|| Wilks::new(dim, 1, df_error))
                .transpose()?,
        })
    }

    fn p_value(&self, x: f64) -> Result<PValue> {
        // The sum is `scaled` times the exponential of `top`.
        let (mut top, mut scaled) = (f64::NEG_INFINITY, 0.0);
        for &(ln_share, g2, has_mean) in &self.tables {
            let term = match self.wilks.as_ref().filter(|_| has_mean) {
                _ if g2 >= x => ln_share,
                Some(wilks) => ln_share + wilks.tails_at_ln((g2 - x) / self.rows)?.ln_cdf(),
                None if g2 >= x * (1.0 - TIE) => ln_share,
                None => continue,
            };
            if term > top {
                (top, scaled) = (term, scaled * (top - term).exp() + 1.0);
            } else if term.is_finite() {
                scaled += (term - top).exp();
            }
        }
        let mut p_value = PValue::from_ln(top + scaled.ln(), Method::Exact);
        p_value.algorithm = Some(Algorithm::Enumerate);
        Ok(p_value)
    }
}
