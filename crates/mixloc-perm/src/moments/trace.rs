//! The permutation moments of Pillai's trace, and p-values from curves fitted to them.

use mixloc_stats::{Method, PValue, Result, Warning};

use super::{
    curves,
    invariants::{Projection, central_moments},
};

/// A variance below this share of normal theory's is zero within rounding.
const DEGENERATE: f64 = 1e-9;

/// Beyond this `|D|`, the standard deviation of the trace is 5% from that of normal theory.
const UNSAFE_D: f64 = 0.1;
/// Below this, the fitted curves can be out by a factor of two or more.
const FAR_TAIL: f64 = 0.01;

/// The exact mean, variance and skewness of Pillai's trace over all permutations of the rows, and
/// the approximate p-values that follow from them.
///
/// The first two moments and their symbols are Urquhart and Williams'. With `a` and `b` the ranks
/// of the centred design and responses, the mean is `ab / (N - 1)` and the variance is
/// `normal_variance + u k`. The cost is linear in `N`; [`MomentPass`](crate::MomentPass)
/// streams the rows.
///
/// ```
/// use mixloc_perm::{Columns, Moments};
///
/// let responses = Columns::new(&["count"], &[1.0, 2.0, 4.0, 3.0, 8.0, 9.0, 20.0])?;
/// let moments = Moments::of_groups(&responses, &[0, 0, 0, 1, 1, 1, 1])?;
/// assert_eq!(moments.mean, 1.0 / 6.0);
/// assert!((moments.variance / moments.normal_variance - 1.0 - moments.d).abs() < 1e-12);
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// The observed trace.
    pub statistic: f64,
    /// The number of rows, `N`.
    pub n: u64,
    /// The rank `a` of the centred design.
    pub design_rank: usize,
    /// The rank `b` of the centred responses.
    pub response_rank: usize,
    /// The mean over all permutations, which is also that of normal theory.
    pub mean: f64,
    /// The variance over all permutations.
    pub variance: f64,
    /// The third central moment over `variance^1.5`; `None` if the variance is zero.
    pub skewness: Option<f64>,
    /// The variance for normal responses.
    pub normal_variance: f64,
    /// The design's excess of squared leverages over what normal regressors would have.
    pub u: f64,
    /// The responses' net kurtosis `K`; 0 for three rows or fewer.
    pub k: f64,
    /// `D = variance / normal_variance - 1`. Normal theory is safe where this is near 0.
    pub d: f64,
    /// The factor `δ` of the paper's equation 4.3; `None` if the variance is zero.
    pub delta: Option<f64>,
    /// From the beta law with the mean and variance of the trace over `min(a, b)`, where the paper
    /// divides by `b`. `None` if the trace takes only its two extreme values, as no beta law does.
    pub beta_p_value: Option<PValue>,
    /// From the Pearson III curve with all three moments, which is the better in the tail.
    pub p_value: PValue,
    /// In words: whether `D` makes normal theory unsafe, and whether the curves can be trusted.
    pub warnings: Vec<Warning>,
}

impl Moments {
    /// `ln_floor` is the logarithm of one over the number of arrangements.
    pub(super) fn new(
        x: &Projection,
        y: &Projection,
        rows: u64,
        trace: f64,
        ln_floor: f64,
    ) -> Result<Self> {
        let (n, a, b) = (rows as f64, x.rank as f64, y.rank as f64);
        let [variance, third] = central_moments(x, y, n);
        // The paper's `g - a(a + 2)(N - 1) / (N(N + 1))`, with `g = d2 + a² / N`.
        let excess = |d2: f64, r: f64| d2 - 2.0 * r * (n - 1.0 - r) / (n * (n + 1.0));
        let k = excess(y.d2, b) * n * (n + 1.0) / ((n - 1.0) * (n - 2.0) * (n - 3.0));
        let room = (n - 1.0 - a).max(0.0) * (n - 1.0 - b).max(0.0);
        let normal_variance =
            2.0 * a * b * room / ((n + 1.0) * (n - 1.0).powi(2) * (n - 2.0).max(1.0));
        let mut moments = Self {
            statistic: trace,
            n: rows,
            design_rank: x.rank,
            response_rank: y.rank,
            mean: a * b / (n - 1.0),
            variance: 0.0,
            skewness: None,
            normal_variance,
            u: excess(x.d2, a),
            k: if rows > 3 { k } else { 0.0 },
            d: if normal_variance > 0.0 { -1.0 } else { 0.0 },
            delta: None,
            beta_p_value: Some(approximate(0.0)),
            p_value: approximate(0.0),
            warnings: Vec::new(),
        };
        if normal_variance > 0.0 && variance > DEGENERATE * normal_variance {
            moments.fit(variance, third / variance.powf(1.5), ln_floor)?;
        }
        moments.warnings = warnings(&moments);
        Ok(moments)
    }

    /// Fills in what needs a positive variance.
    fn fit(&mut self, variance: f64, skewness: f64, ln_floor: f64) -> Result<()> {
        let (n, b) = (self.n as f64, self.response_rank as f64);
        let d = self.u * self.k / self.normal_variance;
        let delta = ((n * b - 2.0) * (n - 1.0) - 2.0 * d * (n - b - 1.0))
            / (2.0 * (n - 1.0) * (n - b - 1.0) * (1.0 + d));
        (self.variance, self.skewness) = (variance, Some(skewness));
        (self.d, self.delta) = (d, Some(delta));
        let top = self.design_rank.min(self.response_rank) as f64;
        let beta = curves::beta(
            self.statistic / top,
            self.mean / top,
            variance / (top * top),
            ln_floor,
        )?;
        self.beta_p_value = beta.map(approximate);
        let z = (self.statistic - self.mean) / variance.sqrt();
        self.p_value = approximate(curves::pearson(z, skewness, ln_floor)?);
        Ok(())
    }
}

fn approximate(ln_p: f64) -> PValue {
    PValue::from_ln(ln_p, Method::Approximate)
}

fn warnings(moments: &Moments) -> Vec<Warning> {
    if moments.variance == 0.0 {
        let words = "every permutation has the same Pillai's trace, so its permutation p-value is 1 \
                     and normal theory is unsafe";
        return vec![Warning::Note(words.into())];
    }
    let d = moments.d;
    let mut notes = Vec::new();
    if d.abs() > UNSAFE_D {
        let (side, error) = if d > 0.0 {
            ("above", "small")
        } else {
            ("below", "large")
        };
        notes.push(format!(
            "normal theory is unsafe here: the permutation variance of Pillai's trace is {:.0}% \
             {side} its normal value (D = {d:.2}), so small p-values from normal theory tend to be \
             too {error}; test by permutation (`permute`)",
            100.0 * d.abs()
        ));
    }
    if moments.p_value.value < FAR_TAIL {
        notes.push(format!(
            "p-values from the permutation moments are rough below {FAR_TAIL}; sample permutations \
             (`permute`) before quoting one"
        ));
    }
    notes.into_iter().map(Warning::Note).collect()
}
