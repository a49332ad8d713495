//! A growing, seeded sample of tables, and means over it with control variates.

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::walk::Walk;
use crate::{
    account::Account,
    error::Result,
    numeric::incomplete_gamma::gamma_tails,
    seed::stream_seed,
    sum::{cells::tilt::Tilt, problem::Problem, smooth::Atom},
};

/// Draws per random stream.
const BLOCK: usize = 16;
/// The number of control variates.
const CONTROLS: usize = 6;

/// The prices of draws decide when sampling stops, so seeded results rest on them. An account is
/// charged this many times as much.
const MARKUP: f64 = 1.25;

/// One table, weighted by its null probability over the probability of drawing it.
pub(super) struct Draw {
    /// Its weight is 0 if it is outside the reference set.
    pub(super) atom: Atom,
    /// The sum of squares of any normal variables that drove the steps: chi-square, and close to G².
    pub(super) radius: Option<f64>,
    /// The price of the draw.
    pub(super) nanoseconds: f64,
}

/// A way to draw tables.
pub(super) trait Source: Send + Sync {
    /// The tilt that the draws follow, or nearly.
    fn tilt(&self) -> Tilt;

    /// Whether the draws follow the null law itself, so that their weights are all near 1.
    fn is_null(&self) -> bool;

    /// Roughly the price of one draw, on one core.
    fn nanoseconds(&self) -> f64;

    fn draw(&self, rng: &mut Xoshiro256PlusPlus, walk: &mut Walk) -> Draw;
}

/// What an account pays for a draw of this price.
pub(super) fn charge(nanoseconds: f64) -> f64 {
    MARKUP * 0.5e-9 * nanoseconds
}

pub(super) struct Draws<'a> {
    pub(super) source: Arc<dyn Source + 'a>,
    seed: u64,
    half_df: f64,
    pub(super) atoms: Vec<Atom>,
    /// For each draw with one, the quantile of its radius, scaled to be uniform on `[−1, 1]`.
    ranks: Vec<f64>,
    /// The price of the draws so far.
    pub(super) seconds: f64,
}

/// A mean of positive terms.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Mean {
    pub(super) ln: f64,
    /// Its standard error over itself.
    pub(super) relative_error: f64,
}

impl<'a> Draws<'a> {
    pub(super) fn new(source: Arc<dyn Source + 'a>, problem: &Problem, seed: u64) -> Self {
        Self {
            source,
            seed,
            half_df: 0.5 * problem.table_df() as f64,
            atoms: Vec::new(),
            ranks: Vec::new(),
            seconds: 0.0,
        }
    }

    /// What an account pays for one more draw.
    pub(super) fn each(&self) -> f64 {
        match self.atoms.len() {
            0 => charge(self.source.nanoseconds()),
            count => MARKUP * self.seconds / count as f64,
        }
    }

    /// `count`, or as many tables in all as the account allows.
    pub(super) fn affordable(&self, count: usize, account: &Account) -> usize {
        self.with_more(account.left() / self.each()).min(count)
    }

    /// The number of tables after `more`, in whole pairs of blocks, which keep two cores busy.
    pub(super) fn with_more(&self, more: f64) -> usize {
        self.atoms.len() + more.min(1e9) as usize / (2 * BLOCK) * (2 * BLOCK)
    }

    /// Draws until there are at least `count` tables.
    pub(super) fn grow(&mut self, count: usize, account: &Account) -> Result<()> {
        let block = |index: usize| {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(stream_seed(self.seed, index as u64));
            let mut walk = Walk::default();
            let ranked = |_| {
                let draw = self.source.draw(&mut rng, &mut walk);
                let tails = draw
                    .radius
                    .map(|radius| gamma_tails(self.half_df, 0.5 * radius));
                Ok((
                    tails.transpose()?.map(|tails| 2.0 * tails.cdf() - 1.0),
                    draw,
                ))
            };
            (0..BLOCK).map(ranked).collect::<Result<Vec<_>>>()
        };
        let blocks: Vec<_> = (self.atoms.len() / BLOCK..count.div_ceil(BLOCK))
            .into_par_iter()
            .map(block)
            .collect();
        let before = self.seconds;
        for block in blocks {
            for (rank, draw) in block? {
                self.atoms.push(draw.atom);
                self.ranks.extend(rank);
                self.seconds += 0.5e-9 * draw.nanoseconds;
            }
        }
        account.pay(MARKUP * (self.seconds - before));
        Ok(())
    }

    /// The relative standard error of the mean of the tilt, which is 0 if the draws follow it exactly.
    pub(super) fn unevenness(&self) -> f64 {
        let Tilt { s, ln_empty } = self.source.tilt();
        self.mean(
            self.atoms
                .iter()
                .map(|atom| s * atom.g2 - ln_empty * atom.filled as f64),
        )
        .relative_error
    }

    /// The null mean of a quantity whose log, for each table in turn, is in `ln_values`.
    ///
    /// The controls are Legendre polynomials of the ranks. They are bounded and orthonormal, have
    /// mean 0 whatever the tilt, and absorb most of the dependence on G².
    pub(super) fn mean(&self, ln_values: impl Iterator<Item = f64>) -> Mean {
        let mut terms: Vec<f64> = self
            .atoms
            .iter()
            .zip(ln_values)
            .map(|(atom, ln)| atom.ln_weight + ln)
            .collect();
        let top = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if top == f64::NEG_INFINITY {
            return Mean {
                ln: top,
                relative_error: f64::INFINITY,
            };
        }
        terms
            .iter_mut()
            .for_each(|term| *term = (*term - top).exp());
        let count = terms.len() as f64;
        let plain = terms.iter().sum::<f64>() / count;
        let mut slopes = [0.0; CONTROLS];
        // When a few draws carry the mean, fitted slopes would only add noise.
        if plain * count >= 20.0 {
            for (term, &rank) in terms.iter().zip(&self.ranks) {
                slopes
                    .iter_mut()
                    .zip(legendre(rank))
                    .for_each(|(slope, p)| *slope += (term - plain) * p / count);
            }
        }
        let (mut sum, mut squares) = (0.0, 0.0);
        for (index, term) in terms.iter().enumerate() {
            let controls = self
                .ranks
                .get(index)
                .map_or([0.0; CONTROLS], |&rank| legendre(rank));
            let residual = term
                - plain
                - slopes
                    .iter()
                    .zip(controls)
                    .map(|(slope, p)| slope * p)
                    .sum::<f64>();
            sum += residual;
            squares += residual * residual;
        }
        let mean = (plain + sum / count).max(0.5 * plain);
        let variance = (squares - sum * sum / count).max(0.0) / (count - 1.0 - CONTROLS as f64);
        Mean {
            ln: top + mean.ln(),
            relative_error: (variance / count).sqrt() / mean,
        }
    }
}

/// The Legendre polynomials of degree 1 and up at `x`, scaled to variance 1.
fn legendre(x: f64) -> [f64; CONTROLS] {
    let (mut before, mut now) = (0.0, 1.0);
    std::array::from_fn(|k| {
        let k = k as f64;
        (before, now) = (
            now,
            ((2.0 * k + 1.0) * x * now - k * before) * (1.0 / (k + 1.0)),
        );
        now * (2.0 * k + 3.0).sqrt()
    })
}
