//! The law of Pillai's trace.

use rand::Rng;

use super::root_law::{Value, quantile, with_ends};
use crate::{
    continuous::{ContinuousLaw, LabelledDensity},
    distribution::Distribution,
    error::{Result, argument},
    moments::Moments,
    numeric::split::Split,
    roots::{
        bidiagonal::RandomRoots,
        ensemble::Ensemble,
        inversion::{Wanted, invert},
        mesh::Term,
        shape::{Shape, check_sizes},
        tilted::Trace,
    },
    tails::{LabelledTails, Tails},
};

/// The null law of Pillai's trace, `tr (E + H)⁻¹ H`, for independent Wishart matrices (Pillai 1955,
/// doi:10.1214/aoms/1177728599). A p-value is the `sf`.
///
/// Its moment generating function is a Pfaffian (de Bruijn 1955), which is inverted along a line
/// through the saddle point, so both tails keep their digits, also below 1e-308. That holds while
/// the smaller of `dim` and `df_hypothesis` is at most 64. Beyond, the beta law with the same mean
/// and variance stands in, and [`labelled_tails`](Self::labelled_tails) says so.
///
/// ```
/// use mixloc_dist::{Method, Pillai};
///
/// let at = Pillai::new(4, 2, 27)?.labelled_tails(0.4978)?;
/// assert!((at.tails.sf() - 0.050297419596803).abs() < 1e-12);
/// assert_eq!(at.method, Method::Exact);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Pillai {
    /// The number of roots that are 1, because `E` is singular.
    ones: f64,
    shape: Shape,
    /// The law of the other roots, and that of one minus each.
    ensembles: [Option<Ensemble>; 2],
}

impl Pillai {
    /// The law for `dim` variables. `df_error` may be below `dim`, as only `E + H` is inverted.
    ///
    /// # Errors
    /// Unless `dim` is from 1 to 10,000, `df_hypothesis` from 1 to 1e7, `df_error` from 1 to 1e15,
    /// and the two together more than `dim`.
    pub fn new(dim: u64, df_hypothesis: u64, df_error: u64) -> Result<Self> {
        let least = dim.saturating_sub(df_hypothesis).saturating_add(1);
        check_sizes(dim, df_hypothesis, df_error, least)?;
        let shape = Shape::new(dim, df_hypothesis, df_error);
        Ok(Self {
            ones: dim.saturating_sub(df_error) as f64,
            shape,
            ensembles: [shape, shape.mirrored()].map(Ensemble::new),
        })
    }

    /// Both tails at `x`, and whether they are exact.
    ///
    /// # Errors
    /// If `x` is NaN.
    pub fn labelled_tails(&self, x: f64) -> Result<LabelledTails> {
        self.value(x, Wanted::Tail).map(Value::labelled)
    }

    fn value(&self, x: f64, wanted: Wanted) -> Result<Value> {
        let x = argument(x)? - self.ones;
        // The sharpest kink of all makes the density infinite, like a logarithm.
        if wanted == Wanted::Density
            && x == 1.0
            && [self.shape.s(), self.shape.a, self.shape.b] == [2.0, 0.5, 0.5]
        {
            return Ok(Value::of_density(f64::INFINITY, true));
        }
        self.by_parts([x, self.shape.s() - x], wanted, true)
    }

    /// The value at the point that is `parts` from the two ends. It is found from the nearer one.
    fn by_parts(&self, parts: [f64; 2], wanted: Wanted, exactly: bool) -> Result<Value> {
        let side = usize::from(parts[0] > parts[1]);
        let shape = [self.shape, self.shape.mirrored()][side];
        let ensemble = self.ensembles[side].as_ref().filter(|_| exactly);
        let mut value = with_ends(shape, parts[side], wanted, |x| {
            ensemble
                .and_then(|ensemble| inverted(ensemble, x, wanted))
                .map_or_else(|| rough(shape, x, wanted), Ok)
        })?;
        value.upper ^= side == 1;
        Ok(value)
    }
}

/// The shapes of the beta law with the mean and variance of the trace over the number of roots.
fn fitted_beta(shape: Shape) -> [f64; 2] {
    let ([h, e], s) = (shape.degrees(), shape.s());
    let total = h + e;
    let size = 0.5 * s * (total - 1.0) * (total + 2.0) / (total - s) - 1.0;
    [size * h / total, size * e / total]
}

fn rough(shape: Shape, x: f64, wanted: Wanted) -> Result<Value> {
    let (s, is_exact) = (shape.s(), shape.roots == 1);
    let shapes = if is_exact {
        [shape.a, shape.b]
    } else {
        fitted_beta(shape)
    };
    let slope = s / (x * (s - x));
    Value::of_beta(shapes, Split::from_x(x / s), slope, wanted, is_exact)
}

fn inverted(ensemble: &Ensemble, x: f64, wanted: Wanted) -> Option<Value> {
    let ([a, b], s) = (fitted_beta(ensemble.shape), ensemble.shape.s());
    // The slope of the fitted log density, kept away from 0.
    let slope = b / (s - x) - a / x;
    let guess = slope + (1.5 * a.sqrt() / x).copysign(slope);
    let trace = Trace {
        ensemble,
        term: Term::Share,
        at: x,
        cut: f64::INFINITY,
        leap: None,
    };
    let inverted = invert(&trace, guess, wanted)?;
    Some(Value {
        ln: inverted.ln,
        upper: guess > 0.0,
        is_exact: inverted.is_exact(),
    })
}

impl Distribution for Pillai {
    fn tails(&self, x: f64) -> Result<Tails> {
        Ok(self.labelled_tails(x)?.tails)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        let parts = |odds: f64| [1.0 / odds, odds].map(|odds| self.shape.s() / (1.0 + odds));
        let at = |odds: f64, exactly: bool| {
            let value = self.by_parts(parts(odds), Wanted::Tail, exactly)?;
            Ok(value.labelled().tails)
        };
        let odds = quantile(tails, |odds| at(odds, false), |odds| at(odds, true))?;
        Ok(self.ones + parts(odds)[0])
    }
}

impl ContinuousLaw for Pillai {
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
        Ok(self.shape.sum_moments().affine(self.ones, 1.0).all())
    }

    fn support(&self) -> [f64; 2] {
        [self.ones, self.ones + self.shape.s()]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        self.ones + RandomRoots::draw(self.shape, rng).sum()
    }
}
