//! The law of one cell of a table, given the cells before it.

use std::sync::LazyLock;

use rand::{Rng, RngExt};

use crate::numeric::stirling::ln_poisson;

/// Up to here a difference of log-factorials keeps twelve digits.
pub(super) const TABLED: usize = 1024;

static LN_FACTORIALS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let ln_factorial = |n: usize| special::Gamma::ln_gamma(n as f64 + 1.0).0;
    (0..=TABLED).map(ln_factorial).collect()
});

/// The number of `marked` items among `drawn` from a `pool`.
#[derive(Clone, Copy)]
pub(super) struct Hypergeometric {
    pub(super) pool: u64,
    pub(super) marked: u64,
    pub(super) drawn: u64,
}

impl Hypergeometric {
    pub(super) fn least(self) -> u64 {
        (self.marked + self.drawn).saturating_sub(self.pool)
    }

    pub(super) fn most(self) -> u64 {
        self.marked.min(self.drawn)
    }

    pub(super) fn mode(self) -> u64 {
        let mode = (self.marked + 1) as f64 * (self.drawn + 1) as f64 / (self.pool + 2) as f64;
        (mode as u64).clamp(self.least(), self.most())
    }

    pub(super) fn ln_mass(self, k: u64) -> f64 {
        if self.least() == self.most() {
            return 0.0;
        }
        let Self {
            pool,
            marked,
            drawn,
        } = self;
        let (rows, columns) = ([marked, pool - marked], [drawn, pool - drawn]);
        let cells = [k, marked - k, drawn - k, pool + k - marked - drawn];
        let margins = rows.into_iter().chain(columns);
        if pool as usize <= TABLED {
            let table = &*LN_FACTORIALS;
            let of = |n: u64| table[n as usize];
            return margins.map(of).sum::<f64>()
                - of(pool)
                - cells.into_iter().map(of).sum::<f64>();
        }
        // As a ratio of Poisson masses, no large terms cancel.
        let at_mean = |n: u64| ln_poisson(n as f64, n as f64);
        let cell = |i: usize| {
            ln_poisson(
                cells[i] as f64,
                rows[i / 2] as f64 * columns[i % 2] as f64 / pool as f64,
            )
        };
        (0..4).map(cell).sum::<f64>() + at_mean(pool) - margins.map(at_mean).sum::<f64>()
    }

    /// [`ln_mass`](Self::ln_mass) for a walk in steps of one. Beyond the table most values then come
    /// from their neighbours, with a fresh one often enough that no digits are lost.
    pub(super) fn ln_masses(self) -> impl FnMut(u64) -> f64 {
        let mut last: Option<(u64, f64)> = None;
        move |k| {
            let is_fresh = self.pool as usize <= TABLED || k % 32 == 0;
            let ln_mass = match last.filter(|_| !is_fresh) {
                Some((at, ln_mass)) if k == at + 1 => ln_mass + self.ratio(at).ln(),
                Some((at, ln_mass)) if k + 1 == at => ln_mass - self.ratio(k).ln(),
                _ => self.ln_mass(k),
            };
            last = Some((k, ln_mass));
            ln_mass
        }
    }

    /// The mass at `k + 1` over that at `k`.
    pub(super) fn ratio(self, k: u64) -> f64 {
        let above = (self.marked - k) as f64 * (self.drawn - k) as f64;
        above / ((k + 1) as f64 * (self.pool + k + 1 - self.marked - self.drawn) as f64)
    }

    /// Each value with its mass, outwards from the mode, so that a search ends early.
    pub(super) fn outwards(self) -> impl Iterator<Item = (u64, f64)> {
        let start = (self.mode(), self.ln_mass(self.mode()).exp());
        let (mut low, mut high, mut goes_up) = (start, start, false);
        let rest = std::iter::from_fn(move || {
            goes_up = high.0 < self.most() && (!goes_up || low.0 == self.least());
            if goes_up {
                high = (high.0 + 1, high.1 * self.ratio(high.0));
                return Some(high);
            }
            (low.0 > self.least()).then(|| {
                low = (low.0 - 1, low.1 / self.ratio(low.0 - 1));
                low
            })
        });
        [start].into_iter().chain(rest)
    }

    pub(super) fn draw(self, random: &mut impl Rng) -> u64 {
        if self.least() == self.most() {
            return self.least();
        }
        let mut left: f64 = random.random();
        let found = self.outwards().find(|(_, mass)| {
            left -= mass;
            left < 0.0
        });
        found.map_or(self.mode(), |(k, _)| k)
    }
}
