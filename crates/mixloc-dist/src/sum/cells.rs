//! A tilted table, modelled as independent cells.
//!
//! Independent Poisson cells, given their margins, are the null law of a table. Weighting each by
//! `exp(s G²)` and by a factor for being empty tilts that law. Factors `exp(slope × count)` for the
//! rows and columns cancel given the margins; they are fitted so that the tilted cells have those
//! margins as their means. The transform and the sampler both work from this model.

use std::ops::RangeInclusive;

use super::{problem::Problem, small_column::SmallColumn};
use crate::{
    Result,
    numeric::stirling::{deviance, factorial_rest},
};

/// The most subjects in a column whose cells the sampler conditions on its total.
const SMALL_COLUMN: u64 = 40;
/// The most products in one pass of convolutions over all such columns.
const MOST_PRODUCTS: u64 = 400_000;

/// The weight `exp(s G² + ln_empty × empty cells)` on tables.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Tilt {
    pub(super) s: f64,
    pub(super) ln_empty: f64,
}

impl Tilt {
    /// The tilt by `s` that weights an empty cell as the Wilks factor does in a typical table.
    pub(super) fn with_wilks_weight(problem: &Problem, s: f64) -> Result<Self> {
        let filled = problem.typical_filled();
        let ln_empty = match problem.floor {
            0 => problem.ln_smooth_mgf(filled - 1, s)? - problem.ln_smooth_mgf(filled, s)?,
            _ => 0.0,
        };
        let ln_empty = if ln_empty.is_finite() { ln_empty } else { 0.0 };
        Ok(Self { s, ln_empty })
    }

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
    pub(super) empty_probability: f64,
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
        if self.least == 0 {
            self.empty_probability = (self.ln_weight(0) - self.ln_total).exp().min(1.0);
        }
    }

    /// Takes the moments from `law`, the probabilities of the counts given the column's total.
    ///
    /// The variance is that of a free cell which would vary so once the total is fixed.
    fn condition(&mut self, law: &[f64]) {
        let moment = |power| -> f64 {
            (0..)
                .zip(law)
                .map(|(n, p)| f64::from(n).powi(power) * p)
                .sum()
        };
        let (mean, total) = (moment(1), law.len() as f64 - 1.0);
        let binomial = mean * (1.0 - mean / total);
        let dispersion = if binomial > 1e-9 {
            (moment(2) - mean * mean) / binomial
        } else {
            1.0
        };
        self.mean = self.least as f64 + mean;
        self.variance = mean * dispersion.max(0.02);
        if self.least == 0 {
            self.empty_probability = law[0];
        }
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
    /// How many of the first classes of columns have their cells conditioned on their totals.
    small: usize,
}

impl Cells {
    /// Cells that are cut off at their margins, as the transform needs them.
    pub(super) fn fit(problem: &Problem, tilt: Tilt) -> Self {
        Self::unfitted(problem, tilt, 0.0).fitted(problem)
    }

    /// Cells with the moments that they have within a table, as the sampler needs them.
    ///
    /// A cell that holds most of its margin is not cut off there, which would bias its slope.
    pub(super) fn fit_conditioned(problem: &Problem, tilt: Tilt) -> Self {
        let mut model = Self::unfitted(problem, tilt, 6.0);
        if tilt == Tilt::default() && !problem.excludes {
            return model.poisson();
        }
        let (height, mut products) = (problem.rows.len() as u64, 0);
        if let Some(totals) = &problem.columns {
            let is_small = |class: &&Class| {
                let total = totals[class.first] - problem.floor * height;
                products += height * total.min(SMALL_COLUMN).pow(2);
                total <= SMALL_COLUMN && products <= MOST_PRODUCTS
            };
            model.small = model.columns.iter().take_while(is_small).count();
        }
        (0..model.small).for_each(|class| model.condition(problem, class));
        let model = model.fitted(problem);
        if model.tilt == Tilt::default() && problem.floor == 0 {
            return model.poisson();
        }
        model
    }

    /// The untilted cells, which need no fit.
    fn poisson(mut self) -> Self {
        for cell in &mut self.cells {
            (cell.slope, cell.mean, cell.variance) = (0.0, cell.expected, cell.expected);
        }
        Self { small: 0, ..self }
    }

    /// Cells that can hold at least `leeway` null deviations more than is expected.
    fn unfitted(problem: &Problem, tilt: Tilt, leeway: f64) -> Self {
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
            let room = if leeway > 0.0 {
                expected + leeway * expected.sqrt()
            } else {
                0.0
            };
            let mut cell = Cell {
                expected,
                tilt,
                least,
                most: most.max(room as u64),
                ..Cell::default()
            };
            cell.measure();
            cell
        };
        let cells = rows
            .iter()
            .flat_map(|row| columns.iter().map(|column| cell(row, column)))
            .collect();
        Self {
            tilt,
            rows,
            columns,
            cells,
            small: 0,
        }
    }

    fn fitted(mut self, problem: &Problem) -> Self {
        for _ in 0..60 {
            if self.sweep(problem) {
                break;
            }
        }
        self
    }

    /// The exact law of a class of columns, if they are small.
    pub(super) fn small_column(&self, problem: &Problem, class: usize) -> Option<SmallColumn> {
        let column = self.columns[..self.small].get(class)?.first;
        let height = problem.rows.len();
        let most = problem.columns.as_ref()?[column] - problem.floor * (height as u64 - 1);
        let weights = |row| {
            let cell = self.at(row, column);
            let logs: Vec<f64> = (problem.floor..=most).map(|n| cell.ln_weight(n)).collect();
            let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            logs.iter().map(|ln| (ln - top).exp()).collect()
        };
        Some(SmallColumn::new((0..height).map(weights).collect()))
    }

    fn condition(&mut self, problem: &Problem, class: usize) {
        if let Some(column) = self.small_column(problem, class) {
            let laws = column.laws();
            let line = self.cells[class..].iter_mut().step_by(self.columns.len());
            line.zip(&self.rows)
                .for_each(|(cell, row)| cell.condition(&laws[row.first]));
        }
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
            for j in 0..width {
                let line = self.cells[j..].iter_mut().step_by(width);
                let near = scale(line.zip(&self.rows), totals[self.columns[j].first]);
                settled &= near || j < self.small;
                self.condition(problem, j);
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
            let empty = cell.empty_probability;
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
            (0..self.small).for_each(|class| self.condition(problem, class));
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
