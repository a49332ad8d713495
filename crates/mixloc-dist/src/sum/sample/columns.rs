//! Drawing tables a whole column at a time, for a far tail that has no continuous part.
//!
//! A column follows its exact tilted law, times the chance that the later columns take what it
//! leaves of each row. That chance is a product over the rows of their own laws, each to the power
//! of 1 less its share, as it is for a normal limit. With two rows it is exact.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{
    column_model::{ByCell, ColumnModel},
    draws::{Draw, Source},
    walk::Walk,
};
use crate::{
    account::Account,
    numeric::stirling::{deviance, factorial_rest},
    sum::{
        cells::{scaling::classes, tilt::Tilt},
        smooth::Atom,
    },
};

/// The law of a row's later cells is followed down to this share of its peak, or whole if it is short.
const DEPTH: f64 = 1e-18;
const SHORT: usize = 200;
/// The most numbers in all those laws, which take 200 MB.
const MOST_NUMBERS: usize = 25_000_000;

/// Weights for the counts from `first` on.
#[derive(Clone)]
struct Window {
    first: usize,
    weights: Vec<f64>,
}

impl Window {
    /// The law of the sum with one more count, which cannot exceed `most`.
    fn plus(&self, law: &[f64], most: usize) -> Self {
        let mut weights = vec![0.0; self.weights.len() + law.len() - 1];
        for (n, p) in law.iter().enumerate() {
            weights[n..]
                .iter_mut()
                .zip(&self.weights)
                .for_each(|(sum, own)| *sum += p * own);
        }
        weights.truncate(most + 1 - self.first);
        rescale(&mut weights);
        let least = if weights.len() > SHORT { DEPTH } else { 0.0 };
        let start = weights
            .iter()
            .position(|&weight| weight >= least)
            .unwrap_or(0);
        let end = weights
            .iter()
            .rposition(|&weight| weight >= least)
            .unwrap_or(0);
        Self {
            first: self.first + start,
            weights: weights[start..=end].to_vec(),
        }
    }

    fn at(&self, count: usize) -> f64 {
        let own = self.weights.get(count.wrapping_sub(self.first));
        own.map_or(DEPTH * DEPTH, |weight| weight.max(1e-100))
    }
}

/// The weights of one column's cells, and for each those of the sum of the cells after it.
#[derive(Default)]
struct Law {
    cells: Vec<f64>,
    rests: Vec<f64>,
}

pub(super) struct Columns<'a> {
    model: ColumnModel<'a>,
    weights: ByCell,
    /// For each column but the last, and each class of rows, the weight of what it leaves.
    ahead: Vec<Vec<Window>>,
    class_of_rows: Vec<usize>,
    /// The law of the first column, which is the same in every draw.
    first: Law,
    ln_constant: f64,
    nanoseconds: f64,
}

impl<'a> Columns<'a> {
    /// The source, unless the account or the memory does not allow it.
    pub(super) fn new(model: &ColumnModel<'a>, account: &Account) -> Option<Self> {
        account.afford(2.0 * model.seconds())?;
        let (weights, laws, rows) = (model.weights(), model.laws(), classes(&model.rows));
        let mut later = vec![
            Window {
                first: 0,
                weights: vec![1.0]
            };
            rows.len()
        ];
        let (mut ahead, mut numbers) = (Vec::new(), 0);
        let subjects = model.rows.iter().sum::<u64>().max(1) as f64;
        for (class, columns) in model.classes.iter().enumerate().rev() {
            for _ in usize::from(columns.first == 0)..columns.count {
                let size: usize = later.iter().map(|window| window.weights.len() + 8).sum();
                numbers += size;
                let products = 25.0 + 0.5 * laws[class][0].len() as f64;
                account
                    .afford(1e-9 * products * size as f64)
                    .filter(|()| numbers <= MOST_NUMBERS)?;
                let leaves = later.iter_mut().zip(&rows).map(|(window, row)| {
                    let total = model.rows[row.first];
                    *window = window.plus(&laws[class][row.first], total as usize);
                    if ahead.is_empty() {
                        // The last column's own weights are exact.
                        return Window {
                            first: 0,
                            weights: weights[class][row.first].clone(),
                        };
                    }
                    let power = 1.0 - total as f64 / subjects;
                    Window {
                        first: window.first,
                        weights: window.weights.iter().map(|w| w.powf(power)).collect(),
                    }
                });
                let leaves = leaves.collect();
                ahead.push(leaves);
            }
        }
        ahead.reverse();
        let class_of_rows = rows
            .iter()
            .enumerate()
            .flat_map(|(class, row)| vec![class; row.count])
            .collect();
        let ln_constant = model.problem.ln_constant();
        let mut source = Self {
            model: model.clone(),
            weights,
            ahead,
            class_of_rows,
            first: Law::default(),
            ln_constant,
            nanoseconds: price(model),
        };
        let mut first = Law::default();
        source.prepare(&mut first, 0, 0, &model.rows);
        source.first = first;
        Some(source)
    }

