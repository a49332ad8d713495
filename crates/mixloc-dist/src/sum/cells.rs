//! A tilted table, modelled as independent cells.
//!
//! Independent Poisson cells, given their margins, are the null law of a table. Weighting each by
//! `exp(s G²)` and by a factor for being empty tilts that law. Factors `exp(slope × count)` for the
//! rows and columns cancel given the margins; they are fitted so that the tilted cells have those
//! margins as their means. The transform and the sampler both work from this model.

use std::ops::RangeInclusive;

use super::problem::Problem;
use crate::numeric::stirling::{deviance, factorial_rest};

/// The weight `exp(s G² + ln_empty × empty cells)` on tables.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tilt {
    pub(super) s: f64,
    pub(super) ln_empty: f64,
}

impl Tilt {
    /// The power on the Poisson deviance that remains. It divides a large cell's variance.
    pub(super) fn stiffness(self) -> f64 {
        1.0 - 2.0 * self.s
    }
}

/// The tilted law of one cell.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cell {
    pub(super) expected: f64,
    pub(super) slope: f64,
    tilt: Tilt,
    least: u64,
    most: u64,
    /// The log of the sum of the weights. It and the moments are rough for a wide cell.
    pub(super) ln_total: f64,
    pub(super) mean: f64,
    pub(super) variance: f64,
}

impl Cell {
    pub(super) fn ln_weight(&self, n: u64) -> f64 {
        self.concave_part(n)
            - if n == 0 {
                -self.tilt.ln_empty
            } else {
                factorial_rest(n)
            }
    }

    pub(super) fn empty_probability(&self) -> f64 {
        if self.least > 0 {
            0.0
        } else {
            (self.ln_weight(0) - self.ln_total).exp().min(1.0)
        }
    }

    fn concave_part(&self, n: u64) -> f64 {
        let n = n as f64;
        self.slope * (n - self.expected) - self.tilt.stiffness() * deviance(n, self.expected)
    }

    /// The counts whose weight is within about `exp(−depth)` of the largest.
    pub(super) fn window(&self, depth: f64) -> RangeInclusive<u64> {
        let peak = (self.expected * (self.slope / self.tilt.stiffness()).exp()).round() as u64;
        let peak = peak.clamp(1, self.most);
        let level = self.concave_part(peak) - depth;
        let edge = |mut outside: u64| {
            let mut inside = peak;
            if self.concave_part(outside) >= level {
                return outside;
            }
            while inside.abs_diff(outside) > 1 {
                let middle = inside.midpoint(outside);
                *(if self.concave_part(middle) >= level {
                    &mut inside
                } else {
                    &mut outside
                }) = middle;
            }
            inside
        };
        let favours_empty = self.least == 0 && self.ln_weight(0) >= level;
        (if favours_empty { 0 } else { edge(self.least) })..=edge(self.most)
    }

    /// Whether a margin, rather than the fall of the weights, ends `window`.
    pub(super) fn is_cut_off(&self, window: &RangeInclusive<u64>) -> bool {
        *window.end() == self.most
    }

    fn measure(&mut self) {
        let (mut n, last) = self.window(14.0).into_inner();
        let (stride, origin) = ((last - n) / 48, n);
        let mut blocks = Vec::with_capacity(96);
        while n <= last {
            // The weights change fastest near 0, so the blocks shrink there.
            let size = stride.min(n / 2).min(last + 1 - n).max(1);
            blocks.push((
                (n + size / 2 - origin) as f64,
                size as f64,
                self.ln_weight(n + size / 2),
            ));
            n += size;
        }
        let top = blocks
            .iter()
            .map(|block| block.2)
            .fold(f64::NEG_INFINITY, f64::max);
        let mut sums = [0.0; 3];
        for (offset, size, ln_weight) in blocks {
            let weight = size * (ln_weight - top).exp();
            sums = [
                sums[0] + weight,
                sums[1] + weight * offset,
                sums[2] + weight * offset * offset,
            ];
        }
        let offset = sums[1] / sums[0];
        self.ln_total = top + sums[0].ln();
        self.mean = origin as f64 + offset;
        self.variance = (sums[2] / sums[0] - offset * offset).max(0.0);
    }
}

/// Neighbouring rows or columns with one total, which share their cells' laws.
#[derive(Debug, Clone, Copy)]
pub(super) struct Class {
    pub(super) first: usize,
    pub(super) count: usize,
}

fn classes<T: PartialEq>(totals: &[T]) -> Vec<Class> {
    let mut first = 0;
    let class = |run: &[T]| {
        first += run.len();
        Class {
            first: first - run.len(),
            count: run.len(),
        }
    };
    totals.chunk_by(|a, b| a == b).map(class).collect()
}

