//! Which counts and which frequencies one value of the table factor needs.
//!
//! The table factor is the coefficient, at the row totals, of a product of one polynomial per
//! column. It is read off from their Fourier transforms, with one axis per free row. Three cuts,
//! each with an error near `exp(−depth)`, keep this small: a window on each cell, a period on each
//! axis, and, where cells are large and hence smooth, a band of frequencies and a stride on counts.

use std::{
    f64::consts::{PI, TAU},
    ops::RangeInclusive,
};

use crate::{
    numeric::stirling::deviance,
    sum::{
        cells::{cell::Cell, fit::Cells, scaling::Class},
        problem::Problem,
    },
};

/// The frequencies `2π k / period` of one free row, for `count` values of `k` from `lowest` on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Axis {
    pub(super) period: u64,
    pub(super) lowest: i64,
    pub(super) count: usize,
}

/// The counts at which one cell is evaluated.
#[derive(Debug, Clone, Copy)]
pub(super) struct Run {
    pub(super) first: u64,
    pub(super) stride: u64,
    pub(super) len: usize,
}

impl Run {
    fn over(window: RangeInclusive<u64>, stride: u64) -> Self {
        let len = window
            .end()
            .checked_sub(*window.start())
            .map_or(0, |span| span / stride + 1);
        Self {
            first: *window.start(),
            stride,
            len: len as usize,
        }
    }

    pub(super) fn counts(self) -> impl Iterator<Item = u64> {
        (0..self.len as u64).map(move |k| self.first + k * self.stride)
    }
}

/// The runs of one class of columns: one per row, the dependent last row included.
pub(super) struct Column {
    pub(super) class: Class,
    pub(super) runs: Vec<Run>,
}

pub(super) struct Grid {
    pub(super) axes: Vec<Axis>,
    pub(super) columns: Vec<Column>,
    /// The most empty cells that are kept track of.
    pub(super) most_empty: usize,
    dim: f64,
}

/// A cell's window, and the highest frequency in its weights: infinite if it can be empty.
struct Extent {
    window: RangeInclusive<u64>,
    band: f64,
}

impl Extent {
    fn of(cell: &Cell, stiffness: f64, t: f64, depth: f64) -> Self {
        let window = cell.window(depth);
        let (first, last) = (*window.start() as f64, *window.end() as f64);
        // The phase turns fastest, and the modulus is most curved, at the edges of the window.
        let turn = 2.0
            * t
            * (cell.expected / first)
                .ln()
                .abs()
                .max((last / cell.expected).ln().abs());
        let smooth = first >= 4.0 && !cell.is_cut_off(&window);
        let band = if smooth {
            turn.hypot((2.0 * depth * stiffness / first).sqrt())
        } else {
            f64::INFINITY
        };
        Self { window, band }
    }
}

