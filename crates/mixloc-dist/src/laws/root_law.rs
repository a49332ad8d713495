//! What the laws of Roy's root and of the two traces share: their ends, fall-back and quantiles.

use crate::{
    continuous::LabelledDensity,
    error::Result,
    method::Method,
    numeric::{
        incomplete_beta::{beta_tails, ln_kernel},
        root::Search,
        split::Split,
    },
    roots::{inversion::Wanted, shape::Shape},
    tails::{LabelledTails, Tails},
};

/// Past this point an unbounded law's upper tail is a power, to rounding.
const HUGE: f64 = 1e40;

/// A tail or a density at one point.
#[derive(Debug, Clone, Copy)]
pub(super) struct Value {
    pub(super) ln: f64,
    /// Which tail it is. A density ignores this.
    pub(super) upper: bool,
    pub(super) is_exact: bool,
}

impl Value {
    pub(super) fn of_tails(tails: Tails, is_exact: bool) -> Self {
        let upper = tails.log_odds() > 0.0;
        Self {
            ln: if upper { tails.ln_sf() } else { tails.ln_cdf() },
            upper,
            is_exact,
        }
    }

    pub(super) fn of_density(ln: f64, is_exact: bool) -> Self {
        Self {
            ln,
            upper: false,
            is_exact,
        }
    }

    /// For a variable that is a rising function of a Beta(a, b) one, whose log odds change with it
    /// at the rate `slope`.
    pub(super) fn of_beta(
        [a, b]: [f64; 2],
        at: Split,
        slope: f64,
        wanted: Wanted,
        is_exact: bool,
    ) -> Result<Self> {
        Ok(match wanted {
            Wanted::Tail => Self::of_tails(beta_tails(a, b, at)?, is_exact),
            Wanted::Density => Self::of_density(ln_kernel(a, b, at) + slope.ln(), is_exact),
        })
    }

    pub(super) fn labelled(self) -> LabelledTails {
        let tails = Tails::lower(self.ln);
        LabelledTails {
            tails: if self.upper { tails.swapped() } else { tails },
            method: self.method(),
        }
    }

    pub(super) fn density(self) -> LabelledDensity {
        LabelledDensity {
            ln_density: self.ln,
            method: self.method(),
        }
    }

    fn method(self) -> Method {
        if self.is_exact {
            Method::Exact
        } else {
            Method::Approximate
        }
    }
}

/// The value at `x`, where `inside` gives those that are neither tiny nor huge.
pub(super) fn with_ends(
    shape: Shape,
    x: f64,
    wanted: Wanted,
    inside: impl Fn(f64) -> Result<Value>,
) -> Result<Value> {
    let near = x.clamp(1e-20 / (shape.a + shape.b + shape.s()), HUGE);
    if near == x {
        return inside(x);
    }
    let power = if x < near { shape.order() } else { -shape.b };
    let power = power - f64::from(wanted == Wanted::Density);
    if x < 0.0 || x == f64::INFINITY || (x == 0.0 && power != 0.0) {
        return Ok(Value {
            ln: if x == 0.0 && power < 0.0 {
                f64::INFINITY
            } else {
                f64::NEG_INFINITY
            },
            upper: x > 0.0,
            is_exact: true,
        });
    }
    let mut value = inside(near)?;
    if power != 0.0 {
        value.ln += power * (x.ln() - near.ln());
    }
    Ok(value)
}

/// The odds at which `tails_at` gives `target`. Each evaluation is dear, so the search starts from
/// the answer of `rough`, a quick approximation, and stops at the accuracy of the tails.
pub(super) fn quantile(
    target: Tails,
    rough: impl Fn(f64) -> Result<Tails>,
    tails_at: impl Fn(f64) -> Result<Tails>,
) -> Result<f64> {
    let goal = target.log_odds();
    if goal.is_infinite() {
        return Ok(goal.exp());
    }
    let solve = |start: f64, step: f64, law: &dyn Fn(f64) -> Result<Tails>, goal: f64| {
        let search = Search {
            start,
            step,
            within: [-750.0, 750.0],
            tolerance: 1e-15,
        };
        search.zero_of(|v| {
            let excess = law(v.exp())?.log_odds() - goal;
            let is_met = excess.abs() < 1e-12 + 1e-15 * goal.abs();
            Ok(if is_met { 0.0 } else { excess })
        })
    };
    let start = solve(0.0, 1.0, &rough, goal)?;
    let beside = solve(start, 0.1, &rough, goal + 0.2 + 0.02 * goal.abs())?;
    let step = (beside - start).clamp(1e-9, 1.0);
    let zero = solve(start, step, &tails_at, goal)?;
    // A quantile past overflow is found at the last finite point.
    Ok(if (zero * (1.0 + 1e-14)).exp().is_finite() {
        zero.exp()
    } else {
        f64::INFINITY
    })
}
