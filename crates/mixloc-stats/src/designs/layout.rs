//! The groups, or the cells, after what is adjusted for.

use mixloc_dist::Progress;

use super::projection::{Space, dot};
use crate::{Error, Result};

/// The most numbers in the basis of a model, which take up 1.2 GB.
const MOST_NUMBERS: usize = 150_000_000;
/// The most cells, as the work grows with their square.
const MOST_CELLS: usize = 2_000;

/// The price of one row in the product of two columns.
const PRODUCT_SECONDS: f64 = 1e-9;

/// A space of nuisance columns, widened by the indicators of some labels.
pub(super) struct Layout<'a> {
    pub(super) space: Space<'a>,
    /// How many columns of the basis are nuisance.
    nuisance: usize,
    /// The coordinates of each label's indicator in the rest of the basis.
    loadings: Vec<Vec<f64>>,
    /// The label that gave each of those columns.
    pivots: Vec<usize>,
}

/// A column taken apart, in its own units.
pub(super) struct Split {
    /// What the nuisance columns leave.
    pub(super) adjusted: Vec<f64>,
    /// The coordinates of the part of that which the labels explain, and the rest.
    pub(super) effects: Vec<f64>,
    pub(super) residuals: Vec<f64>,
}

/// Refuses a model with too many cells for its rows.
pub(super) fn check_size(rows: usize, cells: usize, others: usize) -> Result<()> {
    if cells <= MOST_CELLS && rows.saturating_mul(cells + others) <= MOST_NUMBERS {
        return Ok(());
    }
    Err(Error::Unsuitable(format!(
        "with strata, covariates or subjects there can be at most {MOST_CELLS} cells, and {MOST_NUMBERS} \
         rows times columns, but there are {cells} cells, {others} other columns and {rows} rows; use \
         fewer groups or, with many states, --effects main"
    )))
}

/// Roughly the seconds that a model takes to fit; none if it is refused.
pub(super) fn seconds(rows: usize, cells: usize, others: usize) -> Option<f64> {
    let products = 0.5 * (cells as f64 + others as f64).powi(2);
    check_size(rows, cells, others).ok()?;
    Some(PRODUCT_SECONDS * rows as f64 * products)
}

impl<'a> Layout<'a> {
    pub(super) fn new(mut space: Space<'a>, labels: &[usize], progress: &Progress) -> Result<Self> {
        let (count, nuisance) = (
            labels.iter().max().map_or(0, |last| last + 1),
            space.basis.len(),
        );
        check_size(labels.len(), count, nuisance)?;
        let (mut loadings, mut pivots) = (Vec::new(), Vec::new());
        for label in 0..count {
            progress.report(label as f64 / count as f64);
            let (is_new, mut coordinates) = space.add_indicator(labels, label);
            pivots.extend(is_new.then_some(label));
            loadings.push(coordinates.split_off(nuisance));
        }
        Ok(Self {
            space,
            nuisance,
            loadings,
            pivots,
        })
    }

    /// The same for any columns in place of indicators.
    pub(super) fn of_columns(
        mut space: Space<'a>,
        columns: impl Iterator<Item = Vec<f64>>,
        progress: &Progress,
    ) -> Self {
        let nuisance = space.basis.len();
        for column in columns {
            progress.report(0.0);
            space.add(&column);
        }
        Self {
            space,
            nuisance,
            loadings: Vec::new(),
            pivots: Vec::new(),
        }
    }

    /// The columns that the labels added.
    pub(super) fn basis(&self) -> &[Vec<f64>] {
        &self.space.basis[self.nuisance..]
    }

    pub(super) fn split(&self, column: &[f64]) -> Split {
        let mut own = self.space.centred(column);
        own.remove(&self.space.basis[..self.nuisance]);
        let adjusted = own.clone().into_values();
        Split {
            adjusted,
            effects: own.remove(self.basis()),
            residuals: own.into_values(),
        }
    }

    /// The weights that turn a column's effects into one label's mean minus another's, if the design
    /// can tell that.
    pub(super) fn contrast(&self, first: usize, second: usize) -> Option<Vec<f64>> {
        let wanted = |label: usize| f64::from(label == first) - f64::from(label == second);
        let mut weights: Vec<f64> = Vec::new();
        for (i, &label) in self.pivots.iter().enumerate() {
            let own = &self.loadings[label];
            weights.push((wanted(label) - dot(&own[..i], &weights)) / own[i]);
        }
        let is_met = |(label, own): (usize, &Vec<f64>)| {
            (dot(own, &weights[..own.len()]) - wanted(label)).abs() < 1e-6
        };
        self.loadings
            .iter()
            .enumerate()
            .all(is_met)
            .then_some(weights)
    }
}
