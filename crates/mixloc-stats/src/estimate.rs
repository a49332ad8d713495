//! Means with confidence intervals.

use mixloc_dist::{Distribution, StudentsT};

use crate::{Cells, Result};

/// An estimate with a confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The estimate.
    pub estimate: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The lower confidence limit.
    pub lower: f64,
    /// The upper confidence limit.
    pub upper: f64,
}

impl Interval {
    pub(crate) fn new(estimate: f64, standard_error: f64, multiplier: f64) -> Self {
        let half = multiplier * standard_error;
        Self {
            estimate,
            standard_error,
            lower: estimate - half,
            upper: estimate + half,
        }
    }
}

/// The means of one cell that has rows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CellMeans {
    /// The index of its group among the result's labels; 0 without groups.
    pub group: usize,
    /// The index of its state among the result's labels; 0 without states.
    pub state: usize,
    /// The number of rows.
    pub count: u64,
    /// For each of the result's variables, the mean with a pointwise t interval at confidence
    /// `1 - alpha`, from the variance pooled over all cells.
    pub means: Vec<Interval>,
}

/// The means of some variables, in order of group and then state.
pub(crate) fn cell_means(cells: &Cells, columns: &[usize], alpha: f64) -> Result<Vec<CellMeans>> {
    let df = cells.df_error() as f64;
    let t = match columns {
        [] => 0.0,
        _ => StudentsT::new(df)?.inverse_sf(alpha / 2.0)?,
    };
    let norms = cells.within()?.norms();
    let means = cells.iter().map(|(group, state, summary)| {
        let (count, mean) = (summary.count(), summary.mean());
        let interval =
            |&j: &usize| Interval::new(mean[j], norms[j] / (df * count as f64).sqrt(), t);
        CellMeans {
            group,
            state,
            count,
            means: columns.iter().map(interval).collect(),
        }
    });
    Ok(means.collect())
}
