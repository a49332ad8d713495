//! The Gauss–Legendre rule that every panel of a quadrature uses.

use std::{array, f64::consts::PI, sync::LazyLock};

/// The number of nodes.
pub(crate) const ORDER: usize = 24;

/// The rule on `[−1, 1]`, with its nodes rising.
pub(crate) struct Rule {
    pub(crate) nodes: [f64; ORDER],
    pub(crate) weights: [f64; ORDER],
    /// `polynomials[k][n]` is Legendre's polynomial of degree `k` at node `n`.
    pub(crate) polynomials: [[f64; ORDER]; ORDER],
}

pub(crate) static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let slope = |x: f64| {
        let p = polynomials(x);
        ORDER as f64 * (p[ORDER - 1] - x * p[ORDER]) / ((1.0 - x) * (1.0 + x))
    };
    let nodes: [f64; ORDER] = array::from_fn(|n| {
        let guess = -(PI * (n as f64 + 0.75) / (ORDER as f64 + 0.5)).cos();
        (0..6).fold(guess, |x, _| x - polynomials(x)[ORDER] / slope(x))
    });
    let at_nodes = nodes.map(polynomials);
    Rule {
        nodes,
        weights: nodes.map(|x| 2.0 / ((1.0 - x) * (1.0 + x) * slope(x).powi(2))),
        polynomials: array::from_fn(|k| at_nodes.map(|p| p[k])),
    }
});

fn polynomials(x: f64) -> [f64; ORDER + 1] {
    let mut p = [x; ORDER + 1];
    p[0] = 1.0;
    for k in 1..ORDER {
        let degree = k as f64;
        p[k + 1] = ((2.0 * degree + 1.0) * x * p[k] - degree * p[k - 1]) / (degree + 1.0);
    }
    p
}

/// The nodes and weights for `[from, to]`, cut into equal panels.
pub(crate) fn quadrature(from: f64, to: f64, panels: usize) -> impl Iterator<Item = (f64, f64)> {
    let half = 0.5 * (to - from) / panels as f64;
    (0..panels * ORDER).map(move |index| {
        let (panel, n) = (index / ORDER, index % ORDER);
        (
            from + half * ((2 * panel + 1) as f64 + RULE.nodes[n]),
            half * RULE.weights[n],
        )
    })
}
