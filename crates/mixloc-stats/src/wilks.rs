//! Wilks' test of a linear hypothesis.

use mixloc_dist::{FisherSnedecor, Method, Wilks};

use crate::{PValue, Result};

/// An F statistic with its degrees of freedom.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FRatio {
    /// The statistic.
    pub value: f64,
    /// The numerator's degrees of freedom.
    pub df1: f64,
    /// The denominator's degrees of freedom.
    pub df2: f64,
}

impl FRatio {
    /// The F for a ratio of hypothesis to error sums of squares.
    pub(crate) fn from_ratio(ratio: f64, df1: f64, df2: f64) -> Self {
        Self {
            value: ratio * df2 / df1,
            df1,
            df2,
        }
    }

    pub(crate) fn p_value(&self, method: Method) -> Result<PValue> {
        PValue::upper(
            &FisherSnedecor::new(self.df1, self.df2)?,
            self.value,
            method,
        )
    }
}

/// Wilks' ratio `|E| / |E + H|` with the p-value from its exact law.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct WilksTest {
    /// The ratio; small values speak against the hypothesis.
    pub wilks: f64,
    /// Its natural logarithm, which stays finite where the ratio underflows.
    pub ln_wilks: f64,
    /// The number of variables.
    pub dim: u64,
    /// The degrees of freedom of `H`.
    pub df_hypothesis: u64,
    /// The degrees of freedom of `E`.
    pub df_error: u64,
    /// The equivalent F, which exists when `dim` or `df_hypothesis` is 1 or 2.
    pub f: Option<FRatio>,
    /// The probability of a ratio as small.
    pub p_value: PValue,
}

impl WilksTest {
    pub(crate) fn new(
        ln_wilks: f64,
        dim: u64,
        df_hypothesis: u64,
        df_error: u64,
        method: Method,
    ) -> Result<Self> {
        let tails = Wilks::new(dim, df_hypothesis, df_error)?.tails_at_ln(ln_wilks)?;
        let mut p_value = PValue::from_ln(tails.ln_cdf(), method);
        p_value.value = tails.cdf();
        // Rao's transformation, which is exact in these cases.
        let (p, h, e) = (dim as f64, df_hypothesis as f64, df_error as f64);
        let s = p.min(h);
        let df2 = s * (e - (p - h + 1.0) / 2.0) - p * h / 2.0 + 1.0;
        let f = (s <= 2.0).then(|| FRatio::from_ratio((ln_wilks.abs() / s).exp_m1(), p * h, df2));
        Ok(Self {
            wilks: ln_wilks.exp(),
            ln_wilks,
            dim,
            df_hypothesis,
            df_error,
            f,
            p_value,
        })
    }

    /// The F where there is one, and else the ratio.
    pub(crate) fn f_or_wilks(&self) -> f64 {
        self.f.map_or(self.wilks, |f| f.value)
    }
}