impl Grid {
    /// The grid for the argument `s + i t`, where `s` is the tilt of `cells`.
    pub(super) fn new(
        problem: &Problem,
        cells: &Cells,
        t: f64,
        depth: f64,
        most_empty: usize,
    ) -> Self {
        let (stiffness, free) = (cells.tilt.stiffness(), problem.free_rows());
        let cell_depth = cell_depth(problem, depth);
        let extents = |class: &Class| -> Vec<Extent> {
            let extent = |row| Extent::of(cells.at(row, class.first), stiffness, t, cell_depth);
            (0..problem.rows.len()).map(extent).collect()
        };
        let extents: Vec<_> = cells.columns.iter().map(extents).collect();
        // A move along an axis changes its own cell and the last row's.
        let band = |column: &[Extent], row: usize| {
            column[row]
                .band
                .hypot(column.get(free).map_or(0.0, |e| e.band))
        };
        let shared_band = |row: usize| {
            let each = cells
                .columns
                .iter()
                .zip(&extents)
                .map(|(class, column)| (class, band(column, row)));
            let smooth = each.filter(|(_, band)| *band < TAU);
            smooth
                .map(|(class, band)| class.count as f64 / (band * band))
                .sum::<f64>()
                .powf(-0.5)
        };
        let bands: Vec<f64> = (0..free).map(shared_band).collect();
        let axis = |row: usize| {
            let least = row_period(problem, cells, row, depth);
            let fast =
                [1, 3, 5, 9, 15, 27].map(|odd| odd * least.div_ceil(odd).next_power_of_two());
            Axis::new(fast.into_iter().min().unwrap_or(least), bands[row])
        };
        let column = |(&class, extents): (&Class, &Vec<Extent>)| {
            let stride = |row: usize| ((TAU / (band(extents, row) + bands[row])) as u64).max(1);
            let total = problem.columns.as_ref().map(|totals| totals[class.first]);
            Column::new(class, total, extents, (0..free).map(stride).collect())
        };
        let columns = cells.columns.iter().zip(&extents).map(column).collect();
        Self {
            axes: (0..free).map(axis).collect(),
            columns,
            most_empty,
            dim: problem.dim as f64,
        }
    }

    pub(super) fn points(&self) -> f64 {
        self.axes.iter().map(|axis| axis.count as f64).product()
    }

    /// The number of values, from 0 on, that a column's count of empty cells can take.
    pub(super) fn layers(&self, column: &Column) -> usize {
        let can_be_empty = column.runs.iter().filter(|run| run.first == 0).count();
        1 + can_be_empty.min(self.axes.len()).min(self.most_empty)
    }

    /// The price of the evaluation in seconds, with two such running side by side.
    pub(super) fn seconds(&self) -> f64 {
        let wilks_factors = 400.0 * self.dim * (self.most_empty + 10) as f64;
        let phases: f64 = self.axes.iter().map(|axis| 50.0 * axis.count as f64).sum();
        let (mut nanoseconds, mut planes) = (2e4 + wilks_factors + phases, 1);
        for column in &self.columns {
            let layers = self.layers(column);
            let mut size = self.kernel_size(column);
            nanoseconds +=
                60.0 * column.runs.iter().map(|run| run.len as f64).sum::<f64>() + 2.0 * size;
            for (axis, run) in self.axes.iter().zip(&column.runs).rev() {
                let lines = size / run.len.max(1) as f64;
                size = lines * axis.count as f64;
                let (fourier, matrix) = (axis.fourier_cost(*run), axis.matrix_cost(*run));
                nanoseconds += layers as f64 * (lines * fourier.min(matrix) + 3.0 * size);
                nanoseconds += if matrix < fourier {
                    10.0 * matrix
                } else {
                    30.0 * axis.period as f64
                };
            }
            for _ in 0..column.class.count {
                nanoseconds += 1.5 * self.points() * (planes * layers) as f64;
                planes = (planes + layers - 1).min(self.most_empty + 1);
            }
        }
        0.5e-9 * nanoseconds
    }

    pub(super) fn bytes(&self) -> f64 {
        let column = |column: &Column| {
            let widest = self
                .axes
                .iter()
                .zip(&column.runs)
                .map(|(a, run)| a.count.max(run.len) as f64);
            let runs: f64 = column.runs.iter().map(|run| run.len as f64).sum();
            (self.layers(column) + 1) as f64 * widest.product::<f64>() + runs
        };
        let largest = self.columns.iter().map(column).fold(0.0, f64::max);
        16.0 * (largest + (self.most_empty + 2) as f64 * self.points())
    }

    fn kernel_size(&self, column: &Column) -> f64 {
        column.runs[..self.axes.len()]
            .iter()
            .map(|run| run.len as f64)
            .product()
    }
}

