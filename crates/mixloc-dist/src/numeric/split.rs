//! A point of the unit interval together with its distance from 1.

/// Below this a part may have lost digits to underflow, and its log is used instead.
pub(crate) const TINY: f64 = 1e-200;

/// Two parts `x + y = 1`, each with full relative precision.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Split {
    pub(crate) x: f64,
    pub(crate) y: f64,
    /// The log of the smaller part. Set only when that part is below [`TINY`].
    ln_tiny: f64,
}

impl Split {
    pub(crate) fn from_x(x: f64) -> Self {
        let x = x.clamp(0.0, 1.0);
        let y = 1.0 - x;
        let least = x.min(y);
        Self {
            x,
            y,
            ln_tiny: if least < TINY { least.ln() } else { 0.0 },
        }
    }

    pub(crate) fn from_ln_x(ln_x: f64) -> Self {
        let ln_x = ln_x.min(0.0);
        let (x, y) = (ln_x.exp(), 0.0 - ln_x.exp_m1());
        Self {
            x,
            y,
            ln_tiny: if y < TINY { y.ln() } else { ln_x },
        }
    }

    /// The point with `x / y` the product of `factors`, which may overflow or underflow.
    #[inline]
    pub(crate) fn from_odds<const N: usize>(factors: [f64; N]) -> Self {
        let odds: f64 = factors.iter().product();
        if odds > 2.0 * TINY && odds < 0.5 / TINY {
            let y = 1.0 / (1.0 + odds);
            return Self {
                x: odds * y,
                y,
                ln_tiny: 0.0,
            };
        }
        let ln_odds: f64 = factors.iter().map(|factor| factor.ln()).sum();
        let small = Self::from_ln_x(-ln_odds.abs());
        if ln_odds < 0.0 {
            small
        } else {
            small.swapped()
        }
    }

    pub(crate) fn swapped(self) -> Self {
        Self {
            x: self.y,
            y: self.x,
            ln_tiny: self.ln_tiny,
        }
    }

    pub(crate) fn ln_x(self) -> f64 {
        if self.x < TINY {
            self.ln_tiny
        } else if self.x < 0.5 {
            self.x.ln()
        } else {
            (-self.y).ln_1p()
        }
    }

    /// Whether `x` is exactly 0, rather than too small for a double.
    pub(crate) fn is_zero(self) -> bool {
        self.x == 0.0 && self.ln_tiny == f64::NEG_INFINITY
    }
}
