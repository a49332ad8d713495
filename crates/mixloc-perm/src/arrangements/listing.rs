//! Every distinct arrangement in turn.
//!
//! Each segment picks a subset of its pool. Subsets are ranked in colexicographic order, and their
//! ranks are the digits of the arrangement's rank, so any thread can start anywhere in the list.

use crate::arrangements::slots::{Layout, Segment};

/// The number of distinct arrangements, if it fits in 64 bits.
pub(crate) fn count(layout: &Layout) -> Option<u64> {
    let mut segments = layout.segments.iter();
    segments.try_fold(1u64, |total, segment| total.checked_mul(subsets(segment)?))
}

/// A place in the list of arrangements.
pub(crate) struct Listing<'a> {
    layout: &'a Layout,
    order: Vec<u32>,
    /// For each drawn slot, the slot whose row it takes. Increasing within a segment.
    picks: Vec<usize>,
}

impl<'a> Listing<'a> {
    /// Starts at arrangement number `rank`, which must be below [`count`].
    pub(crate) fn new(layout: &'a Layout, mut rank: u64) -> Self {
        let mut picks = vec![0; layout.rows.len()];
        for segment in &layout.segments {
            let base = subsets(segment).unwrap_or(u64::MAX);
            unrank(rank % base, segment, &mut picks[segment.slots.clone()]);
            rank /= base;
        }
        let order = layout.rows.clone();
        Self {
            layout,
            order,
            picks,
        }
    }

    /// Appends the drawn rows of this arrangement, and moves to the next.
    pub(crate) fn next(&mut self, out: &mut Vec<u32>) {
        let segments = &self.layout.segments;
        let slots = || segments.iter().flat_map(|segment| segment.slots.clone());
        slots().for_each(|slot| self.order.swap(slot, self.picks[slot]));
        self.layout.gather(&self.order, out);
        let undo = |slot| self.order.swap(slot, self.picks[slot]);
        slots().rev().for_each(undo);
        for segment in segments {
            if advance(segment, &mut self.picks[segment.slots.clone()]) {
                break;
            }
        }
    }
}

/// Moves to the next subset; false if that wraps round to the first.
fn advance(segment: &Segment, picks: &mut [usize]) -> bool {
    for i in 0..picks.len() {
        if picks[i] + 1 < picks.get(i + 1).copied().unwrap_or(segment.pool_end) {
            picks[i] += 1;
            return true;
        }
        picks[i] = segment.slots.start + i;
    }
    false
}

/// Writes `rank` as the sum of `binomial(pick, place + 1)` over the places.
fn unrank(mut rank: u64, segment: &Segment, picks: &mut [usize]) {
    let start = segment.slots.start;
    for (place, pick) in picks.iter_mut().enumerate().rev() {
        let before = |offset: usize| binomial(offset, place + 1).unwrap_or(u64::MAX);
        let (mut low, mut high) = (place, segment.pool_end - start);
        while high - low > 1 {
            let middle = low.midpoint(high);
            if before(middle) <= rank {
                low = middle;
            } else {
                high = middle;
            }
        }
        rank -= before(low);
        *pick = start + low;
    }
}

fn subsets(segment: &Segment) -> Option<u64> {
    binomial(segment.pool_end - segment.slots.start, segment.slots.len())
}

fn binomial(n: usize, k: usize) -> Option<u64> {
    if k > n {
        return Some(0);
    }
    (0..k.min(n - k)).try_fold(1u64, |product, i| {
        u64::try_from(u128::from(product) * (n - i) as u128 / (i + 1) as u128).ok()
    })
}
