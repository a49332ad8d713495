//! Classes of equal rows or columns, and the step of iterative scaling that fits one to its total.

use super::cell::Cell;
use crate::account::Account;

/// Neighbouring rows or columns with one total, which share their cells' laws.
#[derive(Debug, Clone, Copy)]
pub(in crate::sum) struct Class {
    pub(in crate::sum) first: usize,
    pub(in crate::sum) count: usize,
}

pub(in crate::sum) fn classes<T: PartialEq>(totals: &[T]) -> Vec<Class> {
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

/// A Newton step that moves the mean of a row or column towards `total`, unless it is near enough.
pub(super) fn scale<'a>(
    line: impl Iterator<Item = (&'a mut Cell, &'a Class)>,
    total: u64,
    account: &Account,
) -> bool {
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
    account.pay(line.iter().map(|(cell, _)| cell.seconds()).sum());
    for (cell, _) in line {
        cell.slope += step;
        cell.measure();
    }
    false
}
