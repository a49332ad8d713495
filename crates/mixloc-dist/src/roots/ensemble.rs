//! The whole law of the roots, and that of the largest (Chiani 2016).

use num_complex::Complex64;

use super::{
    basis::Basis,
    de_bruijn::Integrals,
    mesh::{Mesh, Node, Weight},
    shape::Shape,
};
use crate::{
    numeric::pfaffian::{Changed, pfaffian},
    tails::Tails,
};

/// The most roots for which the exact laws have been checked.
const MOST_ROOTS: usize = 64;

/// The law of two or more roots, with what every evaluation shares. Its methods give `None` where
/// rounding defeats them.
#[derive(Debug, Clone)]
pub(crate) struct Ensemble {
    pub(crate) shape: Shape,
    basis: Basis,
    integrals: Integrals,
    /// The log of the integral of the density as written, over roots in rising order.
    pub(super) ln_total: f64,
}

/// It is a function of its shape.
impl PartialEq for Ensemble {
    fn eq(&self, other: &Self) -> bool {
        self.shape == other.shape
    }
}

impl Ensemble {
    pub(crate) fn new(shape: Shape) -> Option<Self> {
        if !(2..=MOST_ROOTS).contains(&shape.roots) {
            return None;
        }
        let basis = Basis::new(Mesh::between(Weight::plain(shape), 0.0, f64::INFINITY))?;
        let integrals = Integrals::plain(&basis);
        Some(Self {
            shape,
            ln_total: ln_positive(integrals.all_inside().re)? + basis.ln_scale(shape.roots),
            basis,
            integrals,
        })
    }

    fn below(&self, odds: f64) -> Option<Basis> {
        Basis::new(Mesh::between(Weight::plain(self.shape), 0.0, odds))
    }

    /// The tails of the largest root's odds.
    pub(crate) fn largest_tails(&self, odds: f64) -> Option<Tails> {
        let basis = self.below(odds)?;
        let ln_cdf = ln_positive(Integrals::plain(&basis).all_inside().re)?
            + (basis.ln_scale(self.shape.roots) - self.ln_total);
        if ln_cdf < -0.1 {
            Some(Tails::lower(ln_cdf))
        } else {
            self.ln_any_above(odds).map(Tails::upper)
        }
    }

    /// The upper tail, as the change in the Pfaffian when all above `odds` is taken away.
    fn ln_any_above(&self, odds: f64) -> Option<f64> {
        let mesh = Mesh::between(Weight::plain(self.shape), odds, f64::INFINITY);
        let basis = self.basis.continued(mesh)?;
        let (above, whole, s) = (Integrals::plain(&basis), &self.integrals, self.shape.roots);
        let (factors, ln_common) = self.basis.conversion(&basis.ln_norms);
        let ln_common = ln_common + mesh.ln_unit() - self.basis.mesh.ln_unit();
        // A change this small is linear, so a smaller one can be scaled up to it.
        let ln_used = ln_common.max(-100.0);
        let factors: Vec<f64> = factors.iter().map(|f| f * ln_used.exp()).collect();
        let (h, t) = (
            |i: usize| whole.single[i].re,
            |i: usize| above.single[i].re * factors[i],
        );
        let left = pfaffian(s + s % 2, |i, j| {
            let (base, lost) = if j < s {
                let both = above.double(i, j).re * factors[i] * factors[j];
                (whole.double(i, j).re, h(i) * t(j) - t(i) * h(j) + both)
            } else {
                (h(i), t(i))
            };
            Changed {
                base,
                change: -lost,
            }
        });
        Some(ln_positive(-left.change / left.base)? + (ln_common - ln_used))
    }

    /// The log of the density of the largest root's odds.
    pub(crate) fn ln_largest_density(&self, odds: f64) -> Option<f64> {
        let basis = self.below(odds)?;
        let point = Node {
            shift: 0.0,
            offset: 0.0,
            weight: 1.0,
            length: 1.0,
        };
        let (values, ln_norms) = basis.tabulate(odds, &[point]);
        let (factors, ln_common) = basis.conversion(&ln_norms);
        let at_point = values.iter().zip(factors);
        let above: Vec<Complex64> = at_point.map(|(value, f)| (value[0] * f).into()).collect();
        let ln_rest = ln_positive(Integrals::plain(&basis).one_above(&above).re)?
            + (basis.ln_scale(self.shape.roots - 1) - self.ln_total);
        Some(ln_rest + ln_common + self.shape.ln_weight(odds) - odds.ln())
    }
}

/// The log of what must be positive and finite.
pub(super) fn ln_positive(value: f64) -> Option<f64> {
    Some(value.ln()).filter(|ln| ln.is_finite())
}
