//! The sums T of indicators in each group, with their exact mean and covariance under permutation.

use std::collections::BTreeMap;

use crate::error::{Error, Result, count};

/// The most sums, as their covariance matrix is factorised.
const MOST_SUMS: u64 = 2_000;
/// A sum whose variance, given the earlier ones, is below this share of its own is determined by them.
const DETERMINED: f64 = 1e-10;

/// The number of rows of one stratum, group and state. Each is an index from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count {
    /// The stratum.
    pub stratum: usize,
    /// The group.
    pub group: usize,
    /// The state.
    pub state: usize,
    /// The number of rows.
    pub rows: u64,
}

/// The margins that some strata share. Each side lists an index and its total.
#[derive(Debug, Clone)]
pub(super) struct Margins {
    pub(super) groups: Vec<(usize, u64)>,
    pub(super) states: Vec<(usize, u64)>,
    pub(super) rows: u64,
    /// How many strata have these margins.
    pub(super) copies: u64,
}

/// The sums that are linearly independent, which determine the rest.
#[derive(Debug, Clone)]
pub(super) struct Sums {
    /// The strata that can vary: those with two groups and two states.
    pub(super) strata: Vec<Margins>,
    /// The indicators that are 1 in each state, and their number in all.
    indicators: Vec<Vec<usize>>,
    width: usize,
    /// The place among the kept sums of each group's sum of each indicator.
    places: Vec<Option<usize>>,
    pub(super) mean: Vec<f64>,
    /// The most that each can be.
    pub(super) most: Vec<u64>,
    /// The rows of the Cholesky factor of their covariance matrix, each ending at the diagonal.
    pub(super) lower: Vec<Vec<f64>>,
    pub(super) observed: f64,
}

impl Sums {
    pub(super) fn new(indicators: &[Vec<usize>], mut counts: Vec<Count>) -> Result<Self> {
        counts.retain(|count| count.rows > 0);
        if counts.iter().any(|count| count.state >= indicators.len()) {
            return Err(Error::Undefined(
                "a state has no list of indicators".to_owned(),
            ));
        }
        let total = counts
            .iter()
            .fold(0, |sum: u64, count| sum.saturating_add(count.rows));
        count("the number of rows", total, 0, 1 << 40)?;
        let width = indicators
            .iter()
            .flatten()
            .max()
            .map_or(0, |last| last.saturating_add(1));
        // The last group's sums follow from the others'.
        let free = counts.iter().map(|count| count.group).max().unwrap_or(0);
        let size = free.saturating_mul(width);
        count(
            "the number of indicators times that of the groups less one",
            size as u64,
            0,
            MOST_SUMS,
        )?;

        let mut sums = Self {
            strata: Vec::new(),
            indicators: indicators.to_vec(),
            width,
            places: (0..size).map(Some).collect(),
            mean: vec![0.0; size],
            most: vec![0; size],
            lower: Vec::new(),
            observed: 0.0,
        };
        let observed = sums.gather(counts);
        let covariance = sums.moments();
        let kept = sums.factorise(&covariance);
        sums.places.fill(None);
        kept.iter()
            .enumerate()
            .for_each(|(place, &sum)| sums.places[sum] = Some(place));
        sums.mean = kept.iter().map(|&sum| sums.mean[sum]).collect();
        sums.most = kept.iter().map(|&sum| sums.most[sum]).collect();
        let mut observed: Vec<f64> = kept.iter().map(|&sum| observed[sum]).collect();
        sums.observed = sums.statistic(&mut observed);
        Ok(sums)
    }

    pub(super) fn rank(&self) -> usize {
        self.lower.len()
    }

    /// The sums that a row of this group and state adds 1 to.
    pub(super) fn touched(&self, group: usize, state: usize) -> impl Iterator<Item = usize> {
        let own = self.places.get(group * self.width..).unwrap_or_default();
        self.indicators[state]
            .iter()
            .filter_map(move |&indicator| *own.get(indicator)?)
    }

    /// Q for these values of the sums, which it overwrites.
    pub(super) fn statistic(&self, values: &mut [f64]) -> f64 {
        let mut q = 0.0;
        for (i, row) in self.lower.iter().enumerate() {
            values[i] = (values[i] - self.mean[i] - dot(&row[..i], values)) / row[i];
            q += values[i] * values[i];
        }
        q
    }

