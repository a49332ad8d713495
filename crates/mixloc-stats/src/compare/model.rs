//! The fitted model and the size of the difference.

use super::study::Study;
use crate::Result;

/// How large a difference between groups is. Each measure runs from 0 to 1, and is biased upward
/// in small samples.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct EffectSize {
    /// The generalised R² of the whole test, `1 - exp(-statistic / N)`: one minus the paper's
    /// `lambda^(2/N)`.
    pub r_squared: f64,
    /// Cramér's V of the counts; `None` with one state.
    pub cramers_v: Option<f64>,
    /// The partial eta² of the means, `1 - wilks^(1/s)`, with `s` the smaller of the dimension and
    /// the hypothesis degrees of freedom; `None` if there are no means to compare.
    pub eta_squared: Option<f64>,
}

impl EffectSize {
    pub(super) fn new(
        Study {
            table,
            fit,
            statistic,
            ..
        }: &Study,
    ) -> Self {
        let share = |x: f64| -(-x / table.n()).exp_m1();
        let shorter_side = (table.groups.len().min(table.states.len()) - 1) as f64;
        let roots = fit.df_hypothesis().min(fit.dim() as u64) as f64;
        Self {
            r_squared: share(statistic.value),
            cramers_v: (shorter_side > 0.0)
                .then(|| (table.pearson() / (table.n() * shorter_side)).sqrt()),
            eta_squared: (roots > 0.0).then(|| share(statistic.continuous / roots)),
        }
    }
}

/// The general location model fitted to the data, from which a further study can be planned.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The share of each state (inner) in each group (outer).
    pub probabilities: Vec<Vec<f64>>,
    /// The means by group, state and variable. An empty cell has the mean of its state.
    pub means: Vec<Vec<Vec<f64>>>,
    /// The unbiased covariance matrix within cells.
    pub covariance: Vec<Vec<f64>>,
}

impl Model {
    pub(super) fn new(
        Study {
            cells, table, fit, ..
        }: &Study,
    ) -> Result<Self> {
        let by_state = cells.without_groups()?;
        let means_of = |group| {
            let states = by_state
                .iter()
                .map(|(_, state, pooled)| cells.get(group, state).unwrap_or(pooled).mean());
            states
                .map(|mean| fit.kept().iter().map(|&j| mean[j]).collect())
                .collect()
        };
        let shares =
            |(row, &size): (&Vec<u64>, &u64)| row.iter().map(|&n| n as f64 / size as f64).collect();
        Ok(Self {
            probabilities: table.counts.iter().zip(&table.groups).map(shares).collect(),
            means: (0..table.groups.len()).map(means_of).collect(),
            covariance: fit
                .within
                .select(fit.kept())?
                .divided_by(fit.df_error as f64),
        })
    }
}
