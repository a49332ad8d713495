//! The data boiled down to a square matrix with the same sums of squares and products.
//!
//! Its columns are the parts of the design and then the responses. Variables are in units of their
//! standard deviations, and covariates are taken about a value of their own, so that neither units
//! nor offsets cost accuracy. Row 0 holds the means, and the others what is left once each stratum
//! is centred.

mod reduction;

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use mixloc_linalg::Summary;

pub(super) use self::reduction::{RunningMean, tick};
use super::{
    basis::Column,
    levels::{Factor, places},
    model::{Model, Part, grid_size},
};
use crate::Result;

/// The most columns of a design, and the most responses. The work grows with the cube of their sum.
pub(super) const MOST_COLUMNS: usize = 1000;
/// A residual below this share of a spread is taken as zero, as in [`mixloc_linalg::Cholesky`].
pub(super) const RESIDUAL: f64 = 3e-6;

/// A response, or a linear combination of responses.
#[derive(Debug, Clone)]
pub(super) struct Response {
    pub(super) name: String,
    /// What 1 in the column stands for.
    pub(super) unit: f64,
    pub(super) column: Column,
}

impl Response {
    /// The sum of some responses, each times its weight.
    pub(super) fn sum(name: &str, parts: &[(&Self, f64)]) -> Self {
        let unit = parts.iter().map(|(part, _)| part.unit).fold(0.0, f64::max);
        let scaled = parts
            .iter()
            .map(|(part, w)| (&part.column, w * (part.unit / unit)));
        Self {
            name: name.to_owned(),
            unit,
            column: Column::sum(scaled),
        }
    }
}

/// The columns of a part of the design.
struct Block {
    columns: Range<usize>,
    /// The variable that multiplies the factors' columns, if there is one.
    variable: Option<usize>,
}

pub(super) struct Frame {
    pub(super) model: Model,
    pub(super) factors: Vec<Factor>,
    /// The number of rows in each cell that has any.
    pub(super) counts: BTreeMap<Vec<usize>, u64>,
    pub(super) strata: usize,
    /// The summary of all rows.
    pub(super) total: Summary,
    /// The parts that would let the covariates' slopes differ between cells.
    pub(super) other_slopes: BTreeSet<Part>,
    pub(super) responses: Vec<Response>,
    blocks: BTreeMap<Part, Block>,
    design: Vec<Column>,
    /// The place of the first response among the variables.
    pub(super) first_response: usize,
    /// For each variable, the value that it is taken about, and its unit.
    origin: Vec<f64>,
    units: Vec<f64>,
}

impl Frame {
    /// The number of levels of each of some factors.
    pub(super) fn sizes(&self, factors: &[usize]) -> Vec<usize> {
        factors
            .iter()
            .map(|&f| self.factors[f].labels.len())
            .collect()
    }

    /// The number of columns of a part.
    pub(super) fn df(&self, part: &Part) -> usize {
        grid_size(&Vec::from_iter(
            self.sizes(&part.factors).iter().map(|size| size - 1),
        ))
    }

