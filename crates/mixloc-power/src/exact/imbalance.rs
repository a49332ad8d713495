//! What chance imbalance in normal covariates takes from a noncentrality.
//!
//! The covariates span a random part of the space in which an effect lies, and adjusting for them
//! removes that part. With q covariates and d dimensions left, the share lost is Beta(q/2, d/2).

use nalgebra::DMatrix;

const MOST_NODES: usize = 150;

/// Gauss's rule for the share that is kept, as nodes and weights. It is fine enough for a tail with
/// up to this `noncentrality`; `None` if that takes too many nodes.
pub(super) fn rule(covariates: u64, left: u64, noncentrality: f64) -> Option<Vec<(f64, f64)>> {
    if covariates == 0 {
        return Some(vec![(1.0, 1.0)]);
    }
    let (a, b) = (0.5 * covariates as f64, 0.5 * left as f64);
    // A tail varies no faster than exp(-noncentrality / 2), over the range of likely shares.
    let range = ((25.0 + 10.0 * a.sqrt()) / (a + b)).min(1.0);
    let nodes = (5.0 + 1.8 * (noncentrality * range).sqrt()) as usize;
    if nodes > MOST_NODES {
        return None;
    }
    // The terms of the beta law's continued fraction give the matrix of Golub and Welsch (1969).
    let term = |index: usize| {
        let (k, sum) = ((index / 2) as f64, a + b + index as f64);
        match index {
            0 => 0.0,
            1 => a / (a + b),
            _ if index.is_multiple_of(2) => k * (b + k - 1.0) / ((sum - 2.0) * (sum - 1.0)),
            _ => (a + k) * (a + b + k - 1.0) / ((sum - 2.0) * (sum - 1.0)),
        }
    };
    let entry = |i: usize, j: usize| match i.abs_diff(j) {
        0 => term(2 * i) + term(2 * i + 1),
        1 => (term(i + j) * term(i + j + 1)).sqrt(),
        _ => 0.0,
    };
    let eigen = DMatrix::from_fn(nodes, nodes, entry).symmetric_eigen();
    let node = |i: usize| {
        (
            (1.0 - eigen.eigenvalues[i]).max(0.0),
            eigen.eigenvectors[(0, i)].powi(2),
        )
    };
    Some((0..nodes).map(node).collect())
}
