//! Drawing tables cell by cell (Patefield 1981), from nearly the tilted law, with exact weights.

use std::{
    f64::consts::{FRAC_1_SQRT_2, TAU},
    sync::Arc,
};

use rand::RngExt;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{
    draws::{Draw, Source},
    walk::{Lookahead, Rest, Walk, real},
};
use crate::{
    account::Account,
    numeric::stirling::{deviance, factorial_rest},
    sum::{
        cells::{fit::Cells, small_column::SmallColumn, tilt::Tilt},
        problem::Problem,
        smooth::Atom,
    },
};

/// What is known in advance of one free cell.
struct Site {
    /// The constant factor in the ratio of the weights of neighbouring counts.
    rate: f64,
    /// The rest of its row.
    right: Lookahead,
    /// The rest of its column.
    below: Rest,
    /// What lies past both.
    block: Lookahead,
    /// The longest block of counts that shares one probability.
    stride: u64,
}

pub(super) struct Proposal<'a> {
    problem: &'a Problem,
    tilt: Tilt,
    /// By column, then by free row.
    sites: Vec<Site>,
    /// The varying factor in the ratio of the weights of neighbouring counts, for small counts.
    growth: Vec<f64>,
    /// The variance from which a step is drawn as a rounded continuous variable.
    wide: f64,
    ln_constant: f64,
}

impl<'a> Proposal<'a> {
    /// The proposal, with as good a fit to the tilt as the account allows.
    pub(super) fn new(problem: &'a Problem, tilt: Tilt, account: &Account) -> Arc<Self> {
        account.pay(Self::seconds(problem) - Cells::seconds(problem));
        let cells = Cells::fit_conditioned(problem, tilt, account);
        let (tilt, stiffness) = (cells.tilt, cells.tilt.stiffness());
        let growth = |n: u64| {
            let rise = deviance(n as f64 + 1.0, 1.0) - deviance(n as f64, 1.0);
            let empty = if n == 0 { tilt.ln_empty } else { 0.0 };
            (factorial_rest(n) - factorial_rest(n + 1) - stiffness * rise - empty).exp()
        };
        Arc::new(Self {
            problem,
            tilt,
            sites: sites(problem, &cells),
            growth: (0..problem.total.min(4096)).map(growth).collect(),
            // Rounding adds 1 / (12 variance) per step to the variance of the log weight.
            wide: (problem.table_df() as f64 / 4.0).max(10.0),
            ln_constant: problem.ln_constant(),
        })
    }

    /// The least price of [`new`](Self::new).
    pub(super) fn seconds(problem: &Problem) -> f64 {
        Cells::seconds(problem)
            + 1.5e-7 * problem.cells() as f64
            + 5e-8 * problem.total.min(4096) as f64
    }

    /// Roughly the price of one draw.
    pub(super) fn price(problem: &Problem) -> f64 {
        let rows: f64 = problem.rows.iter().map(|&row| (row as f64).sqrt()).sum();
        let columns: f64 = problem.shares.iter().map(|share| share.sqrt()).sum();
        let deviation = rows * columns / problem.cells() as f64;
        let points = if deviation * deviation > 2.0 * (problem.table_df() as f64 / 4.0).max(10.0) {
            4.0
        } else {
            (12.0 + 11.0 * deviation).min(1500.0)
        };
        300.0 + 70.0 * problem.cells() as f64 + 8.0 * points * problem.table_df() as f64
    }
}