    /// The columns of a model, each as its part and the weights of the frame's columns in it.
    ///
    /// A covariate's distance from zero shows only where the model lacks a part to absorb it.
    pub(super) fn recipes<'p>(&self, parts: &'p BTreeSet<Part>) -> Vec<(&'p Part, Recipe)> {
        let mut recipes = Vec::new();
        for part in parts {
            let is_absorbed = |lower: &Part| lower.lower().all(|below| parts.contains(&below));
            let weigh = |lower: Part| {
                let left = part
                    .covariates
                    .iter()
                    .filter(|j| !lower.covariates.contains(j));
                let weight: f64 = left.map(|&j| self.origin[j] / self.units[j]).product();
                (self.blocks[&lower].columns.start, weight)
            };
            let needed = part
                .lower()
                .filter(|lower| lower == part || !is_absorbed(lower));
            let starts: Vec<_> = needed.map(weigh).collect();
            let shifted = |by| starts.iter().map(|&(j, weight)| (j + by, weight)).collect();
            recipes.extend((0..self.df(part)).map(|by| (part, shifted(by))));
        }
        recipes
    }

    pub(super) fn column(&self, recipe: &Recipe) -> Column {
        Column::sum(recipe.iter().map(|&(j, weight)| (&self.design[j], weight)))
    }

    /// The design's row for the adjusted mean at some levels of some factors or, given covariates,
    /// for the slope of their product per unit of it.
    pub(super) fn margin(&self, term: &Part, levels: &[usize]) -> Result<Vec<f64>> {
        let mut cell = vec![0; self.factors.len()];
        term.factors
            .iter()
            .zip(levels)
            .for_each(|(&f, &level)| cell[f] = level);
        let mean = self.scaled(self.total.mean_minus(&self.origin)?);
        Ok(self.design_row(&cell, |part, _| {
            let is_in = part.factors.iter().all(|f| term.factors.contains(f))
                && term.covariates.iter().all(|j| part.covariates.contains(j));
            let others = part
                .covariates
                .iter()
                .filter(|j| !term.covariates.contains(j));
            if is_in {
                others.map(|&j| mean[j]).product()
            } else {
                0.0
            }
        }))
    }

    /// The unit of a product of covariates.
    pub(super) fn unit(&self, covariates: &[usize]) -> f64 {
        covariates.iter().map(|&j| self.units[j]).product()
    }

    /// One of the data's rows in the frame's columns, with the responses taken about
    /// [`origin_of`](Self::origin_of).
    pub(super) fn row_of(&self, codes: &[u32], values: &[f64]) -> Vec<f64> {
        let about = values
            .iter()
            .zip(&self.origin)
            .map(|(x, origin)| x - origin);
        self.row(
            &places(&self.factors, codes),
            1.0,
            &self.scaled(about.collect()),
        )
    }

    /// The value that a response is taken about in a row, in its unit.
    pub(super) fn origin_of(&self, response: usize) -> f64 {
        let j = self.first_response + response;
        self.origin[j] / self.units[j]
    }

    /// The number of columns of the design.
    pub(super) fn width(&self) -> usize {
        self.blocks.values().map(|block| block.columns.len()).sum()
    }

    fn scaled(&self, mut values: Vec<f64>) -> Vec<f64> {
        values
            .iter_mut()
            .zip(&self.units)
            .for_each(|(x, unit)| *x /= unit);
        values
    }

    /// A row of the frame. `constant` is 1 for a mean, and 0 for a deviation within a cell.
    fn row(&self, cell: &[usize], constant: f64, values: &[f64]) -> Vec<f64> {
        let mut row = self.design_row(cell, |_, variable| variable.map_or(constant, |j| values[j]));
        row.extend_from_slice(&values[self.first_response..]);
        row
    }

    /// The sum-to-zero codes of a cell, those of each part times its `value`.
    fn design_row(&self, cell: &[usize], value: impl Fn(&Part, Option<usize>) -> f64) -> Vec<f64> {
        let mut row = vec![0.0; self.width()];
        for (part, block) in &self.blocks {
            let value = value(part, block.variable);
            if value != 0.0 && !block.columns.is_empty() {
                self.code(&part.factors, cell, value, &mut row[block.columns.clone()]);
            }
        }
        row
    }

    /// Each level but the last has a column of its own, and the last is -1 in all.
    fn code(&self, factors: &[usize], cell: &[usize], value: f64, columns: &mut [f64]) {
        let Some((&factor, others)) = factors.split_first() else {
            columns[0] = value;
            return;
        };
        let last = self.factors[factor].labels.len() - 1;
        for (level, run) in columns.chunks_mut(columns.len() / last).enumerate() {
            if cell[factor] == level {
                self.code(others, cell, value, run);
            } else if cell[factor] == last {
                self.code(others, cell, -value, run);
            }
        }
    }
}

/// Columns of the frame, each with its weight.
pub(super) type Recipe = Vec<(usize, f64)>;
