//! The law of the sums by convolution on the integers, cell by cell and stratum by stratum, in logs.

use std::hash::Hash;

use foldhash::HashMap;

use super::{
    hypergeometric::{Hypergeometric, TABLED},
    moments::{Margins, Sums},
    tail::{Bins, Event, Found},
};
use crate::{
    account::Account,
    error::Result,
    numeric::{log_sum::LogSum, stirling::ln_poisson},
    progress::Progress,
};

/// The most values of the sums that are held at once, in about 150 MB.
const MOST_ATOMS: usize = 1 << 20;
/// The price of one product, among few enough values to stay in the cache.
const STEP_SECONDS: f64 = 2.5e-8;

/// Values of the sums, packed into one number each, with the log of their probability.
pub(super) type Atoms = Vec<(u128, f64)>;

/// Atoms that are being added up, in the order in which they first came.
struct Pile<K> {
    /// The places of the first atoms. A key outside the range so far is new, and needs no search.
    places: HashMap<K, u32>,
    range: Option<(K, K)>,
    atoms: Vec<(K, LogSum)>,
}

impl<K: Copy + Ord + Hash> Pile<K> {
    fn new() -> Self {
        Self {
            places: HashMap::default(),
            range: None,
            atoms: Vec::new(),
        }
    }

    fn add(&mut self, key: K, ln_mass: f64) -> Option<()> {
        let mut place = self.atoms.len();
        match self.range {
            Some((low, high)) if (low..=high).contains(&key) => {
                for at in self.places.len()..place {
                    self.places.insert(self.atoms[at].0, at as u32);
                }
                place = *self.places.entry(key).or_insert(place as u32) as usize;
            }
            Some((low, high)) => self.range = Some((low.min(key), high.max(key))),
            None => self.range = Some((key, key)),
        }
        if place == self.atoms.len() {
            self.atoms.push((key, LogSum::default()));
        }
        self.atoms[place].1.add(ln_mass);
        (self.atoms.len() <= MOST_ATOMS).then_some(())
    }

    fn into_atoms(self) -> Vec<(K, f64)> {
        self.atoms
            .into_iter()
            .map(|(key, sum)| (key, sum.ln()))
            .collect()
    }
}

/// A listing that leaves out what is less likely than a floor, and gives up when its steps run out.
pub(super) struct Listing<'a> {
    sums: &'a Sums,
    progress: &'a Progress,
    strides: Vec<u128>,
    pub(super) ln_floor: f64,
    /// A bound on all that was left out.
    pub(super) lost: LogSum,
    pub(super) steps: f64,
    account: &'a Account,
}

impl<'a> Listing<'a> {
    pub(super) fn new(
        sums: &'a Sums,
        ln_floor: f64,
        seconds: f64,
        account: &'a Account,
        progress: &'a Progress,
    ) -> Option<Self> {
        let strides = strides(sums.most.iter().copied())?;
        Some(Self {
            sums,
            progress,
            strides,
            ln_floor,
            lost: LogSum::default(),
            steps: seconds / STEP_SECONDS,
            account,
        })
    }

    /// Whether the values above the floor, which fill an ellipsoid, are clearly too many to hold.
    pub(super) fn is_hopeless(&self) -> bool {
        let (strata, rank) = (&self.sums.strata, self.sums.rank() as f64);
        let rows: u64 = strata
            .iter()
            .map(|margins| margins.rows * margins.copies)
            .sum();
        let radius = (-2.0 * self.ln_floor).min(0.5 * rows as f64).sqrt();
        let ln_ball =
            0.5 * rank * std::f64::consts::PI.ln() - special::Gamma::ln_gamma(0.5 * rank + 1.0).0;
        let side = radius * (ln_ball / rank).exp();
        let pivots = self
            .sums
            .lower
            .iter()
            .filter_map(|row| row.last())
            .zip(&self.sums.most);
        let volume: f64 = pivots
            .map(|(pivot, &most)| (pivot * side).clamp(1.0, most as f64 + 1.0))
            .product();
        let groups = strata
            .iter()
            .map(|margins| margins.groups.len())
            .max()
            .unwrap_or(1);
        volume.min((groups as f64).powf(rows as f64)) > 4.0 * MOST_ATOMS as f64
    }

