//! The table of counts by group and state.

use std::time::Duration;

use mixloc_dist::{LikelihoodRatio, Progress, SumOptions, Tables, g_squared, g_squared_of_fit};

use crate::{
    Cells, Error, PValue, Result,
    formulas::{pearson, suits_chi_squared},
};

/// The most cells, empty ones included, that a table may have.
const MOST_CELLS: usize = 10_000_000;
/// The time that a family of secondary tests on sparse tables may share.
const SIDE_BUDGET: Duration = Duration::from_millis(50);
/// It grows with a time budget of more than this many times as much.
const SIDE_SHARE: u32 = 200;

/// Counts with their margins, none of which is zero.
pub(crate) struct Table {
    pub(crate) counts: Vec<Vec<u64>>,
    pub(crate) groups: Vec<u64>,
    pub(crate) states: Vec<u64>,
}

impl Table {
    /// The table of observed cells.
    pub(crate) fn of(cells: &Cells) -> Result<Self> {
        let (groups, states) = (cells.groups().len(), cells.states().len());
        Self::check_size(groups, states)?;
        let mut counts = vec![vec![0; states]; groups];
        for (g, s, summary) in cells.iter() {
            counts[g][s] = summary.count();
        }
        Ok(Self::new(counts))
    }

    pub(crate) fn check_size(groups: usize, states: usize) -> Result<()> {
        if groups.saturating_mul(states) <= MOST_CELLS {
            return Ok(());
        }
        Err(Error::Unsuitable(format!(
            "{groups} groups by {states} states is more than {MOST_CELLS} cells; an identifier \
             given as a group or a categorical variable is the usual cause"
        )))
    }

    pub(crate) fn new(counts: Vec<Vec<u64>>) -> Self {
        let groups = counts.iter().map(|row| row.iter().sum()).collect();
        let states = (0..counts[0].len())
            .map(|s| counts.iter().map(|row| row[s]).sum())
            .collect();
        Self {
            counts,
            groups,
            states,
        }
    }

    /// The table of one state against all others.
    pub(crate) fn against_rest(&self, state: usize) -> Self {
        let split = |(row, total): (&Vec<u64>, &u64)| vec![row[state], total - row[state]];
        Self::new(self.counts.iter().zip(&self.groups).map(split).collect())
    }

    pub(crate) fn n(&self) -> f64 {
        self.groups.iter().sum::<u64>() as f64
    }

    pub(crate) fn df(&self) -> f64 {
        ((self.groups.len() - 1) * (self.states.len() - 1)) as f64
    }

    /// Each cell's group and state.
    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let states = self.states.len();
        (0..self.groups.len()).flat_map(move |g| (0..states).map(move |s| (g, s)))
    }

    /// Refuses a table with an empty cell on behalf of `method`.
    pub(crate) fn check_full(
        &self,
        groups: &[String],
        states: &[String],
        method: &'static str,
    ) -> Result<()> {
        match self.places().find(|&(g, s)| self.counts[g][s] == 0) {
            Some((g, s)) => Err(Error::EmptyCell {
                method,
                group: groups[g].clone(),
                state: states[s].clone(),
            }),
            None => Ok(()),
        }
    }

    /// Each cell's expected count under independence, in the order of [`places`](Self::places).
    fn expected(&self) -> impl Iterator<Item = f64> {
        let n = self.n();
        self.places()
            .map(move |(g, s)| self.groups[g] as f64 * self.states[s] as f64 / n)
    }

    pub(crate) fn pearson(&self) -> f64 {
        let observed = self.counts.iter().flatten().map(|&n| n as f64);
        pearson(observed.zip(self.expected()))
    }

    /// A bound on the null probability of an empty cell. A group misses a state less easily than it
    /// would if rows were drawn with replacement, and so does a state a group.
    pub(crate) fn chance_of_empty_cell(&self) -> f64 {
        let n = self.n();
        let ln_miss = |draws: u64, targets: u64| draws as f64 * (-(targets as f64) / n).ln_1p();
        let margins = self.places().map(|(g, s)| (self.groups[g], self.states[s]));
        margins
            .map(|(a, b)| ln_miss(a, b).min(ln_miss(b, a)).exp())
            .sum()
    }

    /// The G test of independence by chi-square. Williams' (1976) correction keeps it from
    /// rejecting too often where counts are small.
    pub(crate) fn rough_test(&self) -> Result<PValue> {
        let n = self.n();
        let excess = |totals: &[u64]| totals.iter().map(|&t| n / t as f64).sum::<f64>() - 1.0;
        let correction = 1.0 + excess(&self.groups) * excess(&self.states) / (6.0 * n * self.df());
        PValue::chi_squared(g_squared(&self.counts) / correction, self.df())
    }

    /// A bound on the number of tables with these margins.
    pub(crate) fn most_tables(&self) -> f64 {
        let free = self.places().filter(|&(g, s)| g > 0 && s > 0);
        free.map(|(g, s)| self.groups[g].min(self.states[s]) as f64 + 1.0)
            .product()
    }

    /// The G test of independence as one of `family` secondary tests.
    pub(crate) fn side_test(&self, sum: &SumOptions, family: usize) -> Result<PValue> {
        if suits_chi_squared(self.most_tables(), self.expected()) {
            return self.rough_test();
        }
        let law = LikelihoodRatio::multi_sample(&self.groups, &self.states, 0, Tables::All)?;
        PValue::of_sum(
            &law.with_options(side_options(sum, family)),
            g_squared(&self.counts),
        )
    }
}

/// The G test of counts against probabilities as a secondary test.
pub(crate) fn side_test_of_fit(
    counts: &[u64],
    probabilities: &[f64],
    sum: &SumOptions,
) -> Result<PValue> {
    let (n, df) = (counts.iter().sum::<u64>(), counts.len() as f64 - 1.0);
    let g2 = g_squared_of_fit(counts, probabilities);
    if suits_chi_squared(
        (n as f64 + 1.0).powf(df),
        probabilities.iter().map(|p| p * n as f64),
    ) {
        return PValue::chi_squared(g2, df);
    }
    let law = LikelihoodRatio::one_sample(n, probabilities, 0, Tables::All)?;
    PValue::of_sum(&law.with_options(side_options(sum, 1)), g2)
}

pub(crate) fn side_options(main: &SumOptions, family: usize) -> SumOptions {
    let budget = main
        .time_budget
        .min(SIDE_BUDGET)
        .max(main.time_budget / SIDE_SHARE);
    let mut options = main.part(budget.div_f64(family as f64));
    options.algorithm = None;
    options.progress = Progress::default();
    options
}
