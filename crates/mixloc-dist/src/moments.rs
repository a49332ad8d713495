//! The first three moments of a law, and how they combine.

use crate::{method::Method, numeric::stirling::ln_poisson};

/// The mean, variance and skewness of a law. One that is infinite or undefined is `None`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// The expected value.
    pub mean: Option<f64>,
    /// The expected squared distance from the mean.
    pub variance: Option<f64>,
    /// The third central moment over the cube of the standard deviation.
    pub skewness: Option<f64>,
    /// [`Method::Exact`], but for Roy's law where that is approximate.
    pub method: Method,
}

/// The mean, and the second and third central moments.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Central(pub(crate) [f64; 3]);

impl Central {
    pub(crate) fn of_beta(a: f64, b: f64) -> Self {
        let total = a + b;
        let variance = (a / total) * (b / total) / (total + 1.0);
        let third = 2.0 * variance * ((b - a) / total) / (total + 2.0);
        Self([a / total, variance, third])
    }

    /// Of a gamma variable of scale 1.
    pub(crate) fn of_gamma(shape: f64) -> Self {
        Self([shape, shape, 2.0 * shape])
    }

    /// Of `shift + factor × X`.
    pub(crate) fn affine(self, shift: f64, factor: f64) -> Self {
        let Self([mean, second, third]) = self;
        Self([
            shift + factor * mean,
            factor * factor * second,
            factor.powi(3) * third,
        ])
    }

    /// Of the product of independent variables with positive means. Nothing is subtracted, so a
    /// narrow law keeps its variance.
    pub(crate) fn times(self, other: Self) -> Self {
        let (Self([m, v, t]), Self([n, w, u])) = (self, other);
        Self([
            m * n,
            v * n * n + w * m * m + v * w,
            t * n.powi(3)
                + u * m.powi(3)
                + 6.0 * m * n * v * w
                + 3.0 * (t * w * n + u * v * m)
                + t * u,
        ])
    }

    /// Of a mixture of the `parts`, whose weights need not add up to 1.
    pub(crate) fn of_mixture(parts: &[(f64, Self)]) -> Self {
        let total: f64 = parts.iter().map(|(weight, _)| weight).sum();
        let average = |f: &dyn Fn([f64; 3]) -> f64| {
            parts.iter().map(|(w, part)| w * f(part.0)).sum::<f64>() / total
        };
        let mean = average(&|[m, ..]| m);
        Self([
            mean,
            average(&|[m, v, _]| v + (m - mean).powi(2)),
            average(&|[m, v, t]| t + 3.0 * v * (m - mean) + (m - mean).powi(3)),
        ])
    }

    /// Of `part(J)`, for a Poisson variable `J` of mean `rate`.
    pub(crate) fn of_poisson_mixture(rate: f64, part: impl Fn(f64) -> Self) -> Self {
        if rate == 0.0 {
            return part(0.0);
        }
        // A smooth sum is as exact from four terms in each standard deviation as from all.
        let stride = (0.25 * rate.sqrt()).floor().max(1.0);
        let parts: Vec<_> = (-100..=100)
            .map(|k| rate.round() + stride * f64::from(k))
            .filter(|&j| j >= 0.0)
            .map(|j| (ln_poisson(j, rate).exp(), part(j)))
            .collect();
        Self::of_mixture(&parts)
    }

    /// For a law whose upper tail falls like `x^−power`, so that only lower moments exist.
    pub(crate) fn below(self, power: f64) -> Moments {
        let Self([mean, variance, third]) = self;
        let keep = |order: f64, value: f64| (order < power && value.is_finite()).then_some(value);
        Moments {
            mean: keep(1.0, mean),
            variance: keep(2.0, variance),
            skewness: keep(3.0, third / variance / variance.sqrt()),
            method: Method::Exact,
        }
    }

    pub(crate) fn all(self) -> Moments {
        self.below(f64::INFINITY)
    }
}