    /// The standard deviation of one sum.
    pub(super) fn spread(&self, sum: usize) -> f64 {
        dot(&self.lower[sum], &self.lower[sum]).sqrt()
    }

    /// Finds the margins of the strata, and returns the observed sums.
    fn gather(&mut self, mut counts: Vec<Count>) -> Vec<f64> {
        counts.sort_unstable();
        let (mut observed, mut copies) = (vec![0.0; self.mean.len()], BTreeMap::new());
        for stratum in counts.chunk_by(|a, b| a.stratum == b.stratum) {
            let groups = totals(stratum, |count| count.group);
            let states = totals(stratum, |count| count.state);
            if groups.len() > 1 && states.len() > 1 {
                for count in stratum {
                    self.touched(count.group, count.state)
                        .for_each(|sum| observed[sum] += count.rows as f64);
                }
                *copies.entry((groups, states)).or_insert(0) += 1;
            }
        }
        for ((groups, states), copies) in copies {
            let rows = groups.iter().map(|(_, size)| size).sum();
            self.strata.push(Margins {
                groups,
                states,
                rows,
                copies,
            });
        }
        observed
    }

    /// Sets the mean and the range, and returns the covariance matrix: over the strata, the sum of
    /// `(A'A) ⊗ (D'D) / (n − 1)`, for centred indicators A of the groups and D of the states.
    fn moments(&mut self) -> Vec<Vec<f64>> {
        let (size, width) = (self.mean.len(), self.width);
        let mut covariance = vec![vec![0.0; size]; size];
        for margins in &self.strata {
            let (n, copies) = (margins.rows as f64, margins.copies as f64);
            let own = |&(state, _): &(usize, u64)| self.indicators[state].iter().copied();
            let mut present: Vec<usize> = margins.states.iter().flat_map(own).collect();
            present.sort_unstable();
            present.dedup();
            let mut together = vec![vec![0.0; present.len()]; present.len()];
            for state in &margins.states {
                let places: Vec<usize> = own(state)
                    .map(|j| present.partition_point(|&other| other < j))
                    .collect();
                for &a in &places {
                    places
                        .iter()
                        .for_each(|&b| together[a][b] += state.1 as f64);
                }
            }
            let groups = || {
                margins
                    .groups
                    .iter()
                    .filter(|(group, _)| group * width < size)
            };
            for &(g, n_g) in groups() {
                for (a, &j) in present.iter().enumerate() {
                    let (sum, total) = (g * width + j, together[a][a]);
                    self.mean[sum] += copies * n_g as f64 * total / n;
                    self.most[sum] += margins.copies * n_g.min(total as u64);
                    for &(h, n_h) in groups() {
                        let of_groups = n_g as f64 * (f64::from(g == h) * n - n_h as f64) / n;
                        for (b, &k) in present.iter().enumerate() {
                            let of_states = (n * together[a][b] - total * together[b][b]) / n;
                            covariance[sum][h * width + k] +=
                                copies * of_groups * of_states / (n - 1.0);
                        }
                    }
                }
            }
        }
        covariance
    }

    /// Sets the factor, and returns the sums that it keeps.
    fn factorise(&mut self, covariance: &[Vec<f64>]) -> Vec<usize> {
        let mut kept: Vec<usize> = Vec::new();
        for (sum, own) in covariance.iter().enumerate() {
            let mut row: Vec<f64> = Vec::with_capacity(kept.len() + 1);
            for (i, earlier) in self.lower.iter().enumerate() {
                row.push((own[kept[i]] - dot(&row, earlier)) / earlier[i]);
            }
            let left = own[sum] - dot(&row, &row);
            if left > DETERMINED * own[sum] {
                row.push(left.sqrt());
                self.lower.push(row);
                kept.push(sum);
            }
        }
        kept
    }
}

fn totals(counts: &[Count], side: fn(&Count) -> usize) -> Vec<(usize, u64)> {
    let mut totals: Vec<(usize, u64)> = counts
        .iter()
        .map(|count| (side(count), count.rows))
        .collect();
    totals.sort_unstable();
    totals.dedup_by(|next, last| {
        let is_same = next.0 == last.0;
        last.1 += if is_same { next.1 } else { 0 };
        is_same
    });
    totals
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
