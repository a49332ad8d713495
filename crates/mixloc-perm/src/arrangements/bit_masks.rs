//! Random subsets as bit masks, for strata with a few large classes.
//!
//! Each class takes each free row with about the right probability, 64 rows at a time. Rows picked
//! at random are then put in or left out until the size is exact. No step favours any row, so all
//! subsets of that size are equally likely. This needs far fewer random numbers and scattered
//! writes than a shuffle, and yields the rows in order, so that their sums read memory in order.

use multiversion::multiversion;
use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::arrangements::{
    random_indices::{SMALL_POOL, indices},
    slots::Segment,
};

/// For each byte, the places of its set bits.
static PLACES: [[u32; 8]; 256] = {
    let mut places = [[0; 8]; 256];
    let mut byte = 1usize;
    while byte < 256 {
        let top = byte.ilog2();
        places[byte] = places[byte - (1 << top)];
        places[byte][byte.count_ones() as usize - 1] = top;
        byte += 1;
    }
    places
};

#[derive(Default)]
pub(crate) struct BitMasks {
    free: Vec<u64>,
    taken: Vec<u64>,
}

impl BitMasks {
    /// Draws a mask for each segment, of distinct rows out of `rows`. They lie one after another.
    pub(crate) fn masks(
        &mut self,
        segments: &[Segment],
        rows: usize,
        rng: &mut Xoshiro256PlusPlus,
    ) -> &[u64] {
        let words = rows.div_ceil(64);
        self.free.clear();
        self.free.resize(words, u64::MAX);
        self.free[words - 1] >>= words * 64 - rows;
        self.taken.resize(segments.len() * words, 0);
        draw(segments, rows, &mut self.free, &mut self.taken, rng);
        &self.taken
    }

    /// Fills the segments' slots of a stratum's `pool` with distinct places in it, and spoils the rest.
    pub(crate) fn draw(
        &mut self,
        segments: &[Segment],
        pool: &mut [u32],
        rng: &mut Xoshiro256PlusPlus,
    ) {
        let words = pool.len().div_ceil(64);
        list(self.masks(segments, pool.len(), rng), words, pool);
    }
}

#[multiversion(targets("x86_64+avx+avx2+bmi1+bmi2+popcnt"))]
fn draw(
    segments: &[Segment],
    rows: usize,
    free: &mut [u64],
    masks: &mut [u64],
    stream: &mut Xoshiro256PlusPlus,
) {
    // A local copy stays in registers.
    let (rng, mut left) = (&mut stream.clone(), rows);
    for (segment, taken) in segments.iter().zip(masks.chunks_exact_mut(free.len())) {
        let size = segment.slots.len();
        let count = toss(size, left, free, taken, rng);
        // With too few taken, it is those left out that are thinned.
        let short = u64::from(count < size).wrapping_neg();
        complement(taken, free, short);
        if rows <= SMALL_POOL {
            thin::<4>(taken, count.abs_diff(size), rows, rng);
        } else {
            thin::<2>(taken, count.abs_diff(size), rows, rng);
        }
        complement(taken, free, short);
        complement(free, taken, u64::MAX);
        left -= size;
    }
    stream.clone_from(rng);
}

/// Takes each of the `left` free rows with a probability near `size / left`, and counts those taken.
#[inline(always)]
fn toss(size: usize, left: usize, free: &[u64], taken: &mut [u64], rng: &mut impl Rng) -> usize {
    // With more binary digits than these, the bias is lost in the scatter of the count.
    let digits = left.ilog2() / 2 + 1;
    let chance = (((size as u64) << digits) + left as u64 / 2) / left as u64;
    let lowest = chance.trailing_zeros();
    let mut count = 0;
    for (taken, free) in taken.iter_mut().zip(free) {
        let mut word = 0;
        for digit in lowest..digits {
            let (coins, one) = (rng.next_u64(), (chance >> digit & 1).wrapping_neg());
            word = word & coins | (word | coins) & one;
        }
        *taken = word & free;
        count += taken.count_ones() as usize;
    }
    count
}

/// Clears `excess` of the set bits, picked at random from the first `rows`.
#[inline(always)]
fn thin<const K: usize>(bits: &mut [u64], mut excess: usize, rows: usize, rng: &mut impl Rng) {
    let product = (rows as u64).pow(K as u32);
    while excess > 0 {
        for row in indices([rows as u64; K], product, rng) {
            let hit = bits[row / 64] >> (row % 64) & u64::from(excess > 0);
            bits[row / 64] ^= hit << (row % 64);
            excess -= hit as usize;
        }
    }
}

/// Leaves in `bits` what is in just one of the two sets, of which one holds the other, if `wanted`
/// is all ones. A branch on that could not be predicted.
#[inline(always)]
fn complement(bits: &mut [u64], other: &[u64], wanted: u64) {
    bits.iter_mut()
        .zip(other)
        .for_each(|(a, b)| *a ^= b & wanted);
}

/// Writes the places of the set bits of each mask in turn, and spoils up to eight values after them.
#[multiversion(targets("x86_64+avx+avx2+bmi1+bmi2+popcnt"))]
fn list(masks: &[u64], words: usize, out: &mut [u32]) {
    let mut len = 0;
    for mask in masks.chunks_exact(words) {
        let mut start = 0u32;
        for &word in mask {
            for shift in (0..64).step_by(8) {
                let byte = (word >> shift) as u8;
                let places = &PLACES[usize::from(byte)];
                for (slot, place) in out[len..len + 8].iter_mut().zip(places) {
                    *slot = start + place;
                }
                len += byte.count_ones() as usize;
                start = start.wrapping_add(8);
            }
        }
    }
}
