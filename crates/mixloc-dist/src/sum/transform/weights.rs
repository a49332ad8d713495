//! The complex weights of the cells along one line.

use std::sync::OnceLock;

use num_complex::Complex64;

use crate::{
    numeric::stirling::deviance,
    sum::cells::{cell::Cell, fit::Cells},
};

/// The counts below this are tabled, as every node of the line needs them.
const TABLED: u64 = 160;

pub(super) struct Weights {
    pub(super) cells: Cells,
    height: usize,
    /// By class of columns, then by row: the modulus and the term of G² at each count.
    tables: Vec<OnceLock<Vec<[f64; 2]>>>,
}

impl Weights {
    pub(super) fn new(cells: Cells, height: usize) -> Self {
        let tables = vec![OnceLock::new(); height * cells.columns.len()];
        Self {
            cells,
            height,
            tables,
        }
    }

    /// The weight of each count of a cell at `s + i t`, as a share of their total at `s`.
    pub(super) fn of(&self, row: usize, class: usize, t: f64) -> impl Fn(u64) -> Complex64 {
        let cell = self.cells.at(row, self.cells.columns[class].first);
        let table = self.tables[class * self.height + row].get_or_init(|| {
            let end = *cell.window(30.0).end();
            (0..if end < TABLED { end + 1 } else { 0 })
                .map(|n| polar(cell, n))
                .collect()
        });
        move |n| {
            let [modulus, g2] = table
                .get(n as usize)
                .copied()
                .unwrap_or_else(|| polar(cell, n));
            Complex64::from_polar(modulus, t * g2)
        }
    }
}

fn polar(cell: &Cell, n: u64) -> [f64; 2] {
    [
        (cell.ln_weight(n) - cell.ln_total).exp(),
        2.0 * deviance(n as f64, cell.expected),
    ]
}
