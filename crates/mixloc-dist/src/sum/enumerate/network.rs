//! Listing tables column by column, merging the partial tables that have the same future
//! (the network of Mehta and Patel 1983).

use std::collections::HashMap;

use foldhash::fast::FixedState;

use super::step::{Outcome, Step};
use crate::{
    numeric::log_sum::{LogSum, ln_sum},
    sum::{problem::Problem, smooth::Atom},
};

/// The work that a new node counts for, since it takes the memory of several atoms.
const NODE_WORK: usize = 8;
/// The terms of a cell's tail that take as long as one step.
const TERMS_IN_A_STEP: u64 = 64;

/// The partial tables that leave the same row totals, in any order.
struct Node {
    left: Vec<u64>,
    atoms: Vec<Atom>,
}

/// The ways to fill one column from one node.
#[derive(Default)]
struct Fillings {
    /// Each with the index of the node that it leads to.
    within: Vec<(Atom, usize)>,
    beyond: LogSum,
}

/// The tables of the reference set with G² up to a ceiling.
pub(super) struct Listed {
    pub(super) atoms: Vec<Atom>,
    /// The probability of the tables above the ceiling, whether in the reference set or not.
    pub(super) ln_beyond: f64,
}

/// Lists the tables with G² up to `ceiling`, unless that takes more than `allowance` steps, which
/// are deducted from it.
pub(super) fn list(problem: &Problem, ceiling: f64, allowance: &mut usize) -> Option<Listed> {
    let width = problem.shares.len();
    if problem.table_df() == 0 {
        let only = Atom {
            g2: 0.0,
            filled: problem.cells(),
            ln_weight: 0.0,
        };
        return Some(Listed {
            atoms: vec![only],
            ln_beyond: f64::NEG_INFINITY,
        });
    }
    let start = Atom {
        g2: 0.0,
        filled: 0,
        ln_weight: 0.0,
    };
    let mut nodes = vec![Node {
        left: problem.rows.clone(),
        atoms: vec![start],
    }];
    let mut beyond = LogSum::default();
    for column in 0..width - 1 {
        let mut stage = Stage {
            problem,
            column,
            later_share: problem.shares[column + 1..].iter().sum(),
            next: Vec::new(),
            index: HashMap::default(),
            key: Vec::new(),
            work: 0,
            allowance: *allowance,
        };
        let ended = nodes.iter().enumerate().try_for_each(|(done, node)| {
            stage.extend(node, ceiling, &mut beyond)?;
            // Give up early if the pace so far is hopeless.
            (done < 8 || stage.work / done <= 8 * stage.allowance / nodes.len()).then_some(())
        });
        *allowance = allowance.saturating_sub(stage.work);
        ended?;
        nodes = stage.next;
        nodes.retain(|node| !node.atoms.is_empty());
        nodes.iter_mut().for_each(|node| merge(&mut node.atoms));
    }
    let atoms = nodes.pop().map_or(Vec::new(), |node| node.atoms);
    Some(Listed {
        atoms,
        ln_beyond: beyond.ln(),
    })
}

/// Joins the atoms that differ only by rounding.
fn merge(atoms: &mut Vec<Atom>) {
    atoms.sort_unstable_by(|a, b| a.filled.cmp(&b.filled).then(a.g2.total_cmp(&b.g2)));
    atoms.dedup_by(|new, kept| {
        let same = new.filled == kept.filled && new.g2 - kept.g2 <= 1e-14 * new.g2;
        if same {
            kept.ln_weight = ln_sum([kept.ln_weight, new.ln_weight]);
        }
        same
    });
    atoms.shrink_to_fit();
}

/// The addition of one column to every node.
struct Stage<'a> {
    problem: &'a Problem,
    column: usize,
    later_share: f64,
    next: Vec<Node>,
    index: HashMap<Vec<u64>, usize, FixedState>,
    key: Vec<u64>,
    work: usize,
    allowance: usize,
}

