//! The tail of the whole statistic given Q, and a summary of the law of Q for plots.

use crate::{distribution::Distribution, error::Result, laws::chi_squared::ChiSquared};

const BINS: usize = 400;

/// The event that Q plus an independent chi-square reaches `x`.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) x: f64,
    pub(super) added: Option<ChiSquared>,
}

impl Event {
    /// The price of finding Q from `rank` sums, and the probability given that.
    pub(super) fn seconds(&self, rank: usize) -> f64 {
        1e-9 * (20 * (1 + rank) + rank * rank / 2 + self.added.map_or(0, |_| 150)) as f64
    }

    /// The log of its probability, given Q.
    pub(super) fn ln_given(&self, q: f64) -> Result<f64> {
        match self.added {
            _ if q >= self.x => Ok(0.0),
            Some(law) => law.ln_sf(self.x - q),
            None if q >= self.x - (1e-9 * self.x + 1e-12) => Ok(0.0),
            None => Ok(f64::NEG_INFINITY),
        }
    }
}

/// The mass of Q in narrow bins, and its first moment in each.
#[derive(Clone)]
pub(super) struct Bins {
    width: f64,
    bins: Vec<(f64, f64)>,
}

impl Bins {
    pub(super) fn new(rank: usize) -> Self {
        let end = rank as f64 + 10.0 * (2.0 * rank as f64).sqrt() + 10.0;
        Self {
            width: end / BINS as f64,
            bins: vec![(0.0, 0.0); BINS],
        }
    }

    pub(super) fn add(&mut self, q: f64, mass: f64) {
        let bin = &mut self.bins[((q / self.width) as usize).min(BINS - 1)];
        *bin = (bin.0 + mass, bin.1 + mass * q);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (own, theirs) in self.bins.iter_mut().zip(&other.bins) {
            *own = (own.0 + theirs.0, own.1 + theirs.1);
        }
    }

    /// The mean of Q and the share of the mass, in each bin that has a share worth drawing.
    pub(super) fn atoms(&self) -> Vec<(f64, f64)> {
        let total: f64 = self.bins.iter().map(|bin| bin.0).sum();
        let filled = self.bins.iter().filter(|bin| bin.0 > 1e-12 * total);
        filled
            .map(|&(mass, moment)| (moment / mass, mass / total))
            .collect()
    }
}

/// What one way of summing found.
pub(super) struct Found {
    pub(super) ln_p: f64,
    /// The log of its error: numerical, or for draws the standard error.
    pub(super) ln_error: f64,
    pub(super) bins: Bins,
}
