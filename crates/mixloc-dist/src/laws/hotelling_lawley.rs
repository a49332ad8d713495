//! The law of the Hotelling–Lawley trace.

use rand::Rng;

use super::{
    root_law::{Value, quantile, with_ends},
    roy::Roy,
    wilks::Wilks,
};
use crate::{
    continuous::{ContinuousLaw, LabelledDensity},
    distribution::Distribution,
    error::{Result, argument},
    moments::Moments,
    numeric::{log_sum::ln_sum, split::Split},
    roots::{
        bidiagonal::RandomRoots,
        ensemble::Ensemble,
        inversion::{Inverted, Wanted, invert},
        mesh::Term,
        shape::Shape,
        tilted::Trace,
    },
    tails::{LabelledTails, Tails},
};

/// The log of the factor by which a cut above the point may raise the rounding error.
const LOSS: f64 = 5.0;
/// The log of a share of the tail that may be left out.
const NEGLIGIBLE: f64 = -34.0;

/// The null law of the Hotelling–Lawley trace, `tr E⁻¹ H`, for independent Wishart matrices (Lawley
/// 1938, doi:10.1093/biomet/30.1-2.180; Hotelling 1951). A p-value is the `sf`.
///
/// The upper tail falls like a power, far more slowly than the usual F approximations say. It is
/// [`Roy`]'s tail at a cut just above the point, plus the tail with all roots below the cut, whose
/// moment generating function is a Pfaffian. Both tails keep their digits, also below 1e-308. That
/// holds while the smaller of `dim` and `df_hypothesis` is at most 64, but for some very far tails
/// of many roots; [`labelled_tails`](Self::labelled_tails) says when a value is approximate.
///
/// ```
/// use mixloc_dist::{HotellingLawley, Method};
///
/// let at = HotellingLawley::new(5, 6, 7)?.labelled_tails(77.9)?;
/// assert!((at.tails.sf() - 0.051797877728007).abs() < 1e-12);
/// assert_eq!(at.method, Method::Exact);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct HotellingLawley {
    largest: Roy,
}

impl HotellingLawley {
    /// The law for `dim` variables.
    ///
    /// # Errors
    /// As [`Roy::new`].
    pub fn new(dim: u64, df_hypothesis: u64, df_error: u64) -> Result<Self> {
        Roy::new(dim, df_hypothesis, df_error).map(|largest| Self { largest })
    }

    /// Both tails at `x`, and whether they are exact.
    ///
    /// # Errors
    /// If `x` is NaN.
    pub fn labelled_tails(&self, x: f64) -> Result<LabelledTails> {
        self.value(x, Wanted::Tail).map(Value::labelled)
    }

    fn value(&self, x: f64, wanted: Wanted) -> Result<Value> {
        let Roy { shape, ensemble } = &self.largest;
        with_ends(*shape, argument(x)?, wanted, |x| {
            let Some(ensemble) = ensemble else {
                return rough(*shape, x, wanted);
            };
            let upper = rough(*shape, x, Wanted::Tail)?.upper;
            let inverted = if upper {
                upper_side(ensemble, x, wanted)
            } else {
                lower_side(ensemble, x, wanted)
            };
            let mut value = match inverted {
                Some(inverted) => Value {
                    ln: inverted.ln,
                    upper,
                    is_exact: inverted.is_exact(),
                },
                None => rough(*shape, x, wanted)?,
            };
            if upper && !value.is_exact && wanted == Wanted::Tail {
                // The trace lies between the largest root and that times the number of roots.
                let [least, most] = [x, x / shape.s()].map(|x| self.largest.ln_sf(x));
                value.ln = value.ln.min(most?).max(least?);
            }
            Ok(value)
        })
    }
}

/// A scaled F law. It is McKeon's (1974), with the trace's mean and variance, if those exist, and
/// otherwise has the power of the upper tail and the size of the largest root.
fn rough(shape: Shape, x: f64, wanted: Wanted) -> Result<Value> {
    let ([h, e], s, a) = (shape.degrees(), shape.s(), shape.order());
    let (b, scale) = if shape.roots == 1 {
        (shape.b, 1.0)
    } else if shape.b > 2.0 {
        let spare = e - s;
        // McKeon's B less 1, written so that nothing cancels when `e` is huge.
        let excess = (spare * (s + h + 1.0) + (s - 1.0) * (h - 1.0)) / (spare * (spare - 3.0));
        let b = 2.0 + (a + 1.0) / excess;
        (b, 2.0 * (b - 1.0) / (spare - 1.0))
    } else {
        (shape.b, 1.0)
    };
    let at = Split::from_odds([x, 1.0 / scale]);
    Value::of_beta([a, b], at, 1.0 / x, wanted, shape.roots == 1)
}

