//! Random arrangements and resamples, with no bias.

use rand::Rng;

use crate::layout::Layout;

/// Four bounds up to this multiply to at most 2^60, so a word is seldom rejected.
const SMALL_POOL: usize = 1 << 15;

/// Fills the drawn slots at random by Fisher and Yates's shuffle, stopped early. The result is
/// uniform whatever `order` held within each stratum.
pub(crate) fn shuffle(layout: &Layout, order: &mut [u32], rng: &mut impl Rng) {
    for stratum in &layout.strata {
        let pool = &mut order[stratum.slots.start..stratum.pool_end];
        let wanted = stratum.slots.len();
        let done = if pool.len() <= SMALL_POOL {
            fill::<4>(pool, wanted, rng)
        } else {
            fill::<2>(pool, wanted, rng)
        };
        fill::<1>(&mut pool[done..], wanted - done, rng);
    }
}

/// Replaces each row by one drawn with replacement from its stratum. `out` is indexed by row.
pub(crate) fn resample(layout: &Layout, out: &mut [u32], rng: &mut impl Rng) {
    for stratum in &layout.strata {
        let pool = &layout.rows[stratum.slots.start..stratum.pool_end];
        for pair in pool.chunks(2) {
            let picks = indices([pool.len() as u64; 2], u64::MAX, rng);
            for (&row, pick) in pair.iter().zip(picks) {
                out[row as usize] = pool[pick];
            }
        }
    }
}

/// Fills as many of the first `wanted` places as a multiple of `K` allows, and returns how many.
#[inline(always)]
fn fill<const K: usize>(pool: &mut [u32], wanted: usize, rng: &mut impl Rng) -> usize {
    let ceiling = (pool.len() as u64).saturating_pow(K as u32);
    let mut left = pool;
    for _ in 0..wanted / K {
        let bounds = std::array::from_fn(|k| (left.len() - k) as u64);
        for (k, pick) in indices::<K>(bounds, ceiling, rng).into_iter().enumerate() {
            left.swap(k, k + pick);
        }
        left = &mut left[K..];
    }
    wanted / K * K
}

/// Independent uniform indices below the bounds, all from one word, by the batched multiplication
/// of Brackett-Rozinsky and Lemire. `ceiling` is at least the product of the bounds.
#[inline(always)]
fn indices<const K: usize>(bounds: [u64; K], ceiling: u64, rng: &mut impl Rng) -> [usize; K] {
    loop {
        let mut word = rng.next_u64();
        let mut picks = [0; K];
        for k in 0..K {
            let wide = u128::from(word) * u128::from(bounds[k]);
            (picks[k], word) = ((wide >> 64) as usize, wide as u64);
        }
        // Rejecting what is left below 2^64 mod product gives each outcome equally many words.
        let fair = || {
            let product: u64 = bounds.iter().product();
            word >= product || word >= product.wrapping_neg() % product
        };
        if word >= ceiling || fair() {
            return picks;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::classes::Classes;

    #[test]
    fn every_order_is_equally_likely() {
        let layout = Layout::new(&Classes::of_labels(&[0, 1, 2, 3, 4, 5]), |_| 0);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut seen = HashMap::<Vec<u32>, f64>::new();
        for _ in 0..72_000 {
            let mut order = layout.rows.clone();
            shuffle(&layout, &mut order, &mut rng);
            *seen.entry(order).or_default() += 1.0;
        }
        assert_eq!(seen.len(), 720);
        // Chi-square with 719 degrees of freedom has standard deviation 38.
        let chi_square: f64 = seen.values().map(|n| (n - 100.0).powi(2) / 100.0).sum();
        assert!((chi_square - 719.0).abs() < 4.0 * 38.0, "{chi_square}");
    }

    #[test]
    fn rejection_removes_the_bias_of_large_bounds() {
        // Without rejection, multiples of 3 would come half of the time.
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
        let mut draw = || {
            let [high, low] = indices([3 << 30, 1 << 32], 3 << 62, &mut rng);
            ((high as u64) << 32 | low as u64).is_multiple_of(3)
        };
        let hits = (0..30_000).filter(|_| draw()).count();
        assert!(hits.abs_diff(10_000) < 330, "{hits}");
    }
}