    pub(super) fn unpack(&self, key: u128, values: &mut [f64]) {
        let mut rest = key;
        for (value, &stride) in values.iter_mut().zip(&self.strides).rev() {
            *value = (rest / stride) as f64;
            rest %= stride;
        }
    }

    /// The law of one stratum's part of the sums, for each kind of stratum.
    pub(super) fn strata(&mut self) -> Option<Vec<Atoms>> {
        self.sums
            .strata
            .iter()
            .map(|margins| self.stratum(margins))
            .collect()
    }

    /// Fills the cells in turn, knowing only the sums so far and the room left in each group.
    fn stratum(&mut self, margins: &Margins) -> Option<Atoms> {
        let sizes = || margins.groups.iter().map(|&(_, size)| size);
        let strides = strides(sizes())?;
        let full: u128 = sizes()
            .zip(&strides)
            .map(|(size, stride)| u128::from(size) * stride)
            .sum();
        let (mut atoms, mut later) = (vec![((0, full), 0.0)], margins.rows);
        let (mut room, ln_copies) = (vec![0; strides.len()], (margins.copies as f64).ln());
        for &(state, total) in &margins.states {
            later -= total;
            for (j, &(group, _)) in margins.groups.iter().enumerate() {
                let step: u128 = self
                    .sums
                    .touched(group, state)
                    .map(|sum| self.strides[sum])
                    .sum();
                let is_forced = later == 0 || j + 1 == room.len();
                let mut pile = Pile::new();
                self.spend(atoms.len() as f64 * (1.0 + 0.3 * room.len() as f64))?;
                let each = if margins.rows as usize > TABLED {
                    6.0
                } else {
                    1.0
                };
                for ((sums, packed), ln_mass) in &mut atoms {
                    let mut rest = *packed;
                    for (own, stride) in room.iter_mut().zip(&strides).rev() {
                        (*own, rest) = ((rest / stride) as u64, rest % stride);
                    }
                    let cell = Hypergeometric {
                        pool: room[j..].iter().sum(),
                        marked: room[j],
                        drawn: room.iter().sum::<u64>() - later,
                    };
                    let moved = |k: u64| {
                        (
                            *sums + u128::from(k) * step,
                            *packed - u128::from(k) * strides[j],
                        )
                    };
                    if is_forced {
                        (*sums, *packed) = moved(cell.least());
                        continue;
                    }
                    let mut ln_masses = cell.ln_masses();
                    let ln_at = |k| *ln_mass + ln_masses(k);
                    let range = [cell.least(), cell.mode(), cell.most()];
                    let each = each + slowness(pile.atoms.len());
                    self.around_mode(range, ln_copies, each, ln_at, |k, ln_mass| {
                        pile.add(moved(k), ln_mass)
                    })?;
                }
                if !is_forced {
                    atoms = pile.into_atoms();
                }
            }
        }
        let mut pile = Pile::new();
        atoms
            .into_iter()
            .try_for_each(|((sums, _), ln_mass)| pile.add(sums, ln_mass))?;
        Some(pile.into_atoms())
    }

    /// Gives `take` the values of a law with one mode that are above the floor, at `each` steps.
    fn around_mode(
        &mut self,
        [least, mode, most]: [u64; 3],
        ln_copies: f64,
        each: f64,
        mut ln_at: impl FnMut(u64) -> f64,
        mut take: impl FnMut(u64, f64) -> Option<()>,
    ) -> Option<()> {
        let mut taken = 0.0;
        for (count, is_up) in [(most - mode + 1, true), (mode - least, false)] {
            for done in 0..count {
                let k = if is_up { mode + done } else { mode - 1 - done };
                let ln_mass = ln_at(k);
                if ln_mass + ln_copies < self.ln_floor {
                    self.lost
                        .add(ln_mass + ln_copies + ((count - done) as f64).ln());
                    break;
                }
                taken += each;
                take(k, ln_mass)?;
            }
        }
        self.spend(taken)
    }

