//! Roots of rising functions, and quantiles through them.

use crate::{
    distribution::Distribution,
    error::{Error, Result},
    tails::Tails,
};

/// Where a rising function is searched for its zero.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Search {
    pub(crate) start: f64,
    /// The first step; each next one is twice as long.
    pub(crate) step: f64,
    /// The ends of the range. An end is returned if the zero lies beyond it.
    pub(crate) within: [f64; 2],
    /// The absolute error allowed in the zero, on top of rounding.
    pub(crate) tolerance: f64,
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    value: f64,
}

impl Search {
    /// The point at which `f` changes sign. It may jump there, and may be infinite elsewhere.
    pub(crate) fn zero_of(self, mut f: impl FnMut(f64) -> Result<f64>) -> Result<f64> {
        let mut at = |x: f64| match f(x)? {
            value if value.is_nan() => Err(Error::NoConvergence("a root search")),
            value => Ok(Point { x, value }),
        };
        let [low, high] = self.within;
        let mut near = at(self.start.clamp(low, high))?;
        let mut step = if near.value < 0.0 {
            self.step
        } else {
            -self.step
        };
        while near.value != 0.0 {
            let x = (near.x + step).clamp(low, high);
            if x == near.x && (x == low || x == high) {
                break;
            }
            let far = at(x)?;
            if (far.value < 0.0) != (near.value < 0.0) {
                return narrow(far, near, self.tolerance, at);
            }
            near = far;
            step *= 2.0;
        }
        Ok(near.x)
    }
}

/// Chandrupatla's (1997) method: inverse quadratic steps where they are safe, else bisection.
fn narrow(
    mut new: Point,
    mut other: Point,
    tolerance: f64,
    mut at: impl FnMut(f64) -> Result<Point>,
) -> Result<f64> {
    let secant = new.value / (new.value - other.value);
    let mut share = if secant.is_finite() {
        secant.clamp(0.01, 0.99)
    } else {
        0.5
    };
    for _ in 0..400 {
        let next = at(new.x + share * (other.x - new.x))?;
        let old = if (next.value < 0.0) == (new.value < 0.0) {
            new
        } else {
            std::mem::replace(&mut other, new)
        };
        new = next;
        let best = if new.value.abs() < other.value.abs() {
            new
        } else {
            other
        };
        let least = (f64::EPSILON * best.x.abs() + tolerance) / (other.x - new.x).abs();
        if least >= 0.5 || best.value == 0.0 {
            return Ok(best.x);
        }
        let xi = (new.x - other.x) / (old.x - other.x);
        let phi = (new.value - other.value) / (old.value - other.value);
        share = if phi * phi < xi && (1.0 - phi).powi(2) < 1.0 - xi {
            let weight = |p: Point, q: Point| {
                new.value / (p.value - new.value) * q.value / (p.value - q.value)
            };
            weight(other, old) + (old.x - new.x) / (other.x - new.x) * weight(old, other)
        } else {
            0.5
        };
        share = share.clamp(least, 1.0 - least);
    }
    Err(Error::NoConvergence("a root search"))
}

/// The range of a law, which fixes the scale on which its quantiles are searched.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Support {
    Unit,
    Positive,
    Real,
}

impl Support {
    /// The point at which `law` has the tails `target`, starting from a typical value.
    pub(crate) fn invert(
        self,
        law: &impl Distribution,
        target: Tails,
        typical: f64,
    ) -> Result<f64> {
        let goal = target.log_odds();
        if goal.is_infinite() {
            return Ok(self.point(goal));
        }
        let start = match self {
            Self::Unit => typical.ln() - (-typical).ln_1p(),
            Self::Positive => typical.ln(),
            Self::Real => typical.asinh(),
        };
        // The ends lie past underflow and overflow, so a quantile out there rounds to 0 or infinity.
        let search = Search {
            start,
            step: 0.5,
            within: [-750.0, 750.0],
            tolerance: 1e-17,
        };
        let zero = search.zero_of(|v| Ok(law.tails(self.point(v))?.log_odds() - goal))?;
        let beyond = self.point(zero * (1.0 + 1e-14));
        Ok(if beyond.is_infinite() {
            beyond
        } else {
            self.point(zero)
        })
    }

    fn point(self, v: f64) -> f64 {
        match self {
            Self::Unit if v < 0.0 => v.exp() / (1.0 + v.exp()),
            Self::Unit => 1.0 - 1.0 / (1.0 + v.exp()),
            Self::Positive => v.exp(),
            Self::Real => v.sinh(),
        }
    }
}
