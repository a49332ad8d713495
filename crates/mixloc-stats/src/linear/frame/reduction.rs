//! Making the frame from the summaries of the cells.

use std::collections::{BTreeMap, BTreeSet};

use mixloc_dist::Progress;
use mixloc_linalg::{Scatter, Summary};

use super::{Block, Frame, MOST_COLUMNS, RESIDUAL, Response};
use crate::{
    Error, Result,
    linear::{
        basis::{Column, Triangle, add_multiple, root},
        data::Data,
        levels::{Factor, Levels, places},
        model::{Part, span},
    },
};

/// The check of equal slopes is left out if it would bring the design to more columns than this.
const MOST_CHECKED: usize = 400;

impl Frame {
    /// `sizes` holds, for each response, the size of the values that it was formed from, if any.
    pub(in crate::linear) fn new(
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
}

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
pub(in crate::linear) struct RunningMean {
    count: f64,
    mean: Vec<f64>,
}

impl RunningMean {
    pub(in crate::linear) fn new(width: usize) -> Self {
        Self {
            count: 0.0,
            mean: vec![0.0; width],
        }
    }

    pub(in crate::linear) fn add(&mut self, count: f64, row: &[f64]) -> Option<Vec<f64>> {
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
pub(in crate::linear) fn tick(progress: &Progress, done: usize, all: usize) {
    if done % 32 == 31 {
        progress.report(done as f64 / all as f64);
    }
}