    /// The law of the sums over all strata, or `None` as soon as it is clear that the steps will not do.
    pub(super) fn convolve(&mut self, strata: &[Atoms]) -> Option<Atoms> {
        let mut factors: Vec<(Atoms, u64)> = Vec::new();
        for (atoms, margins) in strata.iter().zip(&self.sums.strata) {
            factors.push(match atoms[..] {
                [first, second] if margins.copies > 1 => {
                    (self.binomial(first, second, margins.copies)?, 1)
                }
                _ => (atoms.clone(), margins.copies),
            });
        }
        let mut ahead: f64 = factors
            .iter()
            .map(|(atoms, times)| atoms.len() as f64 * *times as f64)
            .sum();
        let mut all = vec![(0, 0.0)];
        for (atoms, times) in &factors {
            for _ in 0..*times {
                // The values only grow in number, so this is the least that is still to do.
                let each = all.len() as f64 * slowness(all.len());
                if each * ahead > self.steps.min(self.account.left() / STEP_SECONDS) {
                    return None;
                }
                ahead -= atoms.len() as f64;
                let mut pile = Pile::new();
                for &(step, ln_step) in atoms {
                    self.spend(each)?;
                    all.iter().try_for_each(|&(sums, ln_mass)| {
                        pile.add(sums + step, ln_mass + ln_step)
                    })?;
                }
                all = pile.into_atoms();
                all.retain(|&(_, ln_mass)| {
                    let is_kept = ln_mass >= self.ln_floor;
                    if !is_kept {
                        self.lost.add(ln_mass);
                    }
                    is_kept
                });
            }
        }
        Some(all)
    }

    /// The sum of `n` strata that each take one of two values, as matched pairs do.
    fn binomial(&mut self, first: (u128, f64), second: (u128, f64), n: u64) -> Option<Atoms> {
        let (size, mut atoms) = (n as f64, Vec::new());
        let means = [first.1, second.1].map(|ln_share| size * ln_share.exp());
        let ln_at = |k: u64| {
            ln_poisson(k as f64, means[0]) + ln_poisson(size - k as f64, means[1])
                - ln_poisson(size, size)
        };
        let mode = (((size + 1.0) * first.1.exp()) as u64).min(n);
        self.around_mode([0, mode, n], 0.0, 4.0, ln_at, |k, ln_mass| {
            atoms.push((
                u128::from(k) * first.0 + u128::from(n - k) * second.0,
                ln_mass,
            ));
            Some(())
        })?;
        Some(atoms)
    }

    pub(super) fn sum(&self, atoms: &Atoms, event: &Event) -> Result<Found> {
        let (mut p, mut bins) = (LogSum::default(), Bins::new(self.sums.rank()));
        let mut values = vec![0.0; self.sums.rank()];
        for &(key, ln_mass) in atoms {
            self.unpack(key, &mut values);
            let q = self.sums.statistic(&mut values);
            p.add(ln_mass + event.ln_given(q)?);
            bins.add(q, ln_mass.exp());
        }
        Ok(Found {
            ln_p: p.ln(),
            ln_error: self.lost.ln(),
            bins,
        })
    }

    fn spend(&mut self, steps: f64) -> Option<()> {
        const BETWEEN_REPORTS: f64 = 1e6;
        if (self.steps / BETWEEN_REPORTS).floor()
            != ((self.steps - steps) / BETWEEN_REPORTS).floor()
        {
            self.progress.report(0.0);
        }
        self.steps -= steps;
        self.account
            .afford(steps * STEP_SECONDS)
            .filter(|()| self.steps >= 0.0)
    }
}

/// The steps that one addition to so many atoms counts for, as they outgrow the cache.
fn slowness(atoms: usize) -> f64 {
    1.0 + (atoms as f64 / 1e5).min(3.0)
}

/// The weights that pack numbers from 0 to these limits into one, if they fit.
fn strides(limits: impl Iterator<Item = u64>) -> Option<Vec<u128>> {
    let mut next: u128 = 1;
    let stride = |limit: u64| {
        let own = next;
        next = next.checked_mul(u128::from(limit) + 1)?;
        Some(own)
    };
    limits.map(stride).collect()
}
