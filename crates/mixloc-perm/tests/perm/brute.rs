//! The textbook statistics, by matrix algebra, over every permutation.

use mixloc_perm::Columns;
use nalgebra::DMatrix;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) type Matrix = DMatrix<f64>;

static NAMES: [&str; 5000] = ["y"; 5000];

/// `pest`, `size` and `mass` for two arms of five.
pub(crate) const SMALL: [f64; 30] = [
    0.0, 1.5, 2.0, 0.0, 2.0, 1.0, 1.0, 4.0, 5.0, 0.0, 5.25, 4.0, 1.0, 3.0, 3.5, 1.0, 4.0, 3.0, 1.0,
    6.0, 7.0, 0.0, 5.0, 4.0, 1.0, 8.5, 6.0, 1.0, 7.0, 9.0,
];
pub(crate) const ARMS: [usize; 10] = [0, 0, 0, 0, 0, 1, 1, 1, 1, 1];

pub(crate) fn columns(dim: usize, rows: &[f64]) -> Columns<'_> {
    Columns::new(&NAMES[..dim], rows).unwrap()
}

pub(crate) fn uniform(len: usize, seed: u64) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..len).map(|_| rng.random()).collect()
}

pub(crate) fn cycle(n: usize, labels: usize) -> Vec<usize> {
    (0..n).map(|i| i % labels).collect()
}

pub(crate) fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn close(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a - b).abs() / (1.0 + a.abs().min(b.abs())) <= tolerance
}

/// A small study in few distinct values, so that ties and collinear columns are common.
#[derive(Debug, Clone)]
pub(crate) struct Study {
    pub(crate) n: usize,
    pub(crate) dim: usize,
    pub(crate) y: Vec<f64>,
    pub(crate) regressors: usize,
    pub(crate) x: Vec<f64>,
    pub(crate) groups: Vec<usize>,
    pub(crate) states: Vec<usize>,
    pub(crate) strata: Vec<usize>,
}