impl Source for Proposal<'_> {
    fn tilt(&self) -> Tilt {
        self.tilt
    }

    fn nanoseconds(&self) -> f64 {
        Self::price(self.problem)
    }

    fn is_null(&self) -> bool {
        self.tilt == Tilt::default() && self.problem.floor == 0
    }

    fn draw(&self, rng: &mut Xoshiro256PlusPlus, walk: &mut Walk) -> Draw {
        let problem = self.problem;
        let (height, width, free) = (
            problem.rows.len(),
            problem.shares.len(),
            problem.free_rows(),
        );
        // All counts here are in excess of the floor.
        let mut left: Vec<u64> = problem
            .rows
            .iter()
            .map(|row| row - problem.floor * width as u64)
            .collect();
        let mut atom = Atom {
            g2: 0.0,
            filled: 0,
            ln_weight: self.ln_constant,
        };
        let (mut radius, mut later_share) = (0.0, 1.0);
        let points = walk.points;
        for column in 0..width {
            let mut rest = problem
                .columns
                .as_ref()
                .map(|c| c[column] - problem.floor * height as u64);
            let mut others: u64 = left.iter().sum();
            let share = problem.shares[column] / later_share;
            later_share -= problem.shares[column];
            for (row, left) in left.iter_mut().enumerate() {
                others -= *left;
                let count = if column + 1 == width {
                    *left
                } else if row == free {
                    rest.unwrap_or(0)
                } else {
                    let z: f64 = rng.sample(StandardNormal);
                    radius += z * z;
                    let step = Step {
                        row: *left,
                        column: rest.map(|rest| (rest, others)),
                        share,
                    };
                    let (count, ln_chance) =
                        self.choose(&self.sites[column * free + row], step, z, rng, walk);
                    atom.ln_weight -= ln_chance;
                    count
                };
                *left -= count;
                rest = rest.map(|rest| rest - count);
                let n = count + problem.floor;
                atom.g2 += 2.0 * deviance(n as f64, problem.expected(row, column));
                atom.ln_weight -= factorial_rest(n);
                atom.filled += n.min(1);
            }
        }
        atom.ln_weight -= 0.5 * atom.g2;
        let nanoseconds =
            300.0 + 70.0 * problem.cells() as f64 + 8.0 * (walk.points - points) as f64;
        Draw {
            atom: atom.within(problem),
            radius: Some(radius),
            nanoseconds,
        }
    }
}

impl Proposal<'_> {
    /// The count that the normal variable `z` picks, and the log of the chance of picking it.
    fn choose(
        &self,
        site: &Site,
        step: Step,
        z: f64,
        rng: &mut Xoshiro256PlusPlus,
        walk: &mut Walk,
    ) -> (u64, f64) {
        let (least, most) = step.range();
        if least == most {
            return (least, 0.0);
        }
        let expected = step.expected();
        if let Some((count, ln_density)) = self.rounded(expected, z) {
            let possible = (least as f64..=most as f64).contains(&count) && !ln_density.is_nan();
            // An impossible count gives the table the weight 0, which keeps the mean unbiased.
            return if possible {
                (count as u64, ln_density)
            } else {
                (least, f64::INFINITY)
            };
        }
        let stiffness = self.tilt.stiffness();
        let row = step.row as f64;
        let column = step
            .column
            .map(|(column, others)| (column as f64, others as f64));
        let ratio = |count: u64| {
            let (whole, n) = (count + self.problem.floor, real(count));
            let large =
                || (real(whole) + 0.5).powf(-stiffness) * (1.0 - 0.5 / (real(whole) + 0.75));
            let growth = self.growth.get(whole as usize).copied();
            let mut above = site.rate * growth.unwrap_or_else(large) * (row - n);
            let mut below = site.right.pull(row - n - 1.0);
            if let Some((column, others)) = column {
                let block = others + n - column;
                above *= (column - n) * site.block.pull(block);
                below *= site.below.pull(column - n - 1.0) * (block + 1.0);
            }
            (above, below)
        };
        walk.cover(
            least..=most,
            (expected[0].round() as u64).clamp(least, most),
            site.stride,
            ratio,
        );
        walk.pick(0.5 * special::Error::compl_error(-z * FRAC_1_SQRT_2), rng)
    }

    /// For a step far from its bounds: the Cornish–Fisher image of `z`, rounded, and its log density.
    fn rounded(&self, expected: [f64; 4], z: f64) -> Option<(f64, f64)> {
        let stiffness = self.tilt.stiffness();
        if expected.iter().any(|e| e * stiffness < 8.0) {
            return None;
        }
        let [a, b, c, d] = expected.map(f64::recip);
        let null_variance = 1.0 / (a + b + c + d);
        let variance = null_variance / stiffness;
        (variance >= self.wide).then(|| {
            let deviation = variance.sqrt();
            let skewness = deviation * null_variance * (a * a + d * d - b * b - c * c);
            let count = expected[0] + deviation * (z + skewness * (z * z - 1.0) / 6.0);
            let stretch = deviation * (1.0 + skewness * z / 3.0);
            (count.round(), -0.5 * z * z - (TAU.sqrt() * stretch).ln())
        })
    }
}