/// The fitted cells of a whole table.
pub(super) struct Cells {
    /// The tilt asked for, with more weight on empty cells if the reference set needs it.
    pub(super) tilt: Tilt,
    rows: Vec<Class>,
    pub(super) columns: Vec<Class>,
    /// By class of row, then by class of column.
    cells: Vec<Cell>,
}

impl Cells {
    pub(super) fn fit(problem: &Problem, tilt: Tilt) -> Self {
        let (rows, columns) = (classes(&problem.rows), classes(&problem.shares));
        let spare = |total: u64, parts: usize| total - problem.floor * (parts as u64 - 1);
        let cell = |row: &Class, column: &Class| {
            let in_row = spare(problem.rows[row.first], problem.shares.len());
            let in_column = problem
                .columns
                .as_ref()
                .map(|c| spare(c[column.first], problem.rows.len()));
            let (least, most) = (problem.floor, in_row.min(in_column.unwrap_or(u64::MAX)));
            let expected = problem.expected(row.first, column.first);
            let mut cell = Cell {
                expected,
                tilt,
                least,
                most,
                ..Cell::default()
            };
            cell.measure();
            cell
        };
        let cells = rows
            .iter()
            .flat_map(|row| columns.iter().map(|column| cell(row, column)))
            .collect();
        let mut model = Self {
            tilt,
            rows,
            columns,
            cells,
        };
        for _ in 0..60 {
            if model.sweep(problem) {
                break;
            }
        }
        model
    }

    pub(super) fn at(&self, row: usize, column: usize) -> &Cell {
        let class = |classes: &[Class], index| classes.partition_point(|c| c.first <= index) - 1;
        &self.cells[class(&self.rows, row) * self.columns.len() + class(&self.columns, column)]
    }

    /// The mean of a row's total over its variance.
    pub(super) fn regularity(&self, row: usize) -> f64 {
        let cells = self
            .columns
            .iter()
            .map(|class| (self.at(row, class.first), class.count as f64));
        let add = |(mean, variance), (cell, copies): (&Cell, f64)| {
            (mean + copies * cell.mean, variance + copies * cell.variance)
        };
        let (mean, variance) = cells.fold((0.0, 0.0), add);
        mean / variance
    }

    /// Each distinct cell, with the number of its copies.
    pub(super) fn distinct(&self) -> impl Iterator<Item = (&Cell, usize)> {
        let copies = self
            .rows
            .iter()
            .flat_map(|r| self.columns.iter().map(move |c| r.count * c.count));
        self.cells.iter().zip(copies)
    }

    /// One round of iterative scaling. Says whether the fit was good already.
    fn sweep(&mut self, problem: &Problem) -> bool {
        let width = self.columns.len();
        let mut settled = true;
        for (i, row) in self.rows.iter().enumerate() {
            let line = &mut self.cells[i * width..][..width];
            settled &= scale(line.iter_mut().zip(&self.columns), problem.rows[row.first]);
        }
        if let Some(totals) = &problem.columns {
            for (j, column) in self.columns.iter().enumerate() {
                let line = self.cells[j..].iter_mut().step_by(width);
                settled &= scale(line.zip(&self.rows), totals[column.first]);
            }
        }
        if problem.excludes && problem.floor == 0 {
            settled &= self.empty_enough(problem);
        }
        settled
    }

    /// Favours empty cells until a typical table leaves enough error degrees of freedom.
    fn empty_enough(&mut self, problem: &Problem) -> bool {
        let (mut filled, mut variance) = (0.0, 0.25);
        for (cell, copies) in self.distinct() {
            let empty = cell.empty_probability();
            filled += copies as f64 * (1.0 - empty);
            variance += copies as f64 * empty * (1.0 - empty);
        }
        let excess = filled - problem.most_filled as f64;
        if excess > 0.25 {
            self.tilt.ln_empty += (excess / variance).min(2.0);
            for cell in &mut self.cells {
                cell.tilt = self.tilt;
                cell.measure();
            }
        }
        excess <= 0.25
    }
}

/// A Newton step that moves the mean of a row or column towards `total`, unless it is near enough.
fn scale<'a>(line: impl Iterator<Item = (&'a mut Cell, &'a Class)>, total: u64) -> bool {
    let line: Vec<_> = line.collect();
    let sum = |part: fn(&Cell) -> f64| -> f64 {
        line.iter()
            .map(|(cell, c)| c.count as f64 * part(cell))
            .sum()
    };
    let (floor, variance) = (sum(|cell| cell.least as f64), sum(|cell| cell.variance));
    let (mean, target) = (sum(|cell| cell.mean) - floor, total as f64 - floor);
    if variance <= 0.0 || mean <= 0.0 || (mean - target).abs() <= 0.03 * variance.sqrt() {
        return true;
    }
    let most = (2.0 * mean / variance).min(3.0);
    let step = ((target / mean).ln() * mean / variance).clamp(-most, most);
    for (cell, _) in line {
        cell.slope += step;
        cell.measure();
    }
    false
}
