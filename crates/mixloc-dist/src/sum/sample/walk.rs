//! Drawing one count from weights that are known by the ratios of neighbours.

use std::{ops::RangeInclusive, sync::Arc};

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

/// A walk ends where the weights have fallen to this share of their sum.
const NEGLIGIBLE: f64 = 1e-10;

/// A count as a double. Going by way of a signed integer takes one instruction, not five.
pub(super) fn real(count: u64) -> f64 {
    count as i64 as f64
}

/// The law of a sum of cells still to be drawn, as the binomial, Poisson or negative binomial law
/// with its mean and variance: `P(n + 1) / P(n) = (first + slope × n) / (n + 1)`.
///
/// Without a tilt the sum is Poisson, and each step is then exactly hypergeometric.
pub(super) struct Lookahead {
    first: f64,
    slope: f64,
    /// Keeps the counts past a binomial's end possible.
    least: f64,
}

impl Lookahead {
    pub(super) fn new([mean, variance]: [f64; 2]) -> Self {
        let mean = mean.max(1e-9);
        let regularity = (mean / variance.max(0.02 * mean)).max(1e-13);
        Self {
            first: mean * regularity,
            slope: 1.0 - regularity,
            least: 0.1 * mean * regularity.min(1.0),
        }
    }

    /// `(n + 1) P(n + 1) / P(n)`.
    pub(super) fn pull(&self, n: f64) -> f64 {
        (self.first + self.slope * n).max(self.least)
    }
}

/// The law of the rest of a column.
pub(super) enum Rest {
    Matched(Lookahead),
    /// The pull at each count, for a small column.
    Exact(Arc<[f64]>),
}

impl Rest {
    pub(super) fn pull(&self, n: f64) -> f64 {
        match self {
            Self::Matched(law) => law.pull(n),
            Self::Exact(pulls) => pulls[n as usize],
        }
    }
}

/// Neighbouring counts that are given the same probability.
#[derive(Clone, Copy)]
struct Block {
    first: u64,
    size: u64,
    weight: f64,
}

/// The blocks of one step in ascending order. The buffer is kept between steps.
#[derive(Default)]
pub(super) struct Walk {
    blocks: Vec<Block>,
    total: f64,
    /// A count of the work done.
    pub(super) points: usize,
}

impl Walk {
    /// Covers the counts in `range` that matter, outwards from `start`, in blocks of up to `stride`.
    /// `ratio(n)` is the weight of `n + 1` over that of `n`, as a numerator and a denominator.
    pub(super) fn cover(
        &mut self,
        range: RangeInclusive<u64>,
        start: u64,
        stride: u64,
        ratio: impl Fn(u64) -> (f64, f64),
    ) {
        let (least, most) = range.into_inner();
        // The weights bend most near the ends, so the blocks shrink there.
        let size_at = |n: u64| {
            if stride == 1 {
                1
            } else {
                ((n - least).min(most - n) / 4).clamp(1, stride)
            }
        };
        let origin = Block {
            first: start,
            size: 1,
            weight: 1.0,
        };
        self.blocks.clear();
        self.blocks.push(origin);
        self.total = 1.0;
        let mut block = origin;
        while block.first > least && self.goes_on(block) {
            let (size, (above, below)) = (size_at(block.first - 1), ratio(block.first - 1));
            block = self.add(block, block.first - size, size, below / above);
        }
        self.blocks.reverse();
        block = origin;
        while block.first + block.size <= most && self.goes_on(block) {
            let first = block.first + block.size;
            let (above, below) = ratio(first - 1);
            block = self.add(block, first, size_at(first), above / below);
        }
        self.points += 8 + self.blocks.len() * if stride == 1 { 1 } else { 3 };
    }

    fn goes_on(&self, block: Block) -> bool {
        block.weight * real(block.size) > NEGLIGIBLE * self.total && self.total < 1e200
    }

    #[inline]
    fn add(&mut self, before: Block, first: u64, size: u64, ratio: f64) -> Block {
        let apart = before.size + size;
        let factor = match apart {
            2 => ratio,
            ..64 => ratio.sqrt().powi(apart as i32),
            _ => ratio.powf(0.5 * real(apart)),
        };
        let block = Block {
            first,
            size,
            weight: before.weight * factor.min(1e90),
        };
        self.total += block.weight * real(size);
        self.blocks.push(block);
        block
    }

    /// The count at the quantile `share`, and the log of its probability.
    pub(super) fn pick(&self, share: f64, rng: &mut Xoshiro256PlusPlus) -> (u64, f64) {
        let mut rest = share * self.total;
        let reached = |block: &&Block| {
            rest -= block.weight * real(block.size);
            rest < 0.0
        };
        let block = self
            .blocks
            .iter()
            .find(reached)
            .unwrap_or(&self.blocks[self.blocks.len() - 1]);
        let offset = if block.size == 1 {
            0
        } else {
            rng.random_range(0..block.size)
        };
        (block.first + offset, (block.weight / self.total).ln())
    }
}
