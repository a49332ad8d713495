//! The tails of the statistic given its table, which only the continuous part leaves random.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{curve::Curve, problem::Problem};
use crate::{error::Result, tails::Tails};

/// From this many look-ups in one law, tabulating it is cheaper than evaluating each.
const WORTH_A_CURVE: usize = 150;

/// All that a sum needs to know of a table, or of several that agree in the first two fields.
#[derive(Debug, Clone, Copy)]
pub(super) struct Atom {
    pub(super) g2: f64,
    pub(super) filled: u64,
    pub(super) ln_weight: f64,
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
    pub(super) fn tails(&mut self, atoms: &[Atom], x: f64) -> Result<Vec<Tails>> {
        let mut uses = BTreeMap::<u64, usize>::new();
        for atom in atoms.iter().filter(|atom| atom.g2 < x) {
            *uses.entry(atom.filled).or_default() += 1;
        }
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
        if atoms.len() < 4096 {
            return atoms.iter().map(given).collect();
        }
        let mut tails = vec![Tails::BELOW; atoms.len()];
        let pairs = tails.par_iter_mut().zip(atoms).with_min_len(256);
        pairs.try_for_each(|(slot, atom)| given(atom).map(|tails| *slot = tails))?;
        Ok(tails)
    }

    /// The price, in seconds, of the contour integrals done so far.
    pub(super) fn seconds(&self) -> f64 {
        let calls: usize = self.curves.values().flatten().map(Curve::evaluations).sum();
        let each = if self.problem.dim > 2 {
            self.problem.dim as f64 * 4e-6
        } else {
            2e-7
        };
        calls as f64 * each
    }
}
