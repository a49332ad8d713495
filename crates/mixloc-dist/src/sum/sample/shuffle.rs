//! Null tables by shuffling the subjects, which costs less than a walk over very many cells.

use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{
    draws::{Draw, Source},
    walk::Walk,
};
use crate::sum::{cells::tilt::Tilt, problem::Problem, smooth::Atom};

/// More subjects than this would make G² lose digits, and leave the cache.
const MOST_SUBJECTS: u64 = 2_000_000;

pub(super) struct Shuffle<'a> {
    problem: &'a Problem,
    columns: &'a [u64],
    /// The row of each subject.
    rows: Vec<u16>,
    /// What `n ln n` gains from each count to the next.
    rises: Vec<f64>,
    /// Half of G², less the sum of `n ln n` over the cells.
    constant: f64,
}

impl<'a> Shuffle<'a> {
    /// The source, if the table has two margins and may have empty cells.
    pub(super) fn new(problem: &'a Problem) -> Option<Self> {
        let suits = problem.floor == 0 && problem.total <= MOST_SUBJECTS;
        let columns = problem.columns.as_deref().filter(|_| suits)?;
        let term = |n: u64| n as f64 * (n.max(1) as f64).ln();
        let margins: f64 = problem.rows.iter().chain(columns).map(|&n| term(n)).sum();
        let subjects = |(row, &total)| std::iter::repeat_n(row, total as usize);
        Some(Self {
            problem,
            columns,
            rows: (0..).zip(&problem.rows).flat_map(subjects).collect(),
            rises: (0..*columns.last()?)
                .map(|n| term(n + 1) - term(n))
                .collect(),
            constant: term(problem.total) - margins,
        })
    }
}

impl Source for Shuffle<'_> {
    fn tilt(&self) -> Tilt {
        Tilt::default()
    }

    fn is_null(&self) -> bool {
        true
    }

    fn nanoseconds(&self) -> f64 {
        300.0 + 6.0 * self.problem.total as f64 + 0.1 * self.problem.cells() as f64
    }

    fn draw(&self, rng: &mut Xoshiro256PlusPlus, _: &mut Walk) -> Draw {
        let mut rows = self.rows.clone();
        rows.shuffle(rng);
        let (mut subjects, mut counts) = (rows.iter(), vec![0_u32; self.problem.rows.len()]);
        let (mut half, mut filled) = (self.constant, 0);
        for &total in self.columns {
            counts.fill(0);
            let mut own = 0.0;
            for &row in subjects.by_ref().take(total as usize) {
                let count = &mut counts[usize::from(row)];
                own += self.rises[*count as usize];
                filled += u64::from(*count == 0);
                *count += 1;
            }
            half += own;
        }
        let atom = Atom {
            g2: (2.0 * half).max(0.0),
            filled,
            ln_weight: 0.0,
        };
        Draw {
            atom: atom.within(self.problem),
            radius: None,
            nanoseconds: self.nanoseconds(),
        }
    }
}