    /// Sets the law of a column, given what is `left` of the rows.
    fn prepare(&self, law: &mut Law, column: usize, class: usize, left: &[u64]) {
        let length = self.model.columns[column] as usize + 1;
        for part in [&mut law.cells, &mut law.rests] {
            part.clear();
            part.resize(length * left.len(), 0.0);
        }
        law.rests[length * (left.len() - 1)] = 1.0;
        for (row, cell) in law.cells.chunks_exact_mut(length).enumerate().rev() {
            let left = left[row] as usize;
            let ahead = self
                .ahead
                .get(column)
                .map(|rows| &rows[self.class_of_rows[row]]);
            let cell = &mut cell[..length.min(left + 1)];
            for (n, (slot, weight)) in cell.iter_mut().zip(&self.weights[class][row]).enumerate() {
                *slot = weight * ahead.map_or(1.0, |window| window.at(left - n));
            }
            if row > 0 {
                let (own, after) = law.rests[(row - 1) * length..].split_at_mut(length);
                for (n, weight) in cell.iter().enumerate() {
                    own[n..]
                        .iter_mut()
                        .zip(&*after)
                        .for_each(|(sum, rest)| *sum += weight * rest);
                }
                rescale(own);
            }
        }
    }
}

impl Source for Columns<'_> {
    fn tilt(&self) -> Tilt {
        Tilt {
            s: self.model.s,
            ln_empty: 0.0,
        }
    }

    fn is_null(&self) -> bool {
        false
    }

    fn nanoseconds(&self) -> f64 {
        self.nanoseconds
    }

    fn draw(&self, rng: &mut Xoshiro256PlusPlus, _: &mut Walk) -> Draw {
        let (model, mut own) = (&self.model, Law::default());
        let (mut left, nanoseconds) = (model.rows.clone(), self.nanoseconds);
        let mut atom = Atom {
            g2: 0.0,
            filled: 0,
            ln_weight: self.ln_constant,
        };
        for (class, columns) in model.classes.iter().enumerate() {
            for column in columns.first..columns.first + columns.count {
                let is_forced = column > 0 && column == self.ahead.len();
                if column > 0 && !is_forced {
                    self.prepare(&mut own, column, class, &left);
                }
                let law = if column == 0 { &self.first } else { &own };
                let (mut rest, length) = (
                    model.columns[column] as usize,
                    model.columns[column] as usize + 1,
                );
                for (row, left) in left.iter_mut().enumerate() {
                    let count = match rest {
                        _ if is_forced => *left as usize,
                        0 => 0,
                        _ => {
                            let [cell, rests] =
                                [&law.cells, &law.rests].map(|part| &part[row * length..][..=rest]);
                            let Some((count, chance)) = pick(cell, rests, rng) else {
                                let atom = Atom {
                                    ln_weight: f64::NEG_INFINITY,
                                    ..atom
                                };
                                return Draw {
                                    atom,
                                    radius: None,
                                    nanoseconds,
                                };
                            };
                            atom.ln_weight -= chance.ln();
                            count
                        }
                    };
                    (*left, rest) = (*left - count as u64, rest - count);
                    let n = count as u64 + model.problem.floor;
                    atom.g2 += 2.0 * deviance(n as f64, model.expected(row, column));
                    atom.ln_weight -= factorial_rest(n);
                    atom.filled += n.min(1);
                }
            }
        }
        atom.ln_weight -= 0.5 * atom.g2;
        Draw {
            atom,
            radius: None,
            nanoseconds,
        }
    }
}

/// The price of one draw.
fn price(model: &ColumnModel) -> f64 {
    let (rows, columns) = (&model.rows, &model.columns);
    let of = |&total: &u64| {
        let counts: u64 = rows.iter().map(|&row| row.min(total) + 1).sum();
        30.0 * rows.len() as f64 + counts as f64 * (7.0 + 0.15 * total as f64)
    };
    300.0
        + (40.0 + columns[0] as f64) * rows.len() as f64
        + columns[1..].iter().map(of).sum::<f64>()
}

/// A count by its weight times that of the rest, and its chance; none if all have underflowed.
fn pick(cell: &[f64], rests: &[f64], rng: &mut Xoshiro256PlusPlus) -> Option<(usize, f64)> {
    let weights = cell
        .iter()
        .zip(rests.iter().rev())
        .map(|(own, rest)| own * rest);
    let total: f64 = weights.clone().sum();
    let mut due = rng.random::<f64>() * total;
    let (count, weight) = weights.enumerate().find(|(_, weight)| {
        due -= weight;
        due < 0.0
    })?;
    Some((count, weight / total))
}

/// Scales `weights` to a sum of 1.
fn rescale(weights: &mut [f64]) {
    let unit = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE).recip();
    weights.iter_mut().for_each(|weight| *weight *= unit);
}
