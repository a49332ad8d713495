//! The null distribution in a fixed number of bins.

const BINS: usize = 64;
const NARROWEST: f64 = 1.0 / (1u64 << 60) as f64;
/// The largest value is at most this many bins from zero.
const REACH: f64 = 1024.0;

/// The statistics of all arrangements tried, in at most 64 bins of equal width.
///
/// Bin `i` covers `start + i * width` up to, but without, `start + (i + 1) * width`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Histogram {
    /// The lower edge of the first bin.
    pub start: f64,
    /// The width of each bin.
    pub width: f64,
    /// The arrangements in each bin.
    pub counts: Vec<u64>,
    /// The arrangements with zero error variance, whose statistic is infinite. They are in no bin.
    pub infinite: u64,
}

/// A histogram that doubles its width to fit what comes. Edges are multiples of a power of two, so
/// the result does not depend on the order of additions and merges.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Bins {
    low: f64,
    high: f64,
    width: f64,
    /// The count of the bin that starts at `i * width` is at `i` modulo `BINS`.
    counts: [u64; BINS],
    infinite: u64,
}

impl Bins {
    pub(crate) fn new() -> Self {
        Self {
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            width: NARROWEST,
            counts: [0; BINS],
            infinite: 0,
        }
    }

    pub(crate) fn extend(&mut self, values: &[f64]) {
        let mut scale = self.width.recip();
        for &x in values {
            if !(self.low..=self.high).contains(&x) {
                if !x.is_finite() {
                    self.infinite += 1;
                    continue;
                }
                self.cover(x, x);
                scale = self.width.recip();
            }
            self.counts[place(floor(x * scale))] += 1;
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.infinite += other.infinite;
        if other.low <= other.high {
            self.cover(other.low, other.high);
            self.add_bins(other);
        }
    }

    pub(crate) fn finish(&self) -> Histogram {
        let first = self.indices().next().unwrap_or(0);
        Histogram {
            start: first as f64 * self.width,
            width: self.width,
            counts: self.indices().map(|i| self.counts[place(i)]).collect(),
            infinite: self.infinite,
        }
    }

    fn cover(&mut self, low: f64, high: f64) {
        let (low, high) = (low.min(self.low), high.max(self.high));
        let mut width = self.width;
        while high.max(-low) > REACH * width
            || floor(high / width) - floor(low / width) >= BINS as i64
        {
            width *= 2.0;
        }
        if width > self.width {
            let narrow = self.clone();
            (self.width, self.counts) = (width, [0; BINS]);
            self.add_bins(&narrow);
        }
        (self.low, self.high) = (low, high);
    }

    /// Adds bins that are no wider than these, and within their range.
    fn add_bins(&mut self, other: &Self) {
        let ratio = other.width / self.width;
        for i in other.indices() {
            self.counts[place(floor(i as f64 * ratio))] += other.counts[place(i)];
        }
    }

    fn indices(&self) -> std::ops::Range<i64> {
        if self.low > self.high {
            return 0..0;
        }
        floor(self.low / self.width)..floor(self.high / self.width) + 1
    }
}

/// Avoids `f64::floor`, which is a function call on plain x86-64.
fn floor(x: f64) -> i64 {
    let whole = x as i64;
    whole - i64::from(whole as f64 > x)
}

fn place(index: i64) -> usize {
    index.rem_euclid(BINS as i64) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_hold_their_values_however_they_are_split() {
        let mut values: Vec<f64> = (0..500)
            .map(|i| f64::from(i).sin() * f64::from(i))
            .collect();
        values.extend([-1e-17, 0.0, f64::INFINITY]);
        let of = |values: &[f64]| {
            let mut bins = Bins::new();
            bins.extend(values);
            bins
        };
        let whole = of(&values).finish();
        for (i, &count) in whole.counts.iter().enumerate() {
            let edge = |i: usize| whole.start + i as f64 * whole.width;
            let inside = values.iter().filter(|x| (edge(i)..edge(i + 1)).contains(x));
            assert_eq!(inside.count() as u64, count);
        }
        assert_eq!((whole.counts.iter().sum::<u64>(), whole.infinite), (502, 1));
        for cut in [0, 1, 7, 500, 502] {
            let mut merged = of(&values[cut..]);
            merged.merge(&of(&values[..cut]));
            assert_eq!(merged.finish(), whole);
        }
    }
}
