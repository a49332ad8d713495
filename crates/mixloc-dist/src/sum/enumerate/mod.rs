//! The sum by enumeration.
//!
//! A table whose G² alone reaches `x` needs no Wilks tail, so only those below a ceiling are
//! listed, and the rest enter by their total probability. That is exact. When the reference set
//! leaves tables out, it is not known how much of that total counts; the ceiling is then raised
//! until all of it is negligible beside the result.

mod network;
mod step;

use std::f64::consts::TAU;

use self::network::{Listed, list};
use super::{
    options::Algorithm,
    problem::Problem,
    results::Evaluation,
    smooth::{LOOK_UP, SmoothPart, tie},
};
use crate::{account::Account, error::Result, numeric::log_sum::LogSum, tails::Tails};

/// The price of one step of listing, with its share of the Wilks tails.
pub(super) const SECONDS_PER_STEP: f64 = 1e-7;
/// More steps than this could take over 400 MB.
const MOST_STEPS: usize = 9_000_000;
/// The most that pruning may add to the relative error.
const PRUNING_ERROR: f64 = 1e-12;

/// The listed tables, which give the tails at any point up to their ceiling.
pub(super) struct Listing<'a> {
    problem: &'a Problem,
    smooth: SmoothPart<'a>,
    listed: Listed,
    ceiling: f64,
    account: Account,
}

impl<'a> Listing<'a> {
    /// Lists enough tables for points up to `x`, unless that takes more than `seconds`, or that and
    /// the tails at so many `points` take more than the account holds.
    pub(super) fn new(
        problem: &'a Problem,
        x: f64,
        seconds: f64,
        points: f64,
        account: &Account,
    ) -> Result<Option<Self>> {
        let mut ceiling = first_ceiling(problem, x);
        let mut allowance = (seconds.min(account.left()) / SECONDS_PER_STEP) as usize;
        loop {
            let granted = allowance.min(MOST_STEPS);
            let mut left = granted;
            let listed = list(problem, ceiling, &mut left);
            account.pay(SECONDS_PER_STEP * (granted - left) as f64);
            let is_affordable = |listed: &Listed| {
                let look_ups = (points - 1.0) * LOOK_UP * listed.atoms.len() as f64;
                let price = look_ups + points.sqrt() * SmoothPart::price(problem, &listed.atoms, x);
                listed.atoms.len() <= 1 || price <= account.left()
            };
            let Some(listed) = listed.filter(is_affordable) else {
                return Ok(None);
            };
            allowance -= granted - left;
            if listed.atoms.is_empty() && listed.ln_beyond == f64::NEG_INFINITY {
                return Err(problem.too_few_subjects());
            }
            let mut listing = Self {
                problem,
                smooth: SmoothPart::new(problem),
                listed,
                ceiling,
                account: account.clone(),
            };
            let excess = if problem.excludes {
                listing.sums(x)?.pruned / PRUNING_ERROR
            } else {
                0.0
            };
            if excess <= 1.0 {
                return Ok(Some(listing));
            }
            ceiling += (3.0 * excess.ln()).min(ceiling + 50.0) + 5.0;
        }
    }

    pub(super) fn evaluate(&mut self, x: f64) -> Result<Evaluation> {
        let Sums { tails, pruned } = self.sums(x)?;
        let rounding = 1e-12 + 1e-14 * tails.ln_sf().abs().min(1e300);
        Ok(Evaluation::exact(
            tails,
            Algorithm::Enumerate,
            pruned + rounding,
        ))
    }

    /// The value of G² that is tied with `x`, if some table has one and no continuous part.
    pub(super) fn atom_near(&self, x: f64) -> Option<f64> {
        let near = self
            .listed
            .atoms
            .iter()
            .filter(|atom| (atom.g2 - x).abs() <= 2.0 * tie(x));
        near.filter(|atom| self.problem.wilks(atom.filled) == Ok(None))
            .map(|atom| atom.g2)
            .next()
    }

    fn sums(&mut self, x: f64) -> Result<Sums> {
        let Listed { atoms, ln_beyond } = &self.listed;
        let (mut lower, mut upper) = (LogSum::default(), LogSum::default());
        for (atom, tails) in atoms
            .iter()
            .zip(self.smooth.tails(atoms, x, &self.account)?)
        {
            lower.add(atom.ln_weight + tails.ln_cdf());
            upper.add(atom.ln_weight + tails.ln_sf());
        }
        let doubtful = if x <= self.ceiling {
            self.problem.ln_excluded().min(*ln_beyond)
        } else {
            *ln_beyond
        };
        upper.add(*ln_beyond);
        let share = if doubtful == f64::NEG_INFINITY {
            0.0
        } else {
            (doubtful - upper.ln()).exp()
        };
        let pruned = share / (1.0 - share).max(0.0);
        Ok(Sums {
            tails: Tails::from_log_odds(lower.ln() - upper.ln()),
            pruned,
        })
    }
}

struct Sums {
    tails: Tails,
    /// A bound on the relative error that pruning leaves in the upper tail.
    pruned: f64,
}

fn first_ceiling(problem: &Problem, x: f64) -> f64 {
    let df = problem.table_df() as f64;
    if problem.ln_excluded() > -0.5 * x - 35.0 {
        x.max(df) + 60.0 + 10.0 * df.sqrt()
    } else {
        x
    }
}

/// A rough price for listing, in seconds, that ignores merging: from the volume of the ellipsoid
/// below the ceiling or from Good's (1976) count of all tables, whichever is less.
pub(super) fn rough_seconds(problem: &Problem, x: f64) -> f64 {
    let ln_gamma = |z: f64| special::Gamma::ln_gamma(z).0;
    let ways = |n: u64, parts: usize| {
        let (n, parts) = (n as f64, parts as f64);
        ln_gamma(n + parts) - ln_gamma(n + 1.0) - ln_gamma(parts)
    };
    let (height, width) = (problem.rows.len(), problem.shares.len());
    let mut all: f64 = problem.rows.iter().map(|&row| ways(row, width)).sum();
    if let Some(columns) = &problem.columns {
        all += columns.iter().map(|&c| ways(c, height)).sum::<f64>()
            - ways(problem.total, height * width);
    }
    let half_df = 0.5 * problem.table_df() as f64;
    let radius = first_ceiling(problem, x).max(2.0 * half_df + 1.0);
    let ball = half_df * (0.5 * TAU * radius).ln() - ln_gamma(half_df + 1.0);
    let ellipsoid = ball - half_df * TAU.ln() - problem.ln_likeliest();
    2.0 * SECONDS_PER_STEP * all.min(ellipsoid).exp()
}

/// Roughly the most that merging can divide the price by. Where the cells are not small, only tables
/// that differ in the order of their rows and columns share a value of G².
pub(super) fn most_merging(problem: &Problem) -> f64 {
    if problem.expected(0, 0) < 5.0 {
        return f64::INFINITY;
    }
    let orders = (1..=problem.rows.len()).chain(1..=problem.shares.len());
    orders.map(|factor| factor as f64).product()
}

/// Whether the network has so few nodes that merging may make up for a vast number of tables.
pub(super) fn is_narrow(problem: &Problem) -> bool {
    let free = &problem.rows[..problem.free_rows()];
    free.iter().map(|&row| row as f64 + 1.0).product::<f64>() <= 1e5
}
