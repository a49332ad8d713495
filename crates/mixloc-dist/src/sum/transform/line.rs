//! The moment generating function along one vertical line of the complex plane.

use num_complex::Complex64;

use super::{
    markers::Target,
    table_factor::{ln_unit, rough_size},
    weights::Weights,
};
use crate::{
    account::Account,
    error::{Error, Result},
    laws::wilks::Wilks,
    numeric::{contour::Generating, log_sum::ln_sum},
    sum::{
        cells::{fit::Cells, tilt::Tilt},
        problem::Problem,
    },
};

/// With more empty cells than this in a typical table, following their number costs too much.
const MOST_EMPTY: f64 = 500.0;
/// Each free row at least doubles the grid, so more never fit in memory.
const MOST_FREE_ROWS: usize = 24;

/// The tables with one number of empty cells.
pub(super) struct Stratum {
    pub(super) empty: usize,
    law: Option<Wilks>,
    /// Its probability among independent tilted cells, which overstates the rare strata.
    chance: f64,
}

/// `M(s + i t) = Σ table factor × Wilks factor` over the strata, for one real `s`.
pub(super) struct Line<'a> {
    pub(super) problem: &'a Problem,
    pub(super) weights: Weights,
    pub(super) strata: Vec<Stratum>,
    /// The log of the unit in which the terms are given.
    pub(super) ln_unit: f64,
    /// The log of the Wilks factor at `t = 0`, averaged over the strata.
    ln_smooth: f64,
    /// `M(s)` in that unit, or a guess at it, by which frequencies are judged negligible.
    pub(super) size: f64,
}

impl<'a> Line<'a> {
    /// The line through `s`, unless the table is too sparse or too large.
    pub(super) fn new(problem: &'a Problem, s: f64, account: &Account) -> Result<Self> {
        if problem.free_rows() > MOST_FREE_ROWS || account.left() < 20.0 * Cells::seconds(problem) {
            return Err(Error::OutOfReach(
                "the table has too many cells for the transform".into(),
            ));
        }
        // Weighting an empty cell as the Wilks factor does centres the model on the right tables.
        let cells = Cells::fit(problem, Tilt::with_wilks_weight(problem, s)?, account);
        let chances = empty_cell_law(&cells).ok_or_else(too_sparse)?;
        let wilks = 100.0 * problem.dim as f64;
        account.pay(1e-9 * chances.len() as f64 * (problem.cells() as f64 + wilks));
        let mut strata = Vec::new();
        for (empty, chance) in chances.into_iter().enumerate() {
            let filled = problem.cells() - empty as u64;
            if chance > 0.0 && (problem.least_filled()..=problem.most_filled).contains(&filled) {
                strata.push(Stratum {
                    empty,
                    law: problem.wilks(filled)?,
                    chance,
                });
            }
        }
        let ln_unit = ln_unit(problem, &cells);
        let mut line = Self {
            size: rough_size(problem, &cells),
            problem,
            weights: Weights::new(cells, problem.rows.len()),
            strata,
            ln_unit,
            ln_smooth: 0.0,
        };
        line.ln_smooth = ln_sum(
            line.strata
                .iter()
                .map(|e| e.chance.ln() + line.ln_factor(e, 0.0).re),
        );
        line.ln_unit += line.ln_smooth;
        line.ln_unit
            .is_finite()
            .then_some(line)
            .ok_or_else(too_sparse)
    }

    pub(super) fn s(&self) -> f64 {
        self.weights.cells.tilt.s
    }

    /// The share of the tilted tables that the reference set keeps, roughly.
    pub(super) fn kept(&self) -> f64 {
        if self.problem.excludes {
            self.strata.iter().map(|stratum| stratum.chance).sum()
        } else {
            1.0
        }
    }

    /// The log of the Wilks factor of `stratum`, without the weight that the model gave it already.
    pub(super) fn ln_factor(&self, stratum: &Stratum, t: f64) -> Complex64 {
        let counted = stratum.empty as f64 * self.weights.cells.tilt.ln_empty;
        ln_smooth(self.problem, &stratum.law, Complex64::new(self.s(), t))
            - counted
            - self.ln_smooth
    }

    /// The log of the Wilks factor itself at `t = 0`.
    pub(super) fn ln_wilks(&self, stratum: &Stratum) -> f64 {
        ln_smooth(self.problem, &stratum.law, self.s().into()).re
    }

    /// Each stratum's chance and Wilks factor at `t`.
    pub(super) fn targets(&self, t: f64) -> Vec<Target> {
        let target = |e: &Stratum| Target {
            empty: e.empty,
            chance: e.chance,
            factor: self.ln_factor(e, t).exp(),
        };
        self.strata.iter().map(target).collect()
    }

    /// A bound on `|M(s + i t)| / M(s)` from the Wilks factor alone.
    pub(super) fn envelope(&self, t: f64) -> f64 {
        self.targets(t).iter().map(Target::size).sum()
    }
}

pub(super) fn too_sparse() -> Error {
    Error::OutOfReach("the table has too many sparse cells for the transform".into())
}

/// `ln E[U^(−N s)]`.
fn ln_smooth(problem: &Problem, law: &Option<Wilks>, s: Complex64) -> Complex64 {
    law.as_ref()
        .map_or(Complex64::ZERO, |law| law.ln_mgf(s * problem.total as f64))
}

/// The law of the number of empty cells among independent ones, unless it lies too high.
fn empty_cell_law(cells: &Cells) -> Option<Vec<f64>> {
    let each = || {
        cells
            .distinct()
            .map(|(cell, copies)| (cell.empty_probability, copies))
    };
    if each()
        .map(|(chance, copies)| chance * copies as f64)
        .sum::<f64>()
        > MOST_EMPTY
    {
        return None;
    }
    let mut law = vec![1.0];
    for (chance, copies) in each().filter(|(chance, _)| *chance > 1e-40) {
        for _ in 0..copies {
            if law[law.len() - 1] * chance > 1e-40 {
                law.push(0.0);
            }
            for e in (0..law.len()).rev() {
                law[e] = law[e] * (1.0 - chance) + if e > 0 { law[e - 1] * chance } else { 0.0 };
            }
        }
    }
    Some(law)
}
