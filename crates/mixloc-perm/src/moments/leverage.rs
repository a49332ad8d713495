//! Sums over whitened rows that describe their projection without forming it.

use mixloc_linalg::Summary;
use mixloc_stats::Result;
use multiversion::multiversion;

use super::invariants::Projection;
use crate::refusal;

/// The sums of triple products take `rank³ / 6` values, and as many steps for each row.
const HIGHEST_RANK: usize = 256;

/// One side of the model, the responses or the regressors, with its sums so far.
#[derive(Debug, Clone)]
pub(super) struct Leverages {
    whitening: Vec<Step>,
    mean_leverage: f64,
    /// The sums of `d`, `d²` and `d³`, where `d` is a row's leverage less the mean.
    powers: Vec<f64>,
    /// The sums of `d z[k]`.
    weighted: Vec<f64>,
    /// The sums of `z[k] z[l] z[m]` for `m <= l <= k`. Empty until there are rows.
    triples: Vec<f64>,
}

/// How one kept column of the data is centred and enters the whitened columns.
#[derive(Debug, Clone, PartialEq)]
struct Step {
    source: usize,
    /// The mean in two parts, so that a large offset costs no accuracy.
    mean: [f64; 2],
    norm: f64,
    loadings: Vec<f64>,
}

impl Leverages {
    /// For the given columns of the rows behind `summary`.
    pub(super) fn new(summary: &Summary, columns: std::ops::Range<usize>) -> Result<Self> {
        let own = summary.select(&columns.clone().collect::<Vec<_>>())?;
        let factor = own.scatter().cholesky();
        let rank = factor.kept().len();
        if rank > HIGHEST_RANK {
            return Err(refusal::rank_too_high(rank, HIGHEST_RANK));
        }
        let (mean, norms) = (own.mean(), own.scatter().norms());
        let rest = own.mean_minus(&mean)?;
        let step = |&j: &usize| {
            let mut unit = vec![0.0; own.dim()];
            unit[j] = norms[j];
            Ok(Step {
                source: columns.start + j,
                mean: [mean[j], rest[j]],
                norm: norms[j],
                loadings: factor.whiten(&unit)?,
            })
        };
        Ok(Self {
            whitening: factor.kept().iter().map(step).collect::<Result<_>>()?,
            mean_leverage: rank as f64 / own.count() as f64,
            powers: vec![0.0; 3],
            weighted: vec![0.0; rank],
            triples: Vec::new(),
        })
    }

    pub(super) fn rank(&self) -> usize {
        self.whitening.len()
    }

    /// Adds a block of rows, `dim` values each, and returns its whitened columns.
    pub(super) fn add(&mut self, rows: &[f64], dim: usize) -> Vec<Vec<f64>> {
        let z = whiten(&self.whitening, rows, dim);
        let mut d = vec![-self.mean_leverage; rows.len() / dim];
        for column in &z {
            d.iter_mut().zip(column).for_each(|(d, z)| *d += z * z);
        }
        let squares: Vec<f64> = d.iter().map(|d| d * d).collect();
        add_to(
            &mut self.powers,
            &[d.iter().sum(), dot(&d, &d), dot(&d, &squares)],
        );
        for (sum, column) in self.weighted.iter_mut().zip(&z) {
            *sum += dot(&d, column);
        }
        let r = self.rank();
        self.triples.resize(r * (r + 1) * (r + 2) / 6, 0.0);
        add_triples(&z, &mut self.triples);
        z
    }

    pub(super) fn same_start(&self, other: &Self) -> bool {
        self.whitening == other.whitening
    }

    pub(super) fn merge(&mut self, other: &Self) {
        add_to(&mut self.powers, &other.powers);
        add_to(&mut self.weighted, &other.weighted);
        add_to(&mut self.triples, &other.triples);
    }

    /// `None` if the leverages do not add up to the rank, as those of the summarised rows do.
    pub(super) fn projection(&self) -> Option<Projection> {
        let rank = self.rank();
        let indices =
            (0..rank).flat_map(|k| (0..=k).flat_map(move |l| (0..=l).map(move |m| (k, l, m))));
        let orderings = indices.map(|(k, l, m)| match (k == l, l == m) {
            (true, true) => 1.0,
            (false, false) => 6.0,
            _ => 3.0,
        });
        (self.powers[0].abs() < 1e-3).then(|| Projection {
            rank,
            d2: self.powers[1],
            d3: self.powers[2],
            dpd: dot(&self.weighted, &self.weighted),
            cubes: orderings.zip(&self.triples).map(|(w, t)| w * t * t).sum(),
        })
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn whiten(steps: &[Step], rows: &[f64], dim: usize) -> Vec<Vec<f64>> {
    let mut x = vec![0.0; rows.len() / dim];
    let mut z = vec![x.clone(); steps.len()];
    for (j, step) in steps.iter().enumerate() {
        for (x, row) in x.iter_mut().zip(rows.chunks_exact(dim)) {
            *x = (row[step.source] - step.mean[0] - step.mean[1]) / step.norm;
        }
        for (column, loading) in z.iter_mut().zip(&step.loadings).skip(j) {
            column
                .iter_mut()
                .zip(&x)
                .for_each(|(z, x)| *z += loading * x);
        }
    }
    z
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn add_triples(z: &[Vec<f64>], triples: &mut [f64]) {
    let mut triples = triples.iter_mut();
    let mut pair = z.first().cloned().unwrap_or_default();
    for k in 0..z.len() {
        for l in 0..=k {
            for ((pair, x), y) in pair.iter_mut().zip(&z[k]).zip(&z[l]) {
                *pair = x * y;
            }
            for (column, sum) in z[..=l].iter().zip(&mut triples) {
                *sum += dot(&pair, column);
            }
        }
    }
}

/// Adds term by term. Sums that have not started count as zeros.
pub(super) fn add_to(sums: &mut Vec<f64>, terms: &[f64]) {
    sums.resize(sums.len().max(terms.len()), 0.0);
    sums.iter_mut().zip(terms).for_each(|(sum, x)| *sum += x);
}

/// Keeps sixteen partial sums, which fill the vector registers and fix the order of the additions.
#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_whole, a_rest), (b_whole, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (x, y) in a_whole.iter().zip(b_whole) {
        (0..16).for_each(|i| sums[i] += x[i] * y[i]);
    }
    let rest = a_rest.iter().zip(b_rest).map(|(x, y)| x * y);
    sums.into_iter().chain(rest).sum()
}
