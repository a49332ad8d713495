//! Johansen's (1980) statistic with padded covariances, in each arrangement.
//!
//! The scores are whitened, so that their total covariance is `I`. Group `g` has the mean `m_g`,
//! the covariance `S_g = (scatter_g + I) / n_g` and the weight `W_g = n_g inv(S_g)`. With `W` the
//! sum of the weights, `m` the weighted mean and `R_g = I - inv(W) W_g`:
//!
//! ```text
//! T = Σ (m_g - m)' W_g (m_g - m)        A = Σ (tr(R_g²) + tr(R_g)²) / (2 n_g)
//! ```

use std::array::from_fn;

use mixloc_stats::Result;

use super::{
    group_sums::{GroupSums, terms},
    reference::{Point, Threshold},
};
use crate::{
    counting::Statistic,
    data::whitened::Basis,
    design::Design,
    kernels::small_matrices::{Entry, SIDE_BY_SIDE, ZERO, add_product, dot, invert},
};

/// The statistic, with the data's own value and what an arrangement must reach.
pub(crate) struct Johansen<'a> {
    scores: Scores<'a>,
    pub(crate) observed: f64,
    pub(crate) point: Point,
    threshold: Threshold,
}

struct Scores<'a> {
    design: &'a Design,
    dim: usize,
    sums: GroupSums<'a>,
}

#[derive(Default)]
pub(crate) struct Scratch {
    buffer: Vec<f64>,
    sums: Vec<Entry>,
    /// Each group's `W_g`, and its mean.
    weights: Vec<Entry>,
    means: Vec<Entry>,
    /// `W`, and then its inverse.
    total: Vec<Entry>,
    /// One `R_g`, and the sum of those so far.
    share: Vec<Entry>,
    shares: Vec<Entry>,
    pulled: Vec<Entry>,
    column: Vec<Entry>,
}

impl<'a> Johansen<'a> {
    pub(crate) fn new(basis: &'a Basis, design: &'a Design, arrangements: u64) -> Result<Self> {
        let scores = Scores {
            design,
            dim: basis.rank(),
            sums: GroupSums::new(basis, design),
        };
        let [t, a] = scores.of(&design.layout.observed(), &mut Scratch::default());
        let (t, a, f) = (t[0], a[0], scores.df());
        // The root of T is a norm of the means, in units of covariances that are rounded as well.
        let error = 4.0 * basis.blur * (design.rows() as f64).sqrt() * (1.0 + t.sqrt());
        let least = Point::new((t.sqrt() - error).max(0.0).powi(2), f, a);
        Ok(Self {
            scores,
            observed: t,
            point: Point::new(t, f, a),
            threshold: Threshold::new(least, arrangements)?,
        })
    }
}

