//! One cell under a tilt: its weights, their window and their moments.

use std::ops::RangeInclusive;

use super::tilt::Tilt;
use crate::numeric::stirling::{deviance, factorial_rest};

/// The tilted law of one cell.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::sum) struct Cell {
    pub(in crate::sum) expected: f64,
    pub(in crate::sum) slope: f64,
    pub(super) tilt: Tilt,
    pub(super) least: u64,
    pub(super) most: u64,
    /// The log of the sum of the weights. It and the moments are rough for a wide cell.
    pub(in crate::sum) ln_total: f64,
    pub(in crate::sum) mean: f64,
    pub(in crate::sum) variance: f64,
    pub(in crate::sum) empty_probability: f64,
}

impl Cell {
    pub(in crate::sum) fn ln_weight(&self, n: u64) -> f64 {
        self.concave_part(n)
            - if n == 0 {
                -self.tilt.ln_empty
            } else {
                factorial_rest(n)
            }
    }

    fn concave_part(&self, n: u64) -> f64 {
        let n = n as f64;
        self.slope * (n - self.expected) - self.tilt.stiffness() * deviance(n, self.expected)
    }

    /// The counts whose weight is within about `exp(−depth)` of the largest.
    pub(in crate::sum) fn window(&self, depth: f64) -> RangeInclusive<u64> {
        let peak = (self.expected * (self.slope / self.tilt.stiffness()).exp()).round() as u64;
        let peak = peak.clamp(1, self.most);
        let level = self.concave_part(peak) - depth;
        let edge = |mut outside: u64| {
            let mut inside = peak;
            if self.concave_part(outside) >= level {
                return outside;
            }
            while inside.abs_diff(outside) > 1 {
                let middle = inside.midpoint(outside);
                *(if self.concave_part(middle) >= level {
                    &mut inside
                } else {
                    &mut outside
                }) = middle;
            }
            inside
        };
        let favours_empty = self.least == 0 && self.ln_weight(0) >= level;
        (if favours_empty { 0 } else { edge(self.least) })..=edge(self.most)
    }

    /// Whether a margin, rather than the fall of the weights, ends `window`.
    pub(in crate::sum) fn is_cut_off(&self, window: &RangeInclusive<u64>) -> bool {
        *window.end() == self.most
    }

    /// The price of [`measure`](Self::measure).
    pub(super) fn seconds(&self) -> f64 {
        let blocks = (5.0 + 11.0 * self.variance.sqrt()).min(60.0);
        1e-9 * (100.0 + 15.0 * f64::from(self.most.max(1).ilog2()) + 25.0 * blocks)
    }

    pub(super) fn measure(&mut self) {
        let (mut n, last) = self.window(14.0).into_inner();
        let (stride, origin) = ((last - n) / 48, n);
        let mut blocks = Vec::with_capacity(96);
        while n <= last {
            // The weights change fastest near 0, so the blocks shrink there.
            let size = stride.min(n / 2).min(last + 1 - n).max(1);
            blocks.push((
                (n + size / 2 - origin) as f64,
                size as f64,
                self.ln_weight(n + size / 2),
            ));
            n += size;
        }
        let top = blocks
            .iter()
            .map(|block| block.2)
            .fold(f64::NEG_INFINITY, f64::max);
        let mut sums = [0.0; 3];
        for (offset, size, ln_weight) in blocks {
            let weight = size * (ln_weight - top).exp();
            sums = [
                sums[0] + weight,
                sums[1] + weight * offset,
                sums[2] + weight * offset * offset,
            ];
        }
        let offset = sums[1] / sums[0];
        self.ln_total = top + sums[0].ln();
        self.mean = origin as f64 + offset;
        self.variance = (sums[2] / sums[0] - offset * offset).max(0.0);
        if self.least == 0 {
            self.empty_probability = (self.ln_weight(0) - self.ln_total).exp().min(1.0);
        }
    }

    /// Takes the moments from `law`, the probabilities of the counts given the column's total.
    ///
    /// The variance is that of a free cell which would vary so once the total is fixed.
    pub(super) fn condition(&mut self, law: &[f64]) {
        let moment = |power| -> f64 {
            (0..)
                .zip(law)
                .map(|(n, p)| f64::from(n).powi(power) * p)
                .sum()
        };
        let (mean, total) = (moment(1), law.len() as f64 - 1.0);
        let binomial = mean * (1.0 - mean / total);
        let dispersion = if binomial > 1e-9 {
            (moment(2) - mean * mean) / binomial
        } else {
            1.0
        };
        self.mean = self.least as f64 + mean;
        self.variance = mean * dispersion.max(0.02);
        if self.least == 0 {
            self.empty_probability = law[0];
        }
    }
}
