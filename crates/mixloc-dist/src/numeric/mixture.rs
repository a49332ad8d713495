//! A Poisson mixture of beta tails without logs, for the moderate values of power calculations.
//!
//! With Poisson weights `w` and the steps `t` between the tails of Beta(a + j, b), the lower tail is
//! `Σ tⱼ (w₀ + … + wⱼ)`. The upper one is `Σ wⱼ (Q + t₀ + … + tⱼ₋₁)`, where `Q` is the central tail.
//! The terms of either are positive, rise to one peak and then fall at least geometrically.

use super::{
    incomplete_beta::{plain_kernel, plain_upper_tail},
    split::Split,
};

/// One minus a tail below this loses fewer than two digits.
pub(crate) const LARGE_TAIL: f64 = 0.98;
/// Up to this Poisson mean, few enough terms come before the peak that a sum may start at 0.
const SMALL_RATE: f64 = 50.0;
/// The lower sum needs no central tail, but its terms fall only like the powers of `x`.
const SMALL_X: f64 = 0.45;
/// A term below this share of the sum ends it.
const NEGLIGIBLE: f64 = 1e-14;

pub(crate) enum Tail {
    /// Below [`LARGE_TAIL`].
    Lower(f64),
    Upper(f64),
}

/// Whichever tail is quicker, for a Poisson mean of `rate`; `None` if the values are not moderate.
#[inline(always)]
pub(crate) fn plain_tail(a: f64, b: f64, rate: f64, at: Split) -> Option<Tail> {
    if rate > SMALL_RATE {
        return None;
    }
    let first_weight = (-rate).exp();
    let kernel = plain_kernel(a, b, at)?;
    let terms = Terms {
        now: [first_weight, kernel / a],
        above: [rate, at.x * (a + b)],
        rise: [0.0, at.x],
        below: [1.0, a + 1.0],
    };
    // By a normal approximation, whether the upper tail is too small to be found by subtraction.
    let excess = b * at.x - (a + rate) * at.y;
    let is_far = excess > 0.0 && excess * excess > 8.0 * (a + 2.0 * rate) * at.y * at.y;
    if at.x < SMALL_X && !is_far {
        let mut weights = 0.0;
        let cdf = terms.sum(|[weight, step]| {
            weights += weight;
            step * weights
        });
        if cdf < LARGE_TAIL {
            return Some(Tail::Lower(cdf));
        }
    }
    let mut tail = plain_upper_tail(a, b, at, kernel)?;
    let sf = terms.sum(|[weight, step]| {
        let term = weight * tail;
        tail += step;
        term
    });
    Some(Tail::Upper(sf.min(1.0)))
}

/// The weights and the steps side by side, so that one vector instruction serves both. Each is the
/// one before times `(above + j × rise) / (below + j)`.
#[derive(Clone, Copy)]
struct Terms {
    now: [f64; 2],
    above: [f64; 2],
    rise: [f64; 2],
    below: [f64; 2],
}

impl Terms {
    #[inline(always)]
    fn sum(mut self, mut term: impl FnMut([f64; 2]) -> f64) -> f64 {
        let (mut sum, mut j) = (0.0, 0.0);
        loop {
            let mut last = 0.0;
            for _ in 0..2 {
                last = term(self.now);
                sum += last;
                for i in 0..2 {
                    self.now[i] *= (self.above[i] + j * self.rise[i]) / (self.below[i] + j);
                }
                j += 1.0;
            }
            if last <= NEGLIGIBLE * sum {
                return sum;
            }
        }
    }
}