/// The subjects still to be placed when a cell's turn comes.
#[derive(Clone, Copy)]
struct Step {
    row: u64,
    /// With fixed columns: what is left of this one, and of the rows below.
    column: Option<(u64, u64)>,
    /// With free columns: this one's share of those left.
    share: f64,
}

impl Step {
    fn range(self) -> (u64, u64) {
        self.column.map_or((0, self.row), |(column, others)| {
            (column.saturating_sub(others), column.min(self.row))
        })
    }

    /// The expected counts of the cell and of what lies ahead of it.
    fn expected(self) -> [f64; 4] {
        let (share, others) = match self.column {
            Some((column, others)) => (column as f64 / (self.row + others) as f64, others as f64),
            None => (self.share, f64::INFINITY),
        };
        let row = self.row as f64;
        [
            row * share,
            row * (1.0 - share),
            others * share,
            others * (1.0 - share),
        ]
    }
}

fn sites(problem: &Problem, cells: &Cells) -> Vec<Site> {
    let (height, width) = (problem.rows.len(), problem.shares.len());
    let add = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
    // Means and variances of what lies to the right in each row.
    let mut right = vec![[0.0; 2]; height];
    // Blocks of this many deviations add about 0.1 to the variance of a table's log weight.
    let coarseness = (1.2 / problem.table_df() as f64).sqrt().min(0.125);
    let mut sites = Vec::new();
    let mut pulls: Option<Vec<Arc<[f64]>>> = None;
    let mut classes = cells.columns.iter().enumerate().rev().peekable();
    for column in (0..width).rev() {
        if let Some((class, _)) = classes.next_if(|(_, class)| column < class.first + class.count) {
            let by_row =
                |law: SmallColumn| (0..height).map(|row| law.pulls(row).collect()).collect();
            pulls = cells.small_column(problem, class).map(by_row);
        }
        let (mut below, mut block) = ([0.0; 2], [0.0; 2]);
        for (row, right) in right.iter_mut().enumerate().rev() {
            let cell = cells.at(row, column);
            let own = [cell.mean - problem.floor as f64, cell.variance];
            if column + 1 < width && row < problem.free_rows() {
                let parts =
                    &[own, *right, below, block][..if problem.columns.is_some() { 4 } else { 2 }];
                let deviation = parts
                    .iter()
                    .map(|part| part[1].recip())
                    .sum::<f64>()
                    .powf(-0.5);
                sites.push(Site {
                    rate: cell.slope.exp() * cell.expected.powf(cells.tilt.stiffness()),
                    right: Lookahead::new(*right),
                    below: match &pulls {
                        Some(pulls) => Rest::Exact(Arc::clone(&pulls[row])),
                        None => Rest::Matched(Lookahead::new(below)),
                    },
                    block: Lookahead::new(block),
                    stride: match (deviation * coarseness) as u64 {
                        // A block costs as much as a few single counts.
                        ..3 => 1,
                        stride => stride,
                    },
                });
            }
            (below, block, *right) = (add(below, own), add(block, *right), add(*right, own));
        }
    }
    sites.reverse();
    sites
}
