//! How a chart is drawn up.

use mixloc_dist::{SumOptions, Tables};

/// A statistic signals only if it passes the limit by this share, so that a tie with it does not.
const TIE: f64 = 1e-7;

/// Options for [`chart`](crate::chart()) and the charts of [`monitoring`](crate::monitoring).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ChartOptions {
    /// The reference set; `all` by default.
    pub tables: Tables,
    /// How to sum over the counts.
    pub sum: SumOptions,
    /// The chance of a false alarm in one subgroup; 0.0027 by default, as for three-sigma limits.
    pub alpha: f64,
    /// The names of the categorical variables, for naming the cause of a signal. A state's label
    /// holds their levels, joined by `/`.
    pub categorical: Vec<String>,
}

impl Default for ChartOptions {
    fn default() -> Self {
        Self {
            tables: Tables::All,
            sum: SumOptions::default(),
            alpha: 0.0027,
            categorical: Vec::new(),
        }
    }
}

/// The smallest statistic that signals.
pub(crate) fn beyond(limit: f64) -> f64 {
    limit + TIE * (1.0 + limit)
}
