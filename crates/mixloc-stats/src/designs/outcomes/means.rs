//! Differences in the mean of one outcome.

use mixloc_dist::{Distribution, Method, StudentsT};
use mixloc_linalg::Summary;

use super::results::{Estimate, GroupSummary, pairs};
use crate::{
    Interval, PValue, Result,
    designs::{
        layout::Layout,
        options::DesignOptions,
        projection::{dot, norm},
    },
};

/// Student's intervals and tests, which remember their last quantile.
pub(super) struct Student {
    alpha: f64,
    last: (f64, f64),
}

impl Student {
    pub(super) fn new(alpha: f64) -> Self {
        Self {
            alpha,
            last: (0.0, 0.0),
        }
    }

    /// `None` for a difference that has no error to be judged by.
    fn estimate(
        &mut self,
        pair: (usize, usize),
        value: f64,
        error: f64,
        df: f64,
        method: Method,
    ) -> Result<Option<Estimate>> {
        if !(error > 0.0 && error.is_finite() && df > 0.1) {
            return Ok(None);
        }
        let law = StudentsT::new(df)?;
        if self.last.0 != df {
            self.last = (df, law.inverse_sf(self.alpha / 2.0)?);
        }
        Ok(Some(Estimate {
            pair,
            interval: Interval::new(value, error, self.last.1),
            p_value: PValue::upper(&law, (value / error).abs(), method)?.times(2),
            ratios: [None; 2],
        }))
    }

    /// The differences from each group's summary of one column, with the variance pooled.
    pub(super) fn of_summaries(
        &mut self,
        groups: &[Summary],
        method: Method,
    ) -> Result<Vec<Estimate>> {
        let df = groups
            .iter()
            .map(|group| group.count() as f64 - 1.0)
            .sum::<f64>();
        let spread = norm(groups.iter().map(|group| group.scatter().norms()[0])) / df.sqrt();
        let mut estimates = Vec::new();
        for (a, b) in pairs(groups.len()) {
            let variance = (groups[a].count() as f64).recip() + (groups[b].count() as f64).recip();
            let value = groups[a].mean_difference(&groups[b])?[0];
            estimates.extend(self.estimate((a, b), value, spread * variance.sqrt(), df, method)?);
        }
        Ok(estimates)
    }

    /// The least-squares differences in a layout of `groups`.
    ///
    /// Under `unequal`, each group's variance comes from its own residuals and their leverages, with
    /// Satterthwaite's degrees of freedom. Without strata and covariates that is Welch's interval.
    pub(super) fn of_layout(
        &mut self,
        layout: &Layout,
        groups: &[usize],
        values: &[f64],
        method: Method,
        options: &DesignOptions,
    ) -> Result<Vec<Estimate>> {
        let (split, df) = (layout.split(values), layout.space.df_error() as f64);
        let (count, size) = (
            groups.iter().max().map_or(0, |last| last + 1),
            norm(split.residuals.iter().copied()),
        );
        let spreads = options
            .unequal
            .then(|| Spread::all(layout, groups, count, &split.residuals, size));
        let mut estimates = Vec::new();
        for (a, b) in pairs(count) {
            let Some(weights) = layout.contrast(a, b) else {
                continue;
            };
            let (mut variance, mut own_df, mut own_method) =
                (dot(&weights, &weights) / df, df, method);
            if let Some(spreads) = &spreads {
                let parts: Vec<(f64, f64)> = spreads
                    .iter()
                    .filter_map(|spread| spread.part(&weights))
                    .collect();
                variance = parts.iter().map(|(part, _)| part).sum();
                own_df =
                    variance.powi(2) / parts.iter().map(|(part, df)| part * part / df).sum::<f64>();
                own_method = Method::Approximate;
            }
            estimates.extend(self.estimate(
                (a, b),
                dot(&weights, &split.effects),
                size * variance.sqrt(),
                own_df,
                own_method,
            )?);
        }
        Ok(estimates)
    }
}

/// What one group's rows add to the variance of a contrast.
#[derive(Clone)]
struct Spread {
    /// Their share of the residual sum of squares, and of its degrees of freedom.
    squares: f64,
    df: f64,
    /// The products of the layout's columns over these rows.
    products: Vec<Vec<f64>>,
}

impl Spread {
    fn all(
        layout: &Layout,
        groups: &[usize],
        count: usize,
        residuals: &[f64],
        size: f64,
    ) -> Vec<Self> {
        let basis = layout.basis();
        let mut all = vec![
            Self {
                squares: 0.0,
                df: 0.0,
                products: vec![vec![0.0; basis.len()]; basis.len()]
            };
            count
        ];
        for (row, leverage) in layout.space.leverages().into_iter().enumerate() {
            let own = &mut all[groups[row]];
            own.squares += (residuals[row] / size).powi(2);
            own.df += 1.0 - leverage;
            for (sums, column) in own.products.iter_mut().zip(basis) {
                sums.iter_mut()
                    .zip(basis)
                    .for_each(|(sum, other)| *sum += column[row] * other[row]);
            }
        }
        all
    }

    /// Its part of the variance and the degrees of freedom behind it; `None` if the contrast does not
    /// use its rows, and an infinite part if they cannot show their spread.
    fn part(&self, weights: &[f64]) -> Option<(f64, f64)> {
        let weight: f64 = self
            .products
            .iter()
            .zip(weights)
            .map(|(row, w)| w * dot(row, weights))
            .sum();
        let variance = if self.df > 1e-9 {
            self.squares / self.df
        } else {
            f64::INFINITY
        };
        (weight > 1e-12 * dot(weights, weights)).then_some((weight * variance, self.df))
    }
}

pub(super) fn summary(own: &Summary) -> GroupSummary {
    let n = own.count();
    GroupSummary {
        n,
        mean: (n > 0).then(|| own.mean()[0]),
        sd: (n > 1).then(|| own.scatter().norms()[0] / (n as f64 - 1.0).sqrt()),
    }
}
