//! The tails of the statistic given its table, which only the continuous part leaves random.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{curve::Curve, problem::Problem};
use crate::{account::Account, error::Result, tails::Tails};

/// From this many look-ups in one law, tabulating it is cheaper than evaluating each.
const WORTH_A_CURVE: usize = 150;
/// The price of one table's tails from a curve, and of adding them up.
pub(super) const LOOK_UP: f64 = 1e-7;

/// All that a sum needs to know of a table, or of several that agree in the first two fields.
#[derive(Debug, Clone, Copy)]
pub(super) struct Atom {
    pub(super) g2: f64,
    pub(super) filled: u64,
    pub(super) ln_weight: f64,
}

impl Atom {
    /// The same table, with the weight 0 if it has too few empty cells for the reference set.
    pub(super) fn within(self, problem: &Problem) -> Self {
        if self.filled <= problem.most_filled {
            return self;
        }
        Self {
            filled: problem.most_filled,
            ln_weight: f64::NEG_INFINITY,
            ..self
        }
    }
}

/// The price of one Wilks tail on one core, with the making of its law.
pub(super) fn tail_seconds(problem: &Problem) -> f64 {
    match problem.dim.min(problem.most_filled) {
        0 => 0.0,
        1 | 2 => 5e-7,
        factors => 4e-6 * factors as f64,
    }
}

/// How far below `x` a statistic with no continuous part still counts as tied with it.
pub(super) fn tie(x: f64) -> f64 {
    1e-9 * x + 1e-12
}

/// The laws of the continuous part, one for each number of non-empty cells.
pub(super) struct SmoothPart<'a> {
    problem: &'a Problem,
    curves: BTreeMap<u64, Option<Curve>>,
}

impl<'a> SmoothPart<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            curves: BTreeMap::new(),
        }
    }

    /// For each atom, the tails at `x` of the statistic given that table.
    pub(super) fn tails(
        &mut self,
        atoms: &[Atom],
        x: f64,
        account: &Account,
    ) -> Result<Vec<Tails>> {
        let (uses, before) = (uses(atoms, x), self.evaluations());
        for &filled in uses.keys() {
            if !self.curves.contains_key(&filled) {
                self.curves
                    .insert(filled, self.problem.wilks(filled)?.map(Curve::new));
            }
        }
        let given = |atom: &Atom| {
            let y = (x - atom.g2) / self.problem.total as f64;
            match self.curves.get(&atom.filled) {
                _ if atom.g2 >= x => Ok(Tails::BELOW),
                Some(Some(curve)) if uses[&atom.filled] >= WORTH_A_CURVE => curve.interpolated(y),
                Some(Some(curve)) => curve.direct(y),
                _ if atom.g2 >= x - tie(x) => Ok(Tails::BELOW),
                _ => Ok(Tails::ABOVE),
            }
        };
        let (mut tails, each) = (vec![Tails::BELOW; atoms.len()], tail_seconds(self.problem));
        if atoms.len() < 4096 && each * (atoms.len() as f64) < 5e-3 {
            tails = atoms.iter().map(given).collect::<Result<_>>()?;
        } else {
            let pairs = tails
                .par_iter_mut()
                .zip(atoms)
                .with_min_len(1 + atoms.len() / 4096);
            pairs.try_for_each(|(slot, atom)| given(atom).map(|tails| *slot = tails))?;
        }
        account
            .pay(0.5 * each * (self.evaluations() - before) as f64 + LOOK_UP * atoms.len() as f64);
        Ok(tails)
    }

    /// Roughly the price of the first [`tails`](Self::tails) of `atoms`.
    pub(super) fn price(problem: &Problem, atoms: &[Atom], x: f64) -> f64 {
        let calls: usize = uses(atoms, x)
            .values()
            .map(|&uses| uses.min(WORTH_A_CURVE))
            .sum();
        0.5 * tail_seconds(problem) * calls as f64
    }

    fn evaluations(&self) -> usize {
        self.curves.values().flatten().map(Curve::evaluations).sum()
    }

    /// The share of the contour integrals so far in the seconds that decide when sampling stops.
    pub(super) fn seconds(&self) -> f64 {
        let each = if self.problem.dim > 2 {
            self.problem.dim as f64 * 4e-6
        } else {
            2e-7
        };
        self.evaluations() as f64 * each
    }
}

/// How many of `atoms` need a tail of each law.
fn uses(atoms: &[Atom], x: f64) -> BTreeMap<u64, usize> {
    let mut uses = BTreeMap::new();
    for atom in atoms.iter().filter(|atom| atom.g2 < x) {
        *uses.entry(atom.filled).or_default() += 1;
    }
    uses
}
