//! The cells of a whole table, with slopes that give them its margins as their means.

use super::{
    cell::Cell,
    scaling::{Class, classes, scale},
    small_column::SmallColumn,
    tilt::Tilt,
};
use crate::{account::Account, sum::problem::Problem};

/// The fitted cells of a whole table.
pub(in crate::sum) struct Cells {
    /// The tilt asked for, with more weight on empty cells if the reference set needs it.
    pub(in crate::sum) tilt: Tilt,
    rows: Vec<Class>,
    pub(in crate::sum) columns: Vec<Class>,
    /// By class of row, then by class of column.
    pub(super) cells: Vec<Cell>,
    /// How many of the first classes of columns have their cells conditioned on their totals.
    pub(super) small: usize,
}

impl Cells {
    /// Cells that are cut off at their margins, as the transform needs them.
    pub(in crate::sum) fn fit(problem: &Problem, tilt: Tilt, account: &Account) -> Self {
        account.pay(Self::seconds(problem));
        Self::unfitted(problem, tilt, 0.0).fitted(problem, account)
    }

    /// Roughly the price of measuring every distinct cell once.
    pub(in crate::sum) fn seconds(problem: &Problem) -> f64 {
        let distinct = classes(&problem.rows).len() * classes(&problem.shares).len();
        let mean = problem.total as f64 / problem.cells() as f64;
        let most = problem.total / problem.shares.len() as u64;
        distinct as f64
            * Cell {
                variance: mean,
                most,
                ..Cell::default()
            }
            .seconds()
    }

    /// Cells that can hold at least `leeway` null deviations more than is expected.
    pub(super) fn unfitted(problem: &Problem, tilt: Tilt, leeway: f64) -> Self {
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

    /// The fit, or as near to it as the account allows.
    pub(super) fn fitted(mut self, problem: &Problem, account: &Account) -> Self {
        let once = Self::seconds(problem);
        for _ in 0..60 {
            if account.left() < 2.0 * once || self.sweep(problem, account) {
                break;
            }
        }
        self
    }

    /// The exact law of a class of columns, if they are small.
    pub(in crate::sum) fn small_column(
        &self,
        problem: &Problem,
        class: usize,
    ) -> Option<SmallColumn> {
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

    pub(super) fn condition(&mut self, problem: &Problem, class: usize, account: &Account) {
        if let Some(column) = self.small_column(problem, class) {
            let laws = column.laws();
            let length = laws[0].len() as f64;
            account.pay(1e-9 * laws.len() as f64 * (300.0 + length * (50.0 + 1.5 * length)));
            let line = self.cells[class..].iter_mut().step_by(self.columns.len());
            line.zip(&self.rows)
                .for_each(|(cell, row)| cell.condition(&laws[row.first]));
        }
    }

    pub(in crate::sum) fn at(&self, row: usize, column: usize) -> &Cell {
        let class = |classes: &[Class], index| classes.partition_point(|c| c.first <= index) - 1;
        &self.cells[class(&self.rows, row) * self.columns.len() + class(&self.columns, column)]
    }

    /// The mean of a row's total over its variance.
    pub(in crate::sum) fn regularity(&self, row: usize) -> f64 {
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
    pub(in crate::sum) fn distinct(&self) -> impl Iterator<Item = (&Cell, usize)> {
        let copies = self
            .rows
            .iter()
            .flat_map(|r| self.columns.iter().map(move |c| r.count * c.count));
        self.cells.iter().zip(copies)
    }

    /// One round of iterative scaling. Says whether the fit was good already.
    fn sweep(&mut self, problem: &Problem, account: &Account) -> bool {
        let width = self.columns.len();
        let mut settled = true;
        for (i, row) in self.rows.iter().enumerate() {
            let line = &mut self.cells[i * width..][..width];
            settled &= scale(
                line.iter_mut().zip(&self.columns),
                problem.rows[row.first],
                account,
            );
        }
        if let Some(totals) = &problem.columns {
            for j in 0..width {
                let line = self.cells[j..].iter_mut().step_by(width);
                let near = scale(line.zip(&self.rows), totals[self.columns[j].first], account);
                settled &= near || j < self.small;
                self.condition(problem, j, account);
            }
        }
        if problem.excludes && problem.floor == 0 {
            settled &= self.empty_enough(problem, account);
        }
        settled
    }

    /// Favours empty cells until a typical table leaves enough error degrees of freedom.
    fn empty_enough(&mut self, problem: &Problem, account: &Account) -> bool {
        let (mut filled, mut variance) = (0.0, 0.25);
        for (cell, copies) in self.distinct() {
            let empty = cell.empty_probability;
            filled += copies as f64 * (1.0 - empty);
            variance += copies as f64 * empty * (1.0 - empty);
        }
        let excess = filled - problem.most_filled as f64;
        if excess > 0.25 {
            self.tilt.ln_empty += (excess / variance).min(2.0);
            account.pay(Self::seconds(problem));
            for cell in &mut self.cells {
                cell.tilt = self.tilt;
                cell.measure();
            }
            (0..self.small).for_each(|class| self.condition(problem, class, account));
        }
        excess <= 0.25
    }
}