fn lower_side(ensemble: &Ensemble, x: f64, wanted: Wanted) -> Option<Inverted> {
    let shape = ensemble.shape;
    // Any cut above the point leaves the lower tail as it is, and the tilt hides this one.
    let trace = Trace {
        ensemble,
        term: Term::Odds,
        at: x,
        cut: 100.0 * x,
        leap: None,
    };
    let [h, e] = shape.degrees();
    let slope = shape.order() / x - 0.5 * (h + e) / (1.0 + x / shape.s());
    invert(&trace, -slope.max(0.0) - 3.0 / x, wanted)
}

fn upper_side(ensemble: &Ensemble, x: f64, wanted: Wanted) -> Option<Inverted> {
    let ln_largest = |x: f64| ensemble.largest_tails(x).map(Tails::ln_sf);
    let ln_tail = ln_largest(x)?;
    let ln_density = ensemble.ln_largest_density(x)?;
    let hazard = (ln_density - ln_tail).exp();
    let rest = most_of_the_rest(ensemble, x, ln_tail);
    if rest.is_some_and(|rest| rest * hazard < 1e-15 * ln_tail.abs()) {
        let ln = [ln_density, ln_tail][usize::from(wanted == Wanted::Tail)];
        return Some(Inverted { ln, error: 0.0 });
    }
    // The tilt must lift the tail at the point to the level at the lower end of the largest root's
    // window. Past the point it lifts too much, by the excess of that slope over the hazard.
    let (width, slope) = match rest {
        Some(rest) => (rest, (ln_largest(x - rest)? - ln_tail) / rest),
        None => (0.5 * x, -ln_tail / x),
    };
    let margin = width.min(LOSS / (slope - hazard).max(0.0));
    let with_margin = |margin: f64| {
        let trace = Trace {
            ensemble,
            term: Term::Odds,
            at: x,
            cut: rest.unwrap_or(x + margin),
            leap: rest.map(|rest| [-rest, margin]),
        };
        let mut part = invert(&trace, slope.max(3.0 / width), wanted)?;
        if wanted == Wanted::Tail {
            let ln = ln_sum([part.ln, ln_largest(x + margin)?]);
            part.error *= (part.ln - ln).exp();
            part.ln = ln;
        }
        Some(part)
    };
    let first = with_margin(margin);
    if first.is_some_and(|first| first.error < 1e-9) {
        return first;
    }
    let tries = first.into_iter().chain(with_margin(0.1 * margin));
    tries.min_by(|a, b| a.error.total_cmp(&b.error))
}

/// Far out, one root makes up nearly all of the trace. If so at `x`, where the largest root has the
/// tail `ln_tail`, this is a bound that the sum of the others all but never exceeds.
fn most_of_the_rest(ensemble: &Ensemble, x: f64, ln_tail: f64) -> Option<f64> {
    // Given the largest, the others lie below the roots of this law; and one plus their sum is at
    // most the product that is the inverse of Wilks' ratio.
    let [h, e] = ensemble.shape.degrees().map(|df| df as u64);
    let others = Wilks::new(ensemble.shape.roots as u64 - 1, h - 1, e + 1).ok()?;
    let is_bound = |rest: f64| {
        let ln_rest = others.tails_at_ln(-rest.ln_1p()).ok()?.ln_cdf();
        let ln_both = ln_rest + ensemble.largest_tails(x - rest)?.ln_sf();
        Some(ln_both - ln_tail < NEGLIGIBLE)
    };
    let (mut bound, mut ratio) = (0.5 * x, 1e-16_f64);
    if !is_bound(bound)? {
        return None;
    }
    while ratio < 0.9 {
        if is_bound(bound * ratio)? {
            bound *= ratio;
        }
        ratio = ratio.sqrt();
    }
    Some(bound)
}

impl Distribution for HotellingLawley {
    fn tails(&self, x: f64) -> Result<Tails> {
        Ok(self.labelled_tails(x)?.tails)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        let shape = self.largest.shape;
        let rough = |x| with_ends(shape, x, Wanted::Tail, |x| rough(shape, x, Wanted::Tail));
        quantile(tails, |x| Ok(rough(x)?.labelled().tails), |x| self.tails(x))
    }
}

impl ContinuousLaw for HotellingLawley {
    fn ln_density(&self, x: f64) -> Result<f64> {
        Ok(self.value(x, Wanted::Density)?.ln)
    }

    fn labelled_tails(&self, x: f64) -> Result<LabelledTails> {
        Self::labelled_tails(self, x)
    }

    fn labelled_density(&self, x: f64) -> Result<LabelledDensity> {
        self.value(x, Wanted::Density).map(Value::density)
    }

    fn moments(&self) -> Result<Moments> {
        let shape = self.largest.shape;
        Ok(shape.sum_of_odds_moments().below(shape.b))
    }

    fn support(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        RandomRoots::draw(self.largest.shape, rng).sum_of_odds()
    }
}
