//! A p-value with the record of how it was obtained.

use mixloc_dist::{
    Algorithm, ChiSquared, Distribution, LikelihoodRatio, Method, strata::ScoreTail,
};

use crate::Result;

/// A p-value, its logarithm and how it was obtained.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PValue {
    /// The probability, which is 0 only by underflow.
    pub value: f64,
    /// Its natural logarithm, which stays finite where `value` underflows.
    pub ln_value: f64,
    /// Whether it is exact, approximate or sampled.
    pub method: Method,
    /// The standard error of `value`, if it was sampled.
    pub standard_error: Option<f64>,
    /// That standard error over the p-value, which does not underflow with it.
    pub relative_standard_error: Option<f64>,
    /// Whether it is only an upper bound, as the sum did not reach so far into the tail.
    pub is_bound: bool,
    /// An estimate of the relative numerical error of an exact sum over tables.
    pub relative_error: Option<f64>,
    /// How the sum over tables was done, if there was one.
    pub algorithm: Option<Algorithm>,
}

impl PValue {
    /// A p-value from its probability.
    pub fn new(value: f64, method: Method) -> Self {
        Self {
            value,
            ..Self::from_ln(value.ln(), method)
        }
    }

    /// A p-value from its natural logarithm.
    pub fn from_ln(ln_value: f64, method: Method) -> Self {
        let ln_value = if ln_value >= 0.0 { 0.0 } else { ln_value };
        Self {
            value: ln_value.exp(),
            ln_value,
            method,
            standard_error: None,
            relative_standard_error: None,
            is_bound: false,
            relative_error: None,
            algorithm: None,
        }
    }

    /// A Monte Carlo estimate with its standard error.
    pub fn sampled(value: f64, standard_error: f64) -> Self {
        Self {
            standard_error: Some(standard_error),
            relative_standard_error: (value > 0.0).then(|| standard_error / value),
            ..Self::new(value, Method::Sampled)
        }
    }

    /// The upper tail of a law at `x`.
    pub(crate) fn upper(law: &impl Distribution, x: f64, method: Method) -> Result<Self> {
        let tails = law.tails(x)?;
        Ok(Self {
            value: tails.sf(),
            ..Self::from_ln(tails.ln_sf(), method)
        })
    }

    /// The upper tail of a limiting chi-square law.
    pub(crate) fn chi_squared(x: f64, df: f64) -> Result<Self> {
        Self::upper(&ChiSquared::new(df)?, x, Method::Approximate)
    }

    /// The upper tail of a sum over tables.
    pub(crate) fn of_sum(law: &LikelihoodRatio, x: f64) -> Result<Self> {
        let sum = law.evaluate(x)?;
        Ok(Self {
            value: sum.tails.sf(),
            standard_error: sum.standard_error,
            relative_standard_error: sum.relative_standard_error,
            is_bound: sum.algorithm == Algorithm::Sample && sum.standard_error.is_none(),
            relative_error: sum.relative_error,
            algorithm: Some(sum.algorithm),
            ..Self::from_ln(sum.tails.ln_sf(), sum.method)
        })
    }

    /// The tail of the score form.
    pub(crate) fn of_score(tail: &ScoreTail) -> Self {
        let sampled = (tail.method == Method::Sampled).then_some(tail.relative_error);
        Self {
            standard_error: sampled.map(|share| share * tail.ln_p.exp()),
            relative_standard_error: sampled,
            is_bound: tail.is_bound,
            relative_error: (sampled.is_none() && !tail.is_bound).then_some(tail.relative_error),
            algorithm: Some(tail.algorithm),
            ..Self::from_ln(tail.ln_p, tail.method)
        }
    }

    /// The same value, no longer called exact if the law that gave it is only approximate.
    pub(crate) fn under(mut self, law: Method) -> Self {
        if self.method == Method::Exact {
            self.method = law;
        }
        self
    }

    /// Bonferroni's bound for the smallest of `tests` p-values.
    pub(crate) fn times(self, tests: usize) -> Self {
        let factor = tests as f64;
        Self {
            value: (self.value * factor).min(1.0),
            ln_value: (self.ln_value + factor.ln()).min(0.0),
            standard_error: self.standard_error.map(|error| error * factor),
            ..self
        }
    }
}

/// Holm's (1979) adjustment, which holds the family-wise error rate under any dependence.
pub fn holm(raw: &[PValue]) -> Vec<PValue> {
    let mut order: Vec<usize> = (0..raw.len()).collect();
    order.sort_by(|&a, &b| raw[a].ln_value.total_cmp(&raw[b].ln_value));
    let mut adjusted = raw.to_vec();
    let mut previous: Option<PValue> = None;
    for (rank, &i) in order.iter().enumerate() {
        let own = raw[i].times(raw.len() - rank);
        adjusted[i] = previous
            .filter(|p| p.ln_value > own.ln_value)
            .unwrap_or(own);
        // What one test passes on to the next cannot make that one exact.
        if raw[i].method != Method::Exact {
            adjusted[i] = adjusted[i].under(Method::Approximate);
        }
        previous = Some(adjusted[i]);
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adjusted_value_is_no_more_exact_than_its_own_test() {
        let raw = [
            PValue::new(0.6, Method::Exact),
            PValue::new(0.7, Method::Approximate),
        ];
        let methods: Vec<_> = holm(&raw).iter().map(|p| p.method).collect();
        assert_eq!(methods, [Method::Exact, Method::Approximate]);
    }

    #[test]
    fn holm_is_monotone_and_capped() {
        let raw = [0.04, 0.01, 0.6, 0.011, 0.7].map(|p| PValue::new(p, Method::Exact));
        for (found, expected) in holm(&raw).iter().zip([0.12, 0.05, 1.0, 0.05, 1.0]) {
            assert!((found.value - expected).abs() < 1e-15);
            assert!((found.ln_value - f64::ln(expected)).abs() < 1e-14);
        }
    }
}