impl Column {
    fn new(class: Class, total: Option<u64>, extents: &[Extent], strides: Vec<u64>) -> Self {
        let Some(total) = total else {
            return Self {
                class,
                runs: vec![Run::over(extents[0].window.clone(), strides[0])],
            };
        };
        // Strides that are multiples of the least keep the last row's count on a lattice too.
        let unit = strides.iter().copied().min().unwrap_or(1);
        let lows: u64 = extents.iter().map(|extent| extent.window.start()).sum();
        let highs: u64 = extents.iter().map(|extent| extent.window.end()).sum();
        let reachable = |extent: &Extent| {
            let (&low, &high) = (extent.window.start(), extent.window.end());
            low.max(total.saturating_sub(highs - high))..=high.min(total.saturating_sub(lows - low))
        };
        let run =
            |(extent, stride): (&Extent, u64)| Run::over(reachable(extent), stride / unit * unit);
        let mut runs: Vec<Run> = extents.iter().zip(strides).map(run).collect();
        let largest = total.saturating_sub(runs.iter().map(|run| run.first).sum());
        let (low, high) = reachable(&extents[runs.len()]).into_inner();
        runs.push(Run::over(
            low + largest.saturating_sub(low) % unit..=high,
            unit,
        ));
        Self { class, runs }
    }
}

impl Axis {
    fn new(period: u64, band: f64) -> Self {
        let highest = (band * period as f64 / TAU).ceil();
        if band < PI && 2.0 * highest + 1.0 < period as f64 {
            Self {
                period,
                lowest: -(highest as i64),
                count: 2 * highest as usize + 1,
            }
        } else {
            Self {
                period,
                lowest: 0,
                count: period as usize,
            }
        }
    }

    /// Nanoseconds per line by a fast Fourier transform, which needs every count.
    pub(super) fn fourier_cost(self, run: Run) -> f64 {
        let length = self.period as f64;
        if run.stride == 1 {
            0.4 * length * (length.log2() + 2.0)
        } else {
            f64::INFINITY
        }
    }

    /// Nanoseconds per line by a product with the matrix of the frequencies that are kept.
    pub(super) fn matrix_cost(self, run: Run) -> f64 {
        0.6 * run.len as f64 * self.count as f64
    }
}

/// The depth of each cell's window, so that all of them together lose about `exp(−depth)`.
pub(super) fn cell_depth(problem: &Problem, depth: f64) -> f64 {
    depth + 0.5 * (problem.cells() as f64).ln() + 1.0
}

/// The fewest subjects whose move between this row and the last, either way, is impossible or has
/// a tilted probability below `exp(−depth)`.
pub(super) fn row_period(problem: &Problem, cells: &Cells, row: usize, depth: f64) -> u64 {
    // Small cells cannot be held as tightly as a stiffness above 1 says.
    let stiffness = cells.tilt.stiffness();
    let firmness = stiffness
        .min(cells.regularity(row))
        .min(cells.regularity(problem.rows.len() - 1));
    let needed = (depth + 1.0) / firmness.max(stiffness.min(1.0));
    let own = problem.rows[row] as f64;
    let last = problem
        .columns
        .as_ref()
        .and(problem.rows.last())
        .map(|&total| total as f64);
    let cost = |total: f64, by: f64| {
        if total + by < 0.0 {
            f64::INFINITY
        } else {
            deviance(total + by, total)
        }
    };
    let moved = |by: f64| cost(own, by) + last.map_or(0.0, |last| cost(last, -by));
    least_period(|length| moved(length as f64).min(moved(-(length as f64))) >= needed)
}

/// The least length that is long enough.
pub(super) fn least_period(is_enough: impl Fn(u64) -> bool) -> u64 {
    let (mut short, mut long) = (0, 1_u64);
    let enough = |length: u64| is_enough(length) || length >> 50 > 0;
    while !enough(long) {
        (short, long) = (long, 2 * long);
    }
    while long - short > 1 {
        let middle = short.midpoint(long);
        *(if enough(middle) {
            &mut long
        } else {
            &mut short
        }) = middle;
    }
    long
}
