//! One circle of frequencies that serves every row and column of a table.

use std::{f64::consts::TAU, ops::RangeInclusive, sync::OnceLock};

use num_complex::Complex64;

use super::grid::{cell_depth, least_period, row_period};
use crate::{
    numeric::stirling::deviance,
    sum::{cells::fit::Cells, problem::Problem},
};

/// The numbers of frequencies to choose from: quick to transform, and rich in divisors.
const LENGTHS: [usize; 32] = [
    12, 16, 24, 32, 36, 40, 48, 54, 60, 64, 72, 80, 96, 108, 120, 128, 144, 160, 180, 192, 216,
    240, 288, 320, 360, 384, 480, 576, 720, 960, 1440, 2880,
];
/// The most frequencies over all distinct cells, which keeps the plans of a line in little memory.
const MOST_VALUES: usize = 60_000;

/// The frequencies `2π j / length`. A row or column takes every so many of them.
pub(super) struct Lattice {
    pub(super) length: usize,
    /// The step of each free row.
    pub(super) rows: Vec<usize>,
    /// The step of each class of columns.
    pub(super) columns: Vec<usize>,
    /// By class of columns, then by row.
    pub(super) windows: Vec<Vec<RangeInclusive<u64>>>,
}

impl Lattice {
    /// The cheapest lattice with aliases below `exp(−depth)`, if the table is of a size for one.
    pub(super) fn new(problem: &Problem, cells: &Cells, depth: f64) -> Option<Self> {
        let (totals, height) = (problem.columns.as_ref()?, problem.rows.len());
        let most = MOST_VALUES / (height * cells.columns.len());
        let of_row = |row| row_period(problem, cells, row, depth) as usize;
        let rows: Vec<usize> = (0..height - 1).map(of_row).collect();
        if rows.iter().any(|&period| period > most) {
            return None;
        }
        let needed = (depth + (totals.len() as f64).ln()) / cells.tilt.stiffness().min(1.0);
        let gain = |total: u64, by: u64| deviance((total + by) as f64, total as f64);
        let of_rows = problem
            .rows
            .iter()
            .zip(&rows)
            .map(|(&total, &by)| gain(total, by as u64));
        let (of_rows, widest) = (
            of_rows.fold(f64::INFINITY, f64::min),
            totals[totals.len() - 1],
        );
        // The subjects that a column gains are lost by another, or else some row gains them too.
        let elsewhere = |by: u64| {
            let by_row = of_rows.min(gain(problem.rows[height - 1], by)) - gain(problem.total, by);
            let by_column = widest
                .checked_sub(by)
                .map(|rest| deviance(rest as f64, widest as f64));
            by_row.max(0.0).min(by_column.unwrap_or(f64::INFINITY))
        };
        let (mut windows, mut columns) = (Vec::new(), Vec::new());
        for class in &cells.columns {
            let window = |row| {
                cells
                    .at(row, class.first)
                    .window(cell_depth(problem, depth))
            };
            let own: Vec<_> = (0..height).map(window).collect();
            // Independent cells overshoot their column's total more easily than they fall short.
            let total = totals[class.first];
            let unlikely = least_period(|by| gain(total, by) + elsewhere(by) >= needed);
            let highest: u64 = own.iter().map(RangeInclusive::end).sum();
            let impossible = 1 + total.max(highest.saturating_sub(total));
            columns.push(unlikely.min(impossible) as usize);
            windows.push(own);
        }
        let longest = rows.iter().chain(&columns).copied().max()?;
        let step = |length: usize, period: usize| {
            let mut steps = (1..=length / period).rev();
            steps.find(|step| length.is_multiple_of(*step)).unwrap_or(1)
        };
        let cost = |&length: &usize| {
            let points = |&period: &usize| (length / step(length, period)) as f64;
            // Only about a fifth of each row's frequencies will matter.
            let grid: f64 = rows.iter().map(|period| 0.2 * points(period)).product();
            let transforms = 40.0 * (length * height * columns.len()) as f64;
            (grid * columns.iter().map(points).sum::<f64>() + transforms) as u64
        };
        let fitting = LENGTHS.into_iter().filter(|n| (longest..=most).contains(n));
        let length = fitting.take(10).min_by_key(cost)?;
        let steps = |periods: &[usize]| periods.iter().map(|&p| step(length, p)).collect();
        Some(Self {
            length,
            rows: steps(&rows),
            columns: steps(&columns),
            windows,
        })
    }

    /// `exp(2πi j / length)` for each frequency.
    pub(super) fn roots(&self) -> &'static [Complex64] {
        static ROOTS: [OnceLock<Vec<Complex64>>; LENGTHS.len()] =
            [const { OnceLock::new() }; LENGTHS.len()];
        let root = |j| Complex64::cis(TAU * j as f64 / self.length as f64);
        ROOTS[LENGTHS.partition_point(|&length| length < self.length)]
            .get_or_init(|| (0..self.length).map(root).collect())
    }

    /// The price of finding the cells' spectra and the frequencies that matter, as for a grid.
    pub(super) fn seconds(&self) -> f64 {
        let points = |step: &usize| (self.length / step) as f64;
        let counts = self
            .windows
            .iter()
            .flatten()
            .map(|w| w.end() + 1 - w.start());
        let cells = (self.columns.len() * (self.rows.len() + 1)) as f64;
        let trial = 5.0_f64.powi(self.rows.len() as i32 - 1);
        let bands = 0.2 * self.rows.iter().map(points).sum::<f64>() + trial;
        let nanoseconds = 1e4
            + 45.0 * counts.sum::<u64>() as f64
            + 25.0 * cells * self.length as f64
            + bands * self.columns.iter().map(points).sum::<f64>();
        0.5e-9 * nanoseconds
    }
}
