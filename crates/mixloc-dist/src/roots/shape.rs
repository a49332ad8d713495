//! The three numbers on which the law of the roots depends.

use crate::{
    error::{Result, count},
    moments::Central,
    numeric::{incomplete_beta::ln_kernel, split::Split},
};

/// The largest dimension that a multivariate law accepts.
const MOST_DIM: u64 = 10_000;

/// Checks the sizes of a multivariate test that needs `least_error` error degrees of freedom.
pub(crate) fn check_sizes(
    dim: u64,
    df_hypothesis: u64,
    df_error: u64,
    least_error: u64,
) -> Result<()> {
    count("the dimension", dim, 1, MOST_DIM)?;
    count(
        "the number of hypothesis degrees of freedom",
        df_hypothesis,
        1,
        10_000_000,
    )?;
    count(
        "the number of error degrees of freedom",
        df_error,
        least_error,
        10_u64.pow(15),
    )?;
    Ok(())
}

/// The number of roots inside `(0, 1)`, and the shapes of the beta law that one alone would have.
/// In the usual notation `roots` is s, `a` is m + 1 and `b` is n + 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shape {
    pub(crate) roots: usize,
    pub(crate) a: f64,
    pub(crate) b: f64,
}

impl Shape {
    /// For sizes that [`check_sizes`] has passed, with `dim < df_hypothesis + df_error`.
    pub(crate) fn new(dim: u64, df_hypothesis: u64, df_error: u64) -> Self {
        let roots = dim.min(df_hypothesis) - dim.saturating_sub(df_error);
        Self {
            roots: roots as usize,
            a: 0.5 * (dim.abs_diff(df_hypothesis) + 1) as f64,
            b: 0.5 * (dim.abs_diff(df_error) + 1) as f64,
        }
    }

    /// The law of one minus each root.
    pub(crate) fn mirrored(self) -> Self {
        Self {
            a: self.b,
            b: self.a,
            ..self
        }
    }

    /// The number of roots.
    pub(crate) fn s(self) -> f64 {
        self.roots as f64
    }

    /// The hypothesis and error degrees of freedom that give this law in dimension `roots`.
    pub(crate) fn degrees(self) -> [f64; 2] {
        [self.a, self.b].map(|shape| 2.0 * shape + self.s() - 1.0)
    }

    /// The power of `x` with which the chance of all roots below `x` starts.
    pub(crate) fn order(self) -> f64 {
        0.5 * self.s() * self.degrees()[0]
    }

    /// The moments of the sum of the roots.
    pub(crate) fn sum_moments(self) -> Central {
        let [h, e] = self.degrees();
        self.trace_moments(e, h + e)
    }

    /// Those of the sum of their odds, where they exist. The density of minus the odds is that of
    /// the roots at a negative number of error degrees of freedom.
    pub(crate) fn sum_of_odds_moments(self) -> Central {
        let total = 2.0 - 2.0 * self.b;
        self.trace_moments(total - self.degrees()[0], total)
            .affine(0.0, -1.0)
    }

    /// For the trace of the product of two random projections, in a space of dimension `total`.
    fn trace_moments(self, e: f64, total: f64) -> Central {
        let (s, h) = (self.s(), self.degrees()[0]);
        let [second, third] = if self.roots == 1 {
            [1.0, 1.0]
        } else {
            [
                s * (total - s) / (total - 1.0),
                (total - 2.0 * s) / (total - 2.0),
            ]
        };
        let variance = 2.0 * second * h * e / (total * total * (total + 2.0));
        Central([
            s * h / total,
            variance,
            4.0 * variance * third * (e - h) / (total * (total + 4.0)),
        ])
    }

    /// The log of one root's weight, as a density of the log of its `odds = x / (1 − x)`.
    pub(crate) fn ln_weight(self, odds: f64) -> f64 {
        ln_kernel(self.a, self.b, Split::from_odds([odds]))
    }

    /// About the distance between roots. Polynomials are written in this unit, so that the logs of
    /// their norms stay small.
    pub(crate) fn spacing(self) -> f64 {
        let [h, e] = self.degrees();
        (self.s() * h * e / (h + e).powi(3)).sqrt()
    }
}
