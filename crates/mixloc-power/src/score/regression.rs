//! Least squares on the kinds of unit, at a cost that does not grow with their counts.

use std::{collections::BTreeMap, ops::Range};

use mixloc_stats::formulas::Lower;

use super::{
    scoring::Scoring,
    units::{Kind, Sample, Units},
};

/// A column of which the earlier ones leave less than this share is determined by them.
const DETERMINED: f64 = 1e-11;

/// The model matrix: a constant, the indicators, each group, and any indicators within groups. A pair's
/// row is the difference of its members' rows.
pub(super) struct Columns {
    /// By kind, the entries that are not 0, in order.
    rows: Vec<Vec<(usize, f64)>>,
    indicators: Range<usize>,
    pub(super) width: usize,
}

/// The fit to one study, with room to work in.
#[derive(Default)]
pub(super) struct Fit {
    width: usize,
    /// Row after row, the root of the columns' products. A determined column is all 0.
    root: Vec<f64>,
    /// By column and variable: the outcomes in the orthonormal basis, and the coefficients.
    effects: Vec<f64>,
    coefficients: Vec<f64>,
    residual: Vec<f64>,
    /// The root of the residual sums of squares and products.
    pub(super) error: Lower,
}

impl Columns {
    pub(super) fn width(groups: usize, scoring: &Scoring) -> usize {
        let crossings = usize::from(scoring.is_crossed) * (groups - 1);
        1 + groups + scoring.width() * (1 + crossings)
    }

    pub(super) fn new(units: &Units, scoring: &Scoring) -> Self {
        let (groups, count) = (units.groups, scoring.width());
        let of_subject = |group: usize, state: usize| {
            let own = scoring.indicators[scoring.classes[state]].iter();
            let crossed = own.clone().filter(move |_| scoring.is_crossed && group > 0);
            let crossed = crossed.map(move |j| 1 + groups + group * count + j);
            let main = own.map(|j| 1 + j).chain([0, 1 + count + group]);
            main.chain(crossed)
        };
        let row = |kind: &Kind| {
            let mut row = BTreeMap::from_iter(of_subject(kind.group, kind.state).map(|j| (j, 1.0)));
            for j in kind.partner.iter().flat_map(|&state| of_subject(1, state)) {
                *row.entry(j).or_default() -= 1.0;
            }
            row.into_iter().filter(|&(_, x)| x != 0.0).collect()
        };
        Self {
            rows: units.kinds.iter().map(row).collect(),
            indicators: 1..1 + count,
            width: Self::width(groups, scoring),
        }
    }
}

impl Fit {
    /// Factorises the model matrix of a study's counts.
    pub(super) fn factorise(&mut self, columns: &Columns, sample: &Sample) {
        let width = columns.width;
        self.width = width;
        self.root.clear();
        self.root.resize(width * width, 0.0);
        for &kind in &sample.filled {
            let (row, n) = (&columns.rows[kind], sample.counts[kind] as f64);
            for (place, &(i, x)) in row.iter().enumerate() {
                for &(j, y) in &row[..=place] {
                    self.root[i * width + j] += n * x * y;
                }
            }
        }
        for i in 0..width {
            let (above, own) = self.root.split_at_mut(i * width);
            for (j, earlier) in above.chunks_exact(width).enumerate() {
                own[j] = match earlier[j] {
                    0.0 => 0.0,
                    pivot => (own[j] - dot(&own[..j], earlier)) / pivot,
                };
            }
            let left = own[i] - dot(&own[..i], own);
            own[i] = if left > DETERMINED * own[i] {
                left.sqrt()
            } else {
                0.0
            };
        }
    }

    /// Q and its rank. In one stratum Q is N − 1 times Pillai's trace of the indicators on the groups,
    /// and for pairs it is the sum of squares of a constant on the differences of the indicators.
    pub(super) fn counts(&self, columns: &Columns, units: &Units) -> (f64, u64) {
        let indicators = || columns.indicators.clone();
        let explained = |group: usize| {
            let row = &self.root[(columns.indicators.end + group) * self.width..][indicators()];
            dot(row, row)
        };
        let rank = self.kept(indicators()).count() as u64;
        if units.are_pairs() {
            return (explained(0), rank);
        }
        let sources = units.sources.iter().enumerate();
        let trace: f64 = sources.map(|(g, own)| explained(g) / own.n as f64).sum();
        (
            (units.n - 1) as f64 * trace,
            rank * (units.groups as u64 - 1),
        )
    }

    /// Fits the variables. Gives the degrees of freedom of the hypothesis, and those that the
    /// covariates leave for error.
    pub(super) fn solve(
        &mut self,
        columns: &Columns,
        units: &Units,
        sample: &Sample,
    ) -> (u64, u64) {
        let (width, dim) = (self.width, sample.error.dim());
        let cells = || {
            let means = sample.filled.iter().zip(sample.means.chunks_exact(dim));
            means.map(|(&kind, mean)| (&columns.rows[kind], sample.counts[kind] as f64, mean))
        };
        self.effects.clear();
        self.effects.resize(width * dim, 0.0);
        for (row, n, mean) in cells() {
            for &(j, x) in row {
                add(&mut self.effects[j * dim..][..dim], n * x, mean);
            }
        }
        let root = |i: usize, j: usize| self.root[i * width + j];
        let inverse = |i| {
            if root(i, i) > 0.0 {
                root(i, i).recip()
            } else {
                0.0
            }
        };
        for i in 0..width {
            let (before, own) = self.effects[..(i + 1) * dim].split_at_mut(i * dim);
            for (j, earlier) in before.chunks_exact(dim).enumerate() {
                add(own, -root(i, j), earlier);
            }
            own.iter_mut().for_each(|x| *x *= inverse(i));
        }
        self.coefficients.clone_from(&self.effects);
        for i in (0..width).rev() {
            let (own, after) = self.coefficients[i * dim..].split_at_mut(dim);
            for (j, later) in (i + 1..).zip(after.chunks_exact(dim)) {
                add(own, -root(j, i), later);
            }
            own.iter_mut().for_each(|x| *x *= inverse(i));
        }
        // Residuals are formed one by one, as a difference of sums of squares would lose them.
        self.error.reset_to(0, &sample.error);
        for (row, n, mean) in cells() {
            self.residual.clear();
            self.residual.extend(mean.iter().map(|x| n.sqrt() * x));
            for &(j, x) in row {
                add(
                    &mut self.residual,
                    -n.sqrt() * x,
                    &self.coefficients[j * dim..],
                );
            }
            self.error.add_outer(&mut self.residual);
        }
        let spent = self.kept(0..width).count() + units.covariates;
        let hypothesis = self.kept(columns.indicators.end..width).count();
        (hypothesis as u64, units.n.saturating_sub(spent as u64))
    }

    /// The vectors whose outer products sum to the hypothesis matrix; some are 0.
    pub(super) fn contrasts(&mut self, columns: &Columns) -> impl Iterator<Item = &mut [f64]> {
        let dim = self.error.dim();
        self.effects[columns.indicators.end * dim..].chunks_exact_mut(dim)
    }

    fn kept(&self, columns: Range<usize>) -> impl Iterator<Item = usize> {
        columns.filter(|&j| self.root[j * (self.width + 1)] > 0.0)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut()
        .zip(other)
        .for_each(|(x, y)| *x += factor * y);
}