impl Scores<'_> {
    fn df(&self) -> f64 {
        (self.dim * self.design.model.rank()) as f64
    }

    /// `T` and `A` of up to [`SIDE_BY_SIDE`] arrangements. Places beyond them hold no meaning.
    #[inline(always)]
    fn of(&self, batch: &[u32], scratch: &mut Scratch) -> [Entry; 2] {
        let (dim, groups) = (self.dim, self.design.classes.sizes.len());
        scratch.sums.resize(groups * terms(dim), ZERO);
        self.sums
            .write(batch, &mut scratch.buffer, &mut scratch.sums);
        self.weigh(scratch);
        invert(&mut scratch.total, &mut scratch.column);
        [self.statistic(scratch), self.uncertainty(scratch)]
    }

    /// Finds each `m_g` and `W_g`, their sum `W`, and the sum of `W_g m_g`.
    #[inline(always)]
    fn weigh(&self, s: &mut Scratch) {
        let (dim, sizes) = (self.dim, &self.design.classes.sizes);
        // The columns have unit length, not unit variance, so this stands for `I`.
        let pad = 1.0 / (self.design.rows() - 1) as f64;
        s.weights.resize(sizes.len() * dim * dim, ZERO);
        s.means.resize(sizes.len() * dim, ZERO);
        s.column.resize(dim, ZERO);
        zero(&mut s.total, dim * dim);
        zero(&mut s.pulled, dim);
        for (g, &size) in sizes.iter().enumerate() {
            let (sums, mut products) = s.sums[g * terms(dim)..].split_at(dim);
            let weight = &mut s.weights[g * dim * dim..][..dim * dim];
            let mean = &mut s.means[g * dim..][..dim];
            let share = 1.0 / size as f64;
            let squared = share * share;
            for i in 0..dim {
                mean[i] = from_fn(|k| sums[i][k] * share);
                let row = &mut weight[i * dim..][..=i];
                for ((entry, product), sum) in row.iter_mut().zip(products).zip(sums) {
                    *entry = from_fn(|k| (product[k] - mean[i][k] * sum[k]) * squared);
                }
                row[i] = from_fn(|k| row[i][k] + pad * squared);
                products = &products[i + 1..];
            }
            invert(weight, &mut s.column);
            add(&mut s.total, weight);
            for (pulled, row) in s.pulled.iter_mut().zip(weight.chunks_exact(dim)) {
                let own = dot(row, mean);
                *pulled = from_fn(|k| pulled[k] + own[k]);
            }
        }
    }

    #[inline(always)]
    fn statistic(&self, s: &mut Scratch) -> Entry {
        let dim = self.dim;
        for (centre, row) in s.column.iter_mut().zip(s.total.chunks_exact(dim)) {
            *centre = dot(row, &s.pulled);
        }
        let mut t = ZERO;
        let weights = s.weights.chunks_exact(dim * dim);
        for (mean, weight) in s.means.chunks_exact_mut(dim).zip(weights) {
            for (mean, centre) in mean.iter_mut().zip(&s.column) {
                *mean = from_fn(|k| mean[k] - centre[k]);
            }
            for (own, row) in mean.iter().zip(weight.chunks_exact(dim)) {
                add_product(&mut t, own, &dot(row, mean));
            }
        }
        t
    }

    /// `A`. The `R_g` sum to `(G - 1) I`, which gives the last of them by subtraction.
    #[inline(always)]
    fn uncertainty(&self, s: &mut Scratch) -> Entry {
        let (dim, sizes) = (self.dim, &self.design.classes.sizes);
        s.share.resize(dim * dim, ZERO);
        zero(&mut s.shares, dim * dim);
        let mut a = ZERO;
        let weights = s.weights.chunks_exact(dim * dim);
        for (g, (weight, &size)) in weights.zip(sizes).enumerate() {
            let last = g + 1 == sizes.len();
            for (i, row) in s.total.chunks_exact(dim).enumerate() {
                for (j, column) in weight.chunks_exact(dim).enumerate() {
                    let (whole, less) = if last {
                        (g as f64, s.shares[i * dim + j])
                    } else {
                        (1.0, dot(row, column))
                    };
                    let whole = if i == j { whole } else { 0.0 };
                    s.share[i * dim + j] = from_fn(|k| whole - less[k]);
                }
            }
            add(&mut s.shares, &s.share);
            let (mut trace, mut of_square) = (ZERO, ZERO);
            for i in 0..dim {
                trace = from_fn(|k| trace[k] + s.share[i * dim + i][k]);
                for j in 0..dim {
                    add_product(&mut of_square, &s.share[i * dim + j], &s.share[j * dim + i]);
                }
            }
            let half = 0.5 / size as f64;
            a = from_fn(|k| a[k] + (of_square[k] + trace[k] * trace[k]) * half);
        }
        a
    }
}

#[inline(always)]
fn zero(entries: &mut Vec<Entry>, len: usize) {
    entries.clear();
    entries.resize(len, ZERO);
}

#[inline(always)]
fn add(sums: &mut [Entry], entries: &[Entry]) {
    for (sum, entry) in sums.iter_mut().zip(entries) {
        *sum = from_fn(|k| sum[k] + entry[k]);
    }
}

impl Statistic for Johansen<'_> {
    type Scratch = Scratch;

    fn work(&self) -> f64 {
        let Scores { design, dim, sums } = &self.scores;
        let algebra = (design.classes.sizes.len() * (dim + 3).pow(3)) as f64;
        let forming = if matches!(sums, GroupSums::Tabled(_)) {
            1.0
        } else {
            4.0
        };
        forming * terms(*dim) as f64 * design.model.work(&design.layout) + 3.0 * algebra
    }

    #[inline(always)]
    fn score(&self, batch: &[u32], scratch: &mut Scratch, values: &mut [f64], counts: &mut [u64]) {
        let f = self.scores.df();
        let parts = batch.chunks(SIDE_BY_SIDE * self.scores.design.layout.drawn());
        for (values, part) in values.chunks_mut(SIDE_BY_SIDE).zip(parts) {
            let [t, a] = self.scores.of(part, scratch);
            for (k, value) in values.iter_mut().enumerate() {
                *value = t[k].max(0.0);
                counts[0] += u64::from(self.threshold.is_reached_by(Point::new(*value, f, a[k])));
            }
        }
    }
}