pub(crate) fn studies(rows: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Study> {
    let shape = (rows, 1..=3usize, 1..=2usize, 2..=3usize, 1..=2usize, 2..9u8);
    shape.prop_flat_map(|(n, dim, regressors, groups, strata, levels)| {
        let values = |len| prop::collection::vec((0..levels).prop_map(|v| f64::from(v) / 7.0), len);
        let labels = |count| prop::collection::vec(0..count, n);
        let parts = (
            values(n * dim),
            values(n * regressors),
            labels(groups),
            labels(2),
            labels(strata),
        );
        parts.prop_map(move |(y, x, groups, states, strata)| Study {
            n,
            dim,
            y,
            regressors,
            x,
            groups,
            states,
            strata,
        })
    })
}

impl Study {
    pub(crate) fn responses(&self) -> Matrix {
        Matrix::from_row_slice(self.n, self.dim, &self.y)
    }

    pub(crate) fn design(&self, by_groups: bool) -> Matrix {
        if by_groups {
            indicators(&self.groups)
        } else {
            Matrix::from_row_slice(self.n, self.regressors, &self.x)
        }
    }
}

pub(crate) fn indicators(labels: &[usize]) -> Matrix {
    let count = labels.iter().max().unwrap() + 1;
    Matrix::from_fn(labels.len(), count, |i, j| f64::from(labels[i] == j))
}

pub(crate) fn centred(m: &Matrix) -> Matrix {
    Matrix::from_fn(m.nrows(), m.ncols(), |i, j| m[(i, j)] - m.column(j).mean())
}

/// The projection on the span of the columns, by Gram and Schmidt.
pub(crate) fn projection(m: &Matrix) -> Matrix {
    let mut p = Matrix::zeros(m.nrows(), m.nrows());
    for column in m.column_iter() {
        let residual = column - &p * column;
        if residual.norm() > 1e-9 {
            p += &residual * residual.transpose() / residual.norm_squared();
        }
    }
    p
}

/// Every order of the rows that keeps each in its stratum, the identity first.
pub(crate) fn permutations(strata: &[usize]) -> Vec<Vec<usize>> {
    let mut all = vec![(0..strata.len()).collect::<Vec<_>>()];
    for i in 0..strata.len() {
        let partners = || (i..strata.len()).filter(|&j| strata[j] == strata[i]);
        let swaps = all.iter().flat_map(|order| {
            partners().map(move |j| {
                let mut order = order.clone();
                order.swap(i, j);
                order
            })
        });
        all = swaps.collect();
    }
    all
}

/// Pillai's trace in every permutation.
pub(crate) fn traces(x: &Matrix, y: &Matrix, strata: &[usize]) -> Vec<f64> {
    let (a, b) = (projection(&centred(x)), projection(&centred(y)));
    let trace = |order: &Vec<usize>| a.dot(&b.select_rows(order).select_columns(order));
    permutations(strata).iter().map(trace).collect()
}

/// Each column's F, or its t signed by the first column of `x`; `None` if the column is constant.
pub(crate) fn separate(x: &Matrix, y: &Matrix) -> Vec<Option<f64>> {
    let (x, y) = (centred(x), centred(y));
    let hat = projection(&x);
    let rank = hat.trace().round();
    let statistic = |j| {
        let (fitted, column) = (&hat * y.column(j), y.column(j));
        let residual = (column - &fitted).norm_squared();
        let residual = if residual < 1e-20 { 0.0 } else { residual };
        let f = fitted.norm_squared() / rank / (residual / (y.nrows() as f64 - 1.0 - rank));
        let lead = x.column_iter().find(|x| x.norm() > 1e-9).unwrap();
        let t = f.sqrt().copysign(lead.dot(&column));
        (column.norm() > 1e-9).then_some(if rank > 1.0 { f } else { t })
    };
    (0..y.ncols()).map(statistic).collect()
}

/// `-2 ln lambda`, for continuous variables of full rank within states.
pub(crate) fn likelihood_ratio(groups: &[usize], states: &[usize], y: &Matrix) -> f64 {
    let n = groups.len() as f64;
    let cells: Vec<_> = groups.iter().zip(states).map(|(g, s)| 2 * g + s).collect();
    let entropy = |labels: &[usize]| {
        let count = |label| labels.iter().filter(|&other| other == label).count() as f64;
        labels
            .iter()
            .map(|label| (count(label) / n).ln())
            .sum::<f64>()
    };
    let ratio = within(&cells, y).determinant() / within(states, y).determinant();
    let ratio = if ratio < 1e-11 { 0.0 } else { ratio };
    2.0 * (entropy(&cells) - entropy(groups) - entropy(states)) - n * ratio.ln()
}

pub(crate) fn within(labels: &[usize], y: &Matrix) -> Matrix {
    let residuals = y - projection(&indicators(labels)) * y;
    residuals.transpose() * residuals
}

/// The share of the values that reach `observed`.
pub(crate) fn tail(values: &[f64], observed: f64) -> f64 {
    let extreme = values
        .iter()
        .filter(|&&x| x >= observed || close(x, observed, 1e-9));
    extreme.count() as f64 / values.len() as f64
}

/// The matrices side by side.
pub(crate) fn beside(a: &Matrix, b: &Matrix) -> Matrix {
    Matrix::from_fn(a.nrows(), a.ncols() + b.ncols(), |i, j| {
        match j.checked_sub(a.ncols()) {
            Some(j) => b[(i, j)],
            None => a[(i, j)],
        }
    })
}

/// An orthonormal basis of the span of the columns.
pub(crate) fn orthonormal(m: &Matrix) -> Matrix {
    let eigen = projection(m).symmetric_eigen();
    let kept: Vec<_> = (0..m.nrows())
        .filter(|&j| eigen.eigenvalues[j] > 0.5)
        .collect();
    eigen.eigenvectors.select_columns(&kept)
}
