//! A tilted table as independent columns, each with its exact law.
//!
//! The far tail of a sparse table needs a tilt above ½, at which a free cell's weights grow without
//! end. A column's total keeps them finite.

use crate::{
    account::Account,
    numeric::stirling::{deviance, factorial_rest},
    sum::{
        cells::{
            scaling::{Class, classes},
            small_column::SmallColumn,
        },
        problem::Problem,
    },
};

/// A weight is never below this share of its cell's largest, so that every table can be drawn.
const LEAST_WEIGHT: f64 = 1e-100;

/// A value for each class of columns, each row and each count.
pub(super) type ByCell = Vec<Vec<Vec<f64>>>;

/// The columns at one tilt, with factors on the rows that give those their totals as means.
///
/// Counts are in excess of the floor. One sample is a single column, with a row for each state.
#[derive(Clone)]
pub(super) struct ColumnModel<'a> {
    pub(super) problem: &'a Problem,
    /// The totals of the rows; for one sample, the most that they can be.
    pub(super) rows: Vec<u64>,
    /// In descending order, so that small columns are left to make the rows come out.
    pub(super) columns: Vec<u64>,
    pub(super) classes: Vec<Class>,
    shares: Vec<f64>,
    pub(super) s: f64,
    /// The log of each row's factor.
    slopes: Vec<f64>,
}

impl<'a> ColumnModel<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (floor, width) = (problem.floor, problem.shares.len());
        let spare = |total: &u64| total - floor * width as u64;
        let mut rows: Vec<u64> = problem.rows.iter().map(spare).collect();
        let (columns, shares) = match &problem.columns {
            Some(totals) => (
                totals
                    .iter()
                    .rev()
                    .map(|total| total - floor * rows.len() as u64)
                    .collect(),
                problem
                    .rows
                    .iter()
                    .map(|&row| row as f64 / problem.total as f64)
                    .collect(),
            ),
            None => (rows.clone(), problem.shares.clone()),
        };
        rows.resize(shares.len(), rows[0]);
        Self {
            problem,
            classes: classes(&columns),
            slopes: vec![0.0; rows.len()],
            rows,
            columns,
            shares,
            s: 0.0,
        }
    }

    pub(super) fn expected(&self, row: usize, column: usize) -> f64 {
        self.shares[row]
            * (self.columns[column] + self.problem.floor * self.rows.len() as u64) as f64
    }

    /// The price of [`laws`](Self::laws).
    pub(super) fn seconds(&self) -> f64 {
        let of = |class: &Class| {
            let length = self.columns[class.first] as f64 + 1.0;
            400.0 + length * (80.0 + 1.5 * length)
        };
        1e-9 * self.rows.len() as f64 * self.classes.iter().map(of).sum::<f64>()
    }

    pub(super) fn weights(&self) -> ByCell {
        let (stiffness, floor) = (1.0 - 2.0 * self.s, self.problem.floor);
        let cell = |row: usize, column: usize| {
            let (total, expected) = (self.columns[column], self.expected(row, column));
            // A factor that is the same in every row cancels, and this one keeps convex weights level.
            let level = stiffness.min(0.0) * (-self.shares[self.rows.len() - 1].ln() - 1.0);
            let ln_weight = |n: u64| {
                (self.slopes[row] + level) * n as f64
                    - stiffness * deviance((n + floor) as f64, expected)
                    - factorial_rest(n + floor)
            };
            let mut logs: Vec<f64> = (0..=total.min(self.rows[row])).map(ln_weight).collect();
            let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            logs.iter_mut()
                .for_each(|ln| *ln = (*ln - top).exp().max(LEAST_WEIGHT));
            logs.resize(total as usize + 1, 0.0);
            logs
        };
        let column = |class: &Class| {
            (0..self.rows.len())
                .map(|row| cell(row, class.first))
                .collect()
        };
        self.classes.iter().map(column).collect()
    }

    /// The probabilities of the counts, given their column's total.
    pub(super) fn laws(&self) -> ByCell {
        self.weights()
            .into_iter()
            .map(|cells| SmallColumn::new(cells).laws())
            .collect()
    }

    /// Moves to the tilt `s` and returns the mean of G² there, unless the account runs out.
    pub(super) fn fit(&mut self, s: f64, account: &Account) -> Option<f64> {
        if self.problem.columns.is_some() {
            // Past ½ the weights would favour the rarest row, were it not for this.
            let change = (1.0 - 2.0 * self.s).min(0.0) - (1.0 - 2.0 * s).min(0.0);
            let commonest = self.shares[self.rows.len() - 1];
            let pairs = self.slopes.iter_mut().zip(&self.shares);
            pairs.for_each(|(slope, share)| *slope += change * (share / commonest).ln());
        }
        self.s = s;
        let mut now = self.moments(account)?;
        for _ in 0..40 {
            let settled = now
                .rows
                .iter()
                .all(|[gap, variance]| gap * gap <= 0.01 * variance + 1e-4);
            if settled || self.problem.columns.is_none() {
                break;
            }
            let newton = |([gap, variance], share): (&[f64; 2], &f64)| {
                (gap * (1.0 - share) / (variance + 1e-9)).clamp(-1.0, 1.0)
            };
            let steps: Vec<f64> = now.rows.iter().zip(&self.shares).map(newton).collect();
            let pull = |at: &Moments| {
                at.rows
                    .iter()
                    .zip(&steps)
                    .map(|(row, step)| row[0] * step)
                    .sum::<f64>()
            };
            let (start, first) = (self.slopes.clone(), pull(&now));
            for halvings in 0..12 {
                let moved = start
                    .iter()
                    .zip(&steps)
                    .map(|(slope, step)| slope + step * 0.5_f64.powi(halvings));
                self.slopes = moved.collect();
                now = self.moments(account)?;
                if pull(&now) > -0.5 * first {
                    break;
                }
            }
        }
        Some(now.g2)
    }

    fn moments(&self, account: &Account) -> Option<Moments> {
        account.afford(self.seconds())?;
        let rows = self.rows.iter().map(|&total| [total as f64, 0.0]).collect();
        let mut moments = Moments { rows, g2: 0.0 };
        for (laws, class) in self.laws().iter().zip(&self.classes) {
            for (row, (law, [gap, variance])) in laws.iter().zip(&mut moments.rows).enumerate() {
                let mean_of = |f: &dyn Fn(f64) -> f64| {
                    (0..)
                        .zip(law)
                        .map(|(n, p)| p * f(f64::from(n)))
                        .sum::<f64>()
                };
                let (mean, copies) = (mean_of(&|n| n), class.count as f64);
                let (floor, expected) =
                    (self.problem.floor as f64, self.expected(row, class.first));
                *gap -= copies * mean;
                *variance += copies * mean_of(&|n| (n - mean).powi(2));
                moments.g2 += copies * mean_of(&|n| 2.0 * deviance(n + floor, expected));
            }
        }
        moments.g2.is_finite().then_some(moments)
    }
}

struct Moments {
    /// Each row's total less its mean, and its variance.
    rows: Vec<[f64; 2]>,
    g2: f64,
}
