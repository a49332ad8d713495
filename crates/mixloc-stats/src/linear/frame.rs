//! The data boiled down to a square matrix with the same sums of squares and products.
//!
//! Its columns are the parts of the design and then the responses. Variables are in units of their
//! standard deviations, and covariates are taken about a value of their own, so that neither units
//! nor offsets cost accuracy. Row 0 holds the means, and the others what is left once each stratum
//! is centred.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use mixloc_dist::Progress;
use mixloc_linalg::{Scatter, Summary};

use super::{
    basis::{Column, Triangle, add_multiple, root},
    data::Data,
    levels::{Factor, Levels, places},
    model::{Model, Part, grid_size, span},
};
use crate::{Error, Result};

/// The most columns of a design, and the most responses. The work grows with the cube of their sum.
pub(super) const MOST_COLUMNS: usize = 1000;
/// The check of equal slopes is left out if it would bring the design to more columns than this.
const MOST_CHECKED: usize = 400;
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
    /// `sizes` holds, for each response, the size of the values that it was formed from, if any.
    pub(super) fn new(
        data: &Data,
        levels: &[Levels],
        sizes: &[f64],
        progress: &Progress,
    ) -> Result<Self> {
        let (dim, first) = (data.dim(), data.dim() - data.responses.len());
        let covariates = data.origin.as_ref().ok_or(Error::NoRows)?;
        let keys = || data.cells.keys().map(|key| &key[1..]);
        let factors = Factor::all(data.model.factors(), levels, keys)?;
        let mut frame = Self {
            model: data.model.clone(),
            factors,
            counts: BTreeMap::new(),
            strata: 0,
            total: Summary::new(dim),
            other_slopes: BTreeSet::new(),
            responses: Vec::new(),
            blocks: BTreeMap::new(),
            design: Vec::new(),
            first_response: first,
            origin: covariates.clone(),
            units: Vec::new(),
        };
        frame.lay_out(data)?;
        let cells = frame.gather(data, progress)?;
        frame.choose_units(data)?;
        let (triangle, within) = frame.reduce(&cells, progress);

        let rows = (frame.total.count() as f64).sqrt();
        let steps = cells.means.len() + cells.scatters.len() * dim + frame.width();
        let rounding = 8.0 * f64::EPSILON * (steps as f64).sqrt() * rows;
        let mean = frame.total.mean();
        let noise = |j: usize| {
            let size = j.checked_sub(first).and_then(|j| sizes.get(j));
            2.0 * f64::EPSILON * rows * size.map_or(mean[j], |size| size.max(mean[j].abs())).abs()
                / frame.units[j]
        };
        let blur = |j: usize| {
            let set = j
                .checked_sub(covariates.len())
                .and_then(|j| data.products.get(j));
            let passed: f64 = set.into_iter().flatten().map(|&j| noise(j)).sum();
            RESIDUAL * within[j] + noise(j) + passed + rounding
        };
        let mut design = vec![Column::exact(triangle.column(0)); frame.width()];
        for block in frame.blocks.values().skip(1) {
            for j in block.columns.clone() {
                design[j] = Column {
                    values: triangle.column(j),
                    blur: block.variable.map_or(rounding, blur),
                };
            }
        }
        let response = |(j, name): (usize, &String)| {
            let mut values = triangle.column(design.len() + j - first);
            values[0] += rows * (frame.origin[j] / frame.units[j]);
            Response {
                name: name.clone(),
                unit: frame.units[j],
                column: Column {
                    values,
                    blur: blur(j),
                },
            }
        };
        let responses = (first..).zip(&data.responses).map(response).collect();
        Ok(Self {
            design,
            responses,
            ..frame
        })
    }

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

    /// Gives each part its columns.
    fn lay_out(&mut self, data: &Data) -> Result<()> {
        let effects = &data.model.effects;
        let own = span(effects);
        let with_lower =
            |parts: &BTreeSet<Part>| BTreeSet::from_iter(parts.iter().flat_map(Part::lower));
        let needed = with_lower(&own);
        let width = |parts: &BTreeSet<Part>| {
            parts
                .iter()
                .map(|part| self.df(part))
                .fold(0, usize::saturating_add)
        };
        if width(&needed).max(data.responses.len()) > MOST_COLUMNS {
            return Err(Error::Unsuitable(format!(
                "a model takes at most {MOST_COLUMNS} coefficients and as many responses, but this \
                 one has {} and {}; a factor with many levels is the usual cause, and blocks or \
                 subjects belong in `--strata` or `--subject`",
                width(&needed),
                data.responses.len()
            )));
        }
        let cells = span(
            effects
                .iter()
                .filter(|e| !e.adjusts && e.part.covariates.is_empty()),
        );
        let slopes = own
            .iter()
            .filter(|part| part.factors.is_empty() && part.covariates.len() == 1);
        let crossed = slopes.flat_map(|slope| {
            cells.iter().map(|cell| Part {
                factors: cell.factors.clone(),
                covariates: slope.covariates.clone(),
            })
        });
        let mut others: BTreeSet<Part> = crossed.filter(|part| !own.contains(part)).collect();
        if width(&needed) + width(&others) > MOST_CHECKED {
            others.clear();
        }
        let mut start = 0;
        for part in needed.iter().chain(others.difference(&needed)) {
            let product = data.products.iter().position(|set| *set == part.covariates);
            let product = product.map(|at| data.model.covariates().len() + at);
            let block = Block {
                columns: start..start + self.df(part),
                variable: product.or(part.covariates.first().copied()),
            };
            start = block.columns.end;
            self.blocks.insert(part.clone(), block);
        }
        self.other_slopes = others;
        Ok(())
    }

    /// Goes through the summaries, in an order that does not depend on how the rows came.
    fn gather(&mut self, data: &Data, progress: &Progress) -> Result<Gathered> {
        let placed = |(key, cell): (&Vec<u32>, _)| (key[0], places(&self.factors, &key[1..]), cell);
        let mut cells: Vec<_> = data.cells.iter().map(placed).collect();
        cells.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        let (dim, count) = (data.dim(), cells.len());
        let mut gathered = Gathered::default();
        for (i, (stratum, levels, cell)) in cells.into_iter().enumerate() {
            tick(progress, i, count);
            let summary = cell.summary(dim)?;
            if i == 0 {
                // Products keep their own zero, and responses are taken about a mean.
                self.origin.resize(self.first_response, 0.0);
                self.origin
                    .extend(summary.mean().split_off(self.origin.len()));
            }
            self.total.merge(&summary)?;
            *self.counts.entry(levels.clone()).or_default() += summary.count();
            if summary.count() > 1 {
                let scatter = gathered.scatters.entry(levels.clone());
                scatter
                    .or_insert_with(|| Scatter::new(dim))
                    .add(summary.scatter())?;
            }
            gathered.means.push(Mean {
                stratum,
                levels,
                count: summary.count() as f64,
                values: summary.mean_minus(&self.origin)?,
            });
        }
        self.strata = gathered.strata().count();
        Ok(gathered)
    }

    fn choose_units(&mut self, data: &Data) -> Result<()> {
        let rows = (self.total.count() as f64).sqrt();
        let unit = |(norm, mean): (f64, f64)| {
            let sizes = [norm / rows, mean.abs()];
            sizes
                .into_iter()
                .find(|size| size.is_normal())
                .unwrap_or(1.0)
        };
        let norms = self.total.scatter().norms();
        self.units = norms.into_iter().zip(self.total.mean()).map(unit).collect();
        for (j, set) in (data.model.covariates().len()..).zip(&data.products) {
            self.units[j] = self.unit(set);
            if !self.units[j].is_normal() {
                return Err(Error::Unsuitable(format!(
                    "the product '{}' is beyond the range of numbers; change the units",
                    data.model.product_name(set)
                )));
            }
        }
        Ok(())
    }

    /// The factor of all rows, and each variable's norm within the cells.
    fn reduce(&self, cells: &Gathered, progress: &Progress) -> (Triangle, Vec<f64>) {
        let width = self.width() + self.units.len() - self.first_response;
        let mut triangle = Triangle::new(width);
        let mut within = vec![0.0_f64; self.units.len()];
        for (i, (levels, scatter)) in cells.scatters.iter().enumerate() {
            progress.report(i as f64 / cells.scatters.len() as f64);
            let norms = self.scaled(scatter.norms());
            within
                .iter_mut()
                .zip(&norms)
                .for_each(|(all, own)| *all = all.hypot(*own));
            for line in root(correlations(scatter)) {
                let values: Vec<f64> = line.iter().zip(&norms).map(|(r, norm)| r * norm).collect();
                triangle.add(self.row(levels, 0.0, &values));
            }
        }
        let (mut overall, mut done) = (RunningMean::new(width), 0);
        for stratum in cells.strata() {
            let mut own = RunningMean::new(width);
            for cell in stratum {
                tick(progress, done, cells.means.len());
                done += 1;
                let row = self.row(&cell.levels, 1.0, &self.scaled(cell.values.clone()));
                if let Some(contrast) = own.add(cell.count, &row) {
                    triangle.add(contrast);
                }
            }
            overall.add(own.count, &own.mean);
        }
        // No other row has an intercept, so this one stays as it is.
        triangle.add(
            overall
                .mean
                .iter()
                .map(|x| x * overall.count.sqrt())
                .collect(),
        );
        (triangle, within)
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

/// The mean of one stratum's rows in one cell.
struct Mean {
    stratum: u32,
    levels: Vec<usize>,
    count: f64,
    values: Vec<f64>,
}

#[derive(Default)]
struct Gathered {
    means: Vec<Mean>,
    /// The scatter about those means, pooled over the strata of each cell.
    scatters: BTreeMap<Vec<usize>, Scatter>,
}

impl Gathered {
    fn strata(&self) -> impl Iterator<Item = &[Mean]> {
        self.means.chunk_by(|a, b| a.stratum == b.stratum)
    }
}

/// A weighted mean that gives the orthonormal contrast of each new row against the earlier ones.
pub(super) struct RunningMean {
    count: f64,
    mean: Vec<f64>,
}

impl RunningMean {
    pub(super) fn new(width: usize) -> Self {
        Self {
            count: 0.0,
            mean: vec![0.0; width],
        }
    }

    pub(super) fn add(&mut self, count: f64, row: &[f64]) -> Option<Vec<f64>> {
        let step: Vec<f64> = row
            .iter()
            .zip(&self.mean)
            .map(|(x, mean)| x - mean)
            .collect();
        let share = count / (self.count + count);
        let weight = (self.count * share).sqrt();
        self.count += count;
        add_multiple(&mut self.mean, share, &step);
        (weight > 0.0).then(|| step.iter().map(|x| x * weight).collect())
    }
}

/// The correlations, which are 0 for a column without spread.
fn correlations(scatter: &Scatter) -> Vec<Vec<f64>> {
    let norms = scatter.norms();
    let varying = || (0..norms.len()).filter(|&j| norms[j].is_normal());
    let mut matrix = vec![vec![0.0; norms.len()]; norms.len()];
    for i in varying() {
        // Divided by its own norm, a row stays in range from the diagonal on.
        let row = scatter.divided_by(norms[i]).swap_remove(i);
        for j in varying().filter(|&j| j >= i) {
            matrix[i][j] = row[j] / norms[j];
            matrix[j][i] = matrix[i][j];
        }
    }
    matrix
}

/// Reports progress at every so many small steps.
pub(super) fn tick(progress: &Progress, done: usize, all: usize) {
    if done % 32 == 31 {
        progress.report(done as f64 / all as f64);
    }
}
