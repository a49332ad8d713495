//! Studies of two groups that depart from the assumptions in known ways.

use mixloc_dist::stream_seed;
use rand::{RngExt, SeedableRng};
use rand_distr::{ChiSquared, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::Result;

type Random = Xoshiro256PlusPlus;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Normal,
    Lognormal,
    StudentsT3,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gaps {
    None,
    /// Each value is missing with a chance of a fifth.
    AtRandom,
    /// In the first group, a row whose first outcome is high is likely to lack all the others.
    ByObserved,
    /// In the first group, a high value of the first outcome is itself likely to be missing.
    ByUnseen,
}

/// A way to draw two groups. Outcomes are standard normal with correlation 0.3 before they are shaped,
/// and a yes/no one is cut at 0.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) name: &'static str,
    pub(super) sizes: [usize; 2],
    pub(super) continuous: usize,
    pub(super) binary: usize,
    pub(super) shape: Shape,
    pub(super) gaps: Gaps,
    /// The first group's shift, and its standard deviation, which only the continuous outcomes have.
    pub(super) shift: f64,
    pub(super) spread: f64,
    /// The standard deviation where the first yes/no outcome is yes.
    pub(super) state_spread: f64,
    /// Whether the docs claim that the studentised form holds its level here.
    pub(super) holds: bool,
}

pub(super) const CLEAN: Setting = Setting {
    name: "none",
    sizes: [20, 60],
    continuous: 4,
    binary: 2,
    shape: Shape::Normal,
    gaps: Gaps::None,
    shift: 0.0,
    spread: 1.0,
    state_spread: 1.0,
    holds: true,
};

/// Rows of the continuous outcomes and then the yes/no ones, with NaN for a gap.
pub(super) struct Sample {
    pub(super) names: Vec<String>,
    pub(super) continuous: usize,
    pub(super) groups: Vec<usize>,
    pub(super) rows: Vec<Vec<f64>>,
}

impl Setting {
    fn row(&self, is_first: bool, random: &mut Random) -> Vec<f64> {
        let shared: f64 = random.sample(StandardNormal);
        let mut row: Vec<f64> = (0..self.continuous + self.binary)
            .map(|_| {
                0.3f64.sqrt() * shared + 0.7f64.sqrt() * random.sample::<f64, _>(StandardNormal)
            })
            .collect();
        let (shift, mut spread) = if is_first {
            (self.shift, self.spread)
        } else {
            (0.0, 1.0)
        };
        let (values, states) = row.split_at_mut(self.continuous);
        states
            .iter_mut()
            .for_each(|z| *z = f64::from(*z + shift > 0.0));
        if states.first() == Some(&1.0) {
            spread *= self.state_spread;
        }
        let weight =
            ChiSquared::new(3.0).map_or(1.0, |law| (random.sample::<f64, _>(law) / 3.0).sqrt());
        for z in values {
            *z = shift
                + spread
                    * match self.shape {
                        Shape::Normal => *z,
                        Shape::Lognormal => z.exp() - 0.5f64.exp(),
                        Shape::StudentsT3 => *z / weight,
                    };
        }
        let leaves = is_first && row[0] > 0.0 && random.random_bool(0.7);
        match self.gaps {
            Gaps::AtRandom => row
                .iter_mut()
                .filter(|_| random.random_bool(0.2))
                .for_each(|x| *x = f64::NAN),
            Gaps::ByObserved if leaves => row[1..].fill(f64::NAN),
            Gaps::ByUnseen if leaves => row[0] = f64::NAN,
            _ => {}
        }
        row
    }

    fn draw(&self, index: u64) -> Sample {
        let mut random = Random::seed_from_u64(stream_seed(3, index));
        let groups = [vec![0; self.sizes[0]], vec![1; self.sizes[1]]].concat();
        Sample {
            names: (0..self.continuous + self.binary)
                .map(|j| format!("y{j}"))
                .collect(),
            continuous: self.continuous,
            rows: groups
                .iter()
                .map(|&group| self.row(group == 0, &mut random))
                .collect(),
            groups,
        }
    }

    /// The share of the studies in which each of some things happens.
    pub(super) fn rates<const N: usize>(
        &self,
        studies: u64,
        judge: impl Fn(Sample, u64) -> Result<[bool; N]> + Sync,
    ) -> Result<[f64; N]> {
        let all = (0..studies)
            .into_par_iter()
            .map(|index| judge(self.draw(index), index))
            .collect::<Result<Vec<_>>>()?;
        Ok(std::array::from_fn(|i| {
            all.iter().filter(|found| found[i]).count() as f64 / studies as f64
        }))
    }
}

impl Sample {
    pub(super) fn keeping(&self, keeps: impl Fn(&[f64]) -> bool) -> Self {
        let kept = self
            .groups
            .iter()
            .zip(&self.rows)
            .filter(|(_, row)| keeps(row));
        let (groups, rows) = kept.map(|(&group, row)| (group, row.clone())).unzip();
        Self {
            names: self.names.clone(),
            continuous: self.continuous,
            groups,
            rows,
        }
    }

    pub(super) fn column(&self, j: usize) -> Vec<f64> {
        self.rows.iter().map(|row| row[j]).collect()
    }
}
