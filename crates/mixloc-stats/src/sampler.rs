//! A bounded random sample of a stream of rows.

use std::collections::BTreeMap;

use mixloc_dist::stream_seed;

/// The most rows that a sample holds.
const CAPACITY: usize = 2000;

/// A simple random sample of at most 2,000 rows of a stream, for [`Cells::set_rows`](crate::Cells::set_rows).
///
/// Each row's index gives it a pseudo-random key, and the smallest keys stay. The sample so
/// depends only on the seed and the indices, not on the order of arrival or on how the stream was
/// split among samplers.
///
/// ```
/// use mixloc_stats::RowSampler;
///
/// let (mut early, mut late) = (RowSampler::new(1), RowSampler::new(1));
/// (0..5000).for_each(|index| early.offer(index, || index));
/// (5000..9000).for_each(|index| late.offer(index, || index));
/// early.merge(late);
/// let rows = early.into_rows();
/// assert!(rows.len() == 2000 && rows.is_sorted());
/// ```
#[derive(Debug, Clone)]
pub struct RowSampler<T> {
    seed: u64,
    /// Each row with its index, by key.
    kept: BTreeMap<u64, (u64, T)>,
    /// No larger key can enter.
    threshold: u64,
}

impl<T> RowSampler<T> {
    /// An empty sample.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            kept: BTreeMap::new(),
            threshold: u64::MAX,
        }
    }

    /// Offers the row with this index, which no other row may share. `row` is called only if the
    /// row enters the sample, as few do in a long stream.
    #[inline]
    pub fn offer(&mut self, index: u64, row: impl FnOnce() -> T) {
        let key = stream_seed(self.seed, index);
        if key <= self.threshold {
            self.keep(key, index, row());
        }
    }

    fn keep(&mut self, key: u64, index: u64, row: T) {
        self.kept.insert(key, (index, row));
        if self.kept.len() > CAPACITY {
            self.threshold = self.kept.pop_last().map_or(u64::MAX, |(key, _)| key);
        }
    }

    /// Takes in the sample of another part of the stream, drawn with the same seed.
    pub fn merge(&mut self, other: Self) {
        for (index, row) in other.kept.into_values() {
            self.offer(index, || row);
        }
    }

    /// The sample, in the order of the indices.
    pub fn into_rows(self) -> Vec<T> {
        let mut rows: Vec<_> = self.kept.into_values().collect();
        rows.sort_by_key(|&(index, _)| index);
        rows.into_iter().map(|(_, row)| row).collect()
    }
}
