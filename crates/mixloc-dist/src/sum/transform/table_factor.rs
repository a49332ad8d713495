//! The table's part of the moment generating function.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{
    fourier::{AxisMap, root_of_unity},
    grid::{Column, Grid, Run},
    weights::Weights,
};
use crate::sum::{cells::fit::Cells, problem::Problem};

/// A polynomial in the number of empty cells whose coefficients are arrays; an empty one is 0.
type Layers = Vec<Vec<Complex64>>;

/// `E[exp((s + i t) G² + ln_empty × e); e cells are empty]` for each `e`, over `exp(ln_unit)`.
pub(super) fn table_factor(
    problem: &Problem,
    weights: &Weights,
    grid: &Grid,
    t: f64,
) -> Vec<Complex64> {
    // Starting from the phases of the row totals makes the plain mean over the grid their coefficient.
    let mut phases = vec![Complex64::ONE];
    for (axis, &total) in grid.axes.iter().zip(&problem.rows) {
        let phase = |k| {
            root_of_unity(axis.lowest + k as i64, total, axis.period).conj() / axis.period as f64
        };
        let along: Vec<Complex64> = (0..axis.count).map(phase).collect();
        phases = phases
            .iter()
            .flat_map(|before| along.iter().map(move |phase| before * phase))
            .collect();
    }
    let mut product = vec![phases];
    for (class, column) in grid.columns.iter().enumerate() {
        let mut layers =
            Kernel::new(problem, weights, class, column, t).layers(grid.layers(column));
        for (&axis, &run) in grid.axes.iter().zip(&column.runs).rev() {
            let map = AxisMap::new(axis, run);
            for layer in layers.iter_mut().filter(|layer| !layer.is_empty()) {
                *layer = map.apply(layer);
            }
        }
        for _ in 0..column.class.count {
            multiply(&mut product, &layers, grid.most_empty);
        }
    }
    product.iter().map(|layer| layer.iter().sum()).collect()
}

/// The log of the unit of [`table_factor`], which keeps its values near 1.
pub(super) fn ln_unit(problem: &Problem, cells: &Cells) -> f64 {
    let totals: f64 = cells
        .distinct()
        .map(|(cell, copies)| copies as f64 * cell.ln_total)
        .sum();
    let boosts = cells
        .columns
        .iter()
        .map(|class| class.count as f64 * boost(problem, cells, class.first).ln());
    problem.ln_constant() + totals - boosts.sum::<f64>()
}

/// Roughly the table factor at `t = 0`, in its unit: the normal density of the row totals.
pub(super) fn rough_size(problem: &Problem, cells: &Cells) -> f64 {
    let variances =
        (0..problem.rows.len()).map(|row| problem.rows[row] as f64 / cells.regularity(row));
    let density = |variance: f64| (1.0 + TAU * variance).sqrt().recip();
    variances.clone().map(density).product::<f64>() / density(variances.sum())
}

/// Roughly 1 over the chance that independent cells add up to their column's total.
pub(super) fn boost(problem: &Problem, cells: &Cells, column: usize) -> f64 {
    let variance: f64 = (0..problem.rows.len())
        .map(|row| cells.at(row, column).variance)
        .sum();
    if problem.columns.is_some() {
        (1.0 + TAU * variance).sqrt()
    } else {
        1.0
    }
}

/// Multiplies `product` by `factor`, point by point, dropping the layers above `highest`.
fn multiply(product: &mut Layers, factor: &Layers, highest: usize) {
    product.resize(
        (product.len() + factor.len() - 1).min(highest + 1),
        Vec::new(),
    );
    for degree in (0..product.len()).rev() {
        let (lower, own) = product.split_at_mut(degree);
        let own = &mut own[0];
        own.truncate(factor[0].len());
        own.iter_mut()
            .zip(&factor[0])
            .for_each(|(value, by)| *value *= by);
        for (layer, by) in lower.iter().rev().zip(&factor[1..]) {
            own.resize(own.len().max(layer.len().min(by.len())), Complex64::ZERO);
            own.iter_mut()
                .zip(layer.iter().zip(by))
                .for_each(|(value, (a, b))| *value += a * b);
        }
    }
}

/// The weights of the ways to fill one column, over the counts of its free rows.
struct Kernel<'a> {
    runs: &'a [Run],
    /// For each row, the weight at each count of its run.
    weights: Vec<Vec<Complex64>>,
    total: Option<u64>,
    free: usize,
    scale: f64,
}

impl<'a> Kernel<'a> {
    fn new(problem: &Problem, weights: &Weights, class: usize, column: &'a Column, t: f64) -> Self {
        let (index, free) = (column.class.first, problem.free_rows());
        let of_row =
            |(row, run): (usize, &Run)| run.counts().map(weights.of(row, class, t)).collect();
        let strides: f64 = column.runs[..free]
            .iter()
            .map(|run| run.stride as f64)
            .product();
        Self {
            runs: &column.runs,
            weights: column.runs.iter().enumerate().map(of_row).collect(),
            total: problem.columns.as_ref().map(|totals| totals[index]),
            free,
            scale: strides * boost(problem, &weights.cells, index),
        }
    }

    fn layers(&self, count: usize) -> Layers {
        let mut layers = vec![Vec::new(); count];
        let start = Partial {
            weight: self.scale.into(),
            index: 0,
            used: 0,
            empty: 0,
        };
        self.fill(0, start, &mut layers);
        layers
    }

    fn fill(&self, row: usize, before: Partial, layers: &mut Layers) {
        let run = self.runs[row];
        for (k, (n, weight)) in run.counts().zip(&self.weights[row]).enumerate() {
            let partial = Partial {
                weight: before.weight * weight,
                index: before.index * run.len + k,
                used: before.used + n,
                empty: before.empty + usize::from(n == 0),
            };
            if self
                .total
                .is_some_and(|total| partial.used + self.runs[self.free].first > total)
            {
                break;
            }
            if row + 1 < self.free {
                self.fill(row + 1, partial, layers)
            } else {
                self.store(partial, layers)
            }
        }
    }

    #[inline]
    fn store(&self, mut full: Partial, layers: &mut Layers) {
        if let Some(total) = self.total {
            let (n, run) = (total - full.used, self.runs[self.free]);
            let place = if run.stride == 1 {
                n - run.first
            } else {
                (n - run.first) / run.stride
            };
            let Some(weight) = self.weights[self.free].get(place as usize) else {
                return;
            };
            full.weight *= weight;
            full.empty += usize::from(n == 0);
        }
        if let Some(layer) = layers.get_mut(full.empty) {
            if layer.is_empty() {
                layer.resize(
                    self.runs[..self.free].iter().map(|run| run.len).product(),
                    Complex64::ZERO,
                );
            }
            layer[full.index] = full.weight;
        }
    }
}

/// A column filled down to some row.
#[derive(Clone, Copy)]
struct Partial {
    weight: Complex64,
    index: usize,
    used: u64,
    empty: usize,
}
