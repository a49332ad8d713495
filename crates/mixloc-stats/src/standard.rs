//! The standard that one sample is tested against.

use std::collections::HashMap;

use crate::{
    Cells, Error, Method, Result, Warning,
    cells::labels,
    fit::{Deviation, Fit, check_null_mean},
};

/// A probability and a mean vector for each state. The covariance matrix is left unknown.
///
/// ```
/// use mixloc_stats::Standard;
///
/// let standard = Standard::new(&["pass", "fail"], &[0.7, 0.3], &[vec![50.0], vec![25.0]])?;
/// assert_eq!(standard.probabilities(), [0.7, 0.3]);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Standard {
    states: Vec<String>,
    probabilities: Vec<f64>,
    means: Vec<Vec<f64>>,
    baseline_rows: Option<u64>,
}

impl Standard {
    /// A standard that is given. Data without states matches the empty label.
    ///
    /// # Errors
    /// Unless the labels are distinct and each has a probability and means, and the probabilities
    /// are positive and sum to 1 within 1e-6.
    pub fn new(
        states: &[impl AsRef<str>],
        probabilities: &[f64],
        means: &[Vec<f64>],
    ) -> Result<Self> {
        let states = labels("state", states)?;
        if probabilities.len() != states.len() || means.len() != states.len() {
            return Err(Error::Argument(format!(
                "each of the {} state(s) needs one probability and one row of means",
                states.len()
            )));
        }
        if let Some((state, p)) = states
            .iter()
            .zip(probabilities)
            .find(|(_, p)| p.is_nan() || **p <= 0.0)
        {
            return Err(Error::Argument(format!(
                "the probability of state '{state}' must be positive, but is {p}"
            )));
        }
        let total: f64 = probabilities.iter().sum();
        if (total - 1.0).abs() > 1e-6 {
            return Err(Error::Argument(format!(
                "the probabilities of the states must sum to 1, but sum to {}",
                total as f32
            )));
        }
        let probabilities = probabilities.iter().map(|p| p / total).collect();
        Ok(Self {
            states,
            probabilities,
            means: means.to_vec(),
            baseline_rows: None,
        })
    }

    /// The shares and means of the states in baseline data, whatever its groups. Tests against such
    /// a standard ignore its sampling error, and are labelled approximate.
    ///
    /// # Errors
    /// If there are no rows.
    pub fn estimate(baseline: &Cells) -> Result<Self> {
        let cells = baseline.without_groups()?;
        let n = cells.count();
        Ok(Self {
            states: cells.states().to_vec(),
            probabilities: cells
                .iter()
                .map(|(_, _, cell)| cell.count() as f64 / n as f64)
                .collect(),
            means: cells.iter().map(|(_, _, cell)| cell.mean()).collect(),
            baseline_rows: Some(n),
        })
    }

    /// The labels of the states.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// The probability of each state.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The means in each state.
    pub fn means(&self) -> &[Vec<f64>] {
        &self.means
    }

    /// The number of rows that the standard was estimated from, if it was.
    pub fn baseline_rows(&self) -> Option<u64> {
        self.baseline_rows
    }

    /// For each state of the cells, its index here, if it has one.
    pub(crate) fn locate(&self, cells: &Cells) -> Result<Vec<Option<usize>>> {
        self.means
            .iter()
            .try_for_each(|mean| check_null_mean(cells, mean))?;
        let indices: HashMap<&String, usize> = self.states.iter().zip(0..).collect();
        Ok(cells
            .states()
            .iter()
            .map(|state| indices.get(state).copied())
            .collect())
    }

    /// The means of some variables in each state.
    pub(crate) fn select(&self, columns: &[usize]) -> Self {
        let means = self
            .means
            .iter()
            .map(|mean| columns.iter().map(|&j| mean[j]).collect())
            .collect();
        Self {
            means,
            ..self.clone()
        }
    }

    /// Fits the hypothesis that every cell has the means of its state; `places` is from
    /// [`locate`](Self::locate), and cells in unknown states add only to the error.
    pub(crate) fn fit(&self, cells: &Cells, places: &[Option<usize>]) -> Result<Fit> {
        let deviations = cells.iter().filter_map(|(_, state, summary)| {
            places[state].map(|s| Deviation::from_null(s, summary, &self.means[s]))
        });
        let mut fit = Fit::against_null(cells, deviations.collect::<Result<_>>()?)?;
        if let Some(rows) = self.baseline_rows {
            fit.method = Method::Approximate;
            fit.warnings.push(Warning::EstimatedStandard { rows });
        }
        let has_counts = self.states.len() > 1 || places.contains(&None);
        if has_counts {
            Ok(fit)
        } else {
            fit.with_variables(cells)
        }
    }
}