impl Stage<'_> {
    fn extend(&mut self, node: &Node, ceiling: f64, beyond: &mut LogSum) -> Option<()> {
        let lowest = node
            .atoms
            .iter()
            .map(|atom| atom.g2)
            .fold(f64::INFINITY, f64::min);
        let mut fillings = Fillings::default();
        let total = self
            .problem
            .columns
            .as_ref()
            .map_or(0, |columns| columns[self.column]);
        let nothing = Atom {
            g2: 0.0,
            filled: 0,
            ln_weight: 0.0,
        };
        self.fill(
            &mut node.left.clone(),
            0,
            total,
            nothing,
            ceiling - lowest,
            &mut fillings,
        )?;
        let Fillings {
            mut within,
            beyond: mut above,
        } = fillings;
        within.sort_unstable_by(|a, b| a.0.g2.total_cmp(&b.0.g2));
        // `rest[k]` is the probability of every filling from the k-th on.
        let mut rest = vec![above.ln(); within.len() + 1];
        if node.atoms.len() > 1 {
            for (k, (filling, _)) in within.iter().enumerate().rev() {
                above.add(filling.ln_weight);
                rest[k] = above.ln();
            }
        }
        for atom in &node.atoms {
            let room = ceiling - atom.g2;
            let kept = if atom.g2 == lowest {
                within.len()
            } else {
                within.partition_point(|(filling, _)| filling.g2 <= room)
            };
            self.spend(kept)?;
            beyond.add(atom.ln_weight + rest[kept]);
            for &(filling, target) in &within[..kept] {
                let filled = atom.filled + filling.filled;
                if filled <= self.problem.most_filled {
                    let (g2, ln_weight) =
                        (atom.g2 + filling.g2, atom.ln_weight + filling.ln_weight);
                    self.next[target].atoms.push(Atom {
                        g2,
                        filled,
                        ln_weight,
                    });
                }
            }
        }
        Some(())
    }

    /// Places the `rest` of the column in the rows from `row` on, taking it out of `left`.
    fn fill(
        &mut self,
        left: &mut [u64],
        row: usize,
        rest: u64,
        so_far: Atom,
        limit: f64,
        fillings: &mut Fillings,
    ) -> Option<()> {
        let problem = self.problem;
        if row == problem.free_rows() {
            return self.finish(left, rest, so_far, fillings);
        }
        let before = left[row];
        let step = match problem.columns {
            Some(_) => Step::hypergeometric(before, rest, left[row + 1..].iter().sum()),
            None => Step::binomial(before, problem.shares[self.column], self.later_share),
        };
        for outcome in step.outcomes(limit - so_far.g2) {
            self.spend(1)?;
            match outcome {
                Outcome::Beyond {
                    ln_probability,
                    terms,
                } => {
                    self.spend((terms / TERMS_IN_A_STEP) as usize)?;
                    fillings.beyond.add(so_far.ln_weight + ln_probability)
                }
                Outcome::Within { count, .. } if count < problem.floor => {}
                Outcome::Within {
                    count,
                    g2,
                    ln_probability,
                } => {
                    let atom = Atom {
                        g2: so_far.g2 + g2,
                        filled: so_far.filled + count.min(1),
                        ln_weight: so_far.ln_weight + ln_probability,
                    };
                    left[row] = before - count;
                    self.fill(
                        left,
                        row + 1,
                        rest.saturating_sub(count),
                        atom,
                        limit,
                        fillings,
                    )?;
                }
            }
        }
        left[row] = before;
        Some(())
    }

    /// Gives the `rest` of the column to the last row, and finds the node that this leads to.
    fn finish(
        &mut self,
        left: &[u64],
        rest: u64,
        mut atom: Atom,
        fillings: &mut Fillings,
    ) -> Option<()> {
        let problem = self.problem;
        let later = (problem.shares.len() - self.column - 1) as u64;
        self.key.clear();
        self.key.extend_from_slice(left);
        self.key[left.len() - 1] -= rest;
        atom.filled += rest.min(1);
        let last_is_empty = problem.columns.is_some() && rest < problem.floor;
        if last_is_empty || self.key.iter().any(|&n| n < problem.floor * later) {
            return Some(());
        }
        if later == 1 {
            // What is left is the last column.
            atom.filled += self.key.iter().filter(|&&n| n > 0).count() as u64;
            self.key.clear();
        }
        self.key.sort_unstable();
        let target = if let Some(&target) = self.index.get(&self.key) {
            target
        } else {
            self.spend(NODE_WORK + left.len())?;
            self.index.insert(self.key.clone(), self.next.len());
            self.next.push(Node {
                left: self.key.clone(),
                atoms: Vec::new(),
            });
            self.next.len() - 1
        };
        fillings.within.push((atom, target));
        Some(())
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work;
        (self.work <= self.allowance).then_some(())
    }
}
