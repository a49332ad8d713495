//! Several random indices from each random word, with no bias.

use rand::Rng;

/// Four bounds up to this multiply to at most 2^60, so a word is seldom rejected.
pub(crate) const SMALL_POOL: usize = 1 << 15;

/// Independent uniform indices below the bounds, all from one word, by the batched multiplication
/// of Brackett-Rozinsky and Lemire. `ceiling` is at least the product of the bounds.
#[inline(always)]
pub(crate) fn indices<const K: usize>(
    bounds: [u64; K],
    ceiling: u64,
    rng: &mut impl Rng,
) -> [usize; K] {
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
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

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
