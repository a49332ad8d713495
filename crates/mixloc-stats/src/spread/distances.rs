//! The squared lengths of the residuals, and their tests between groups and between states.

use std::fmt;

use mixloc_dist::{ChiSquared, StandardNormal};

use super::residuals::{Residuals, SMALL_CELL};
use crate::error::Result;

/// A trend is harmless, however certain, if a pooled test at 0.05 would keep a level in this range.
const HARMLESS: std::ops::Range<f64> = 0.025..0.065;
/// States differ to some purpose once their variances are this many times apart.
const STATE_RATIO: f64 = 2.0;
/// Each state gets its own scale if they differ at this level. Small ones would else cost power.
const OWN_SCALES: f64 = 0.02;

/// Spread that goes with the size of the groups. `Display` says so, and what follows for the test.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct UnequalSpread {
    /// Whether the smaller groups have the larger spread, which makes p-values too small.
    pub is_liberal: bool,
    /// The variable that shows it, unless all do together.
    pub variable: Option<String>,
    /// The group that does most to raise the spread on its side.
    pub wider: String,
    /// Its standard deviation over that of the other groups.
    pub ratio: f64,
}

impl fmt::Display for UnequalSpread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, effect) = match self.is_liberal {
            true => ("smaller", "too small"),
            false => ("larger", "too large"),
        };
        let of = self.variable.as_ref().map(|name| format!(" of '{name}'"));
        let times = match self.ratio {
            ratio if ratio < 1000.0 => format!("{ratio:.1}"),
            _ => "over 1000".to_owned(),
        };
        write!(
            f,
            "the spread{} in the {size} group '{}' is {times} times that in the rest, which makes the \
             p-value of a test with one covariance {effect}",
            of.unwrap_or_default(),
            self.wider
        )
    }
}

/// A sum, and its degrees of freedom.
#[derive(Clone, Copy, Default)]
struct Pool {
    sum: f64,
    df: f64,
}

impl Pool {
    fn of(parts: impl Iterator<Item = Self>) -> Self {
        let mut all = Self::default();
        parts.for_each(|part| all.add(part.sum, part.df));
        all
    }

    fn add(&mut self, sum: f64, df: f64) {
        self.sum += sum;
        self.df += df;
    }

    fn mean(self) -> f64 {
        self.sum / self.df
    }
}

/// The sums of the squared lengths of the residuals, for each part and for each state.
pub(super) struct Distances<'a> {
    of: &'a Residuals<'a>,
    column: Option<usize>,
    dim: f64,
    sums: Vec<f64>,
    states: Vec<Pool>,
}

impl<'a> Distances<'a> {
    pub(super) fn new(of: &'a Residuals<'a>, column: Option<usize>) -> Result<Self> {
        let (mut sums, mut states) = (Vec::new(), vec![Pool::default(); of.cells.states().len()]);
        for part in &of.parts {
            let within = match column {
                Some(_) => of.length(&part.norms, column)?,
                None if part.summary.count() == 1 => 0.0,
                None => {
                    let whitened = of.factor.whiten_scatter(part.summary.scatter())?;
                    whitened.iter().enumerate().map(|(i, row)| row[i]).sum()
                }
            };
            let sum = within + of.length(&part.misfit, column)?;
            states[part.state].add(sum, part.df);
            sums.push(sum);
        }
        let dim = column.map_or(of.factor.kept().len() as f64, |_| 1.0);
        Ok(Self {
            of,
            column,
            dim,
            sums,
            states,
        })
    }

    /// Tests the trend at a level for either side: towards smaller groups, and towards larger.
    pub(super) fn trend(&self, levels: [f64; 2]) -> Result<Option<UnequalSpread>> {
        let (sizes, dim, df) = (&self.of.sizes, self.dim, self.of.df);
        let (are_apart, all) = (
            self.between_states()? < OWN_SCALES,
            Pool::of(self.states.iter().copied()),
        );
        let place = |state: usize| if are_apart { state } else { 0 };
        let scale = |state: usize| if are_apart { self.states[state] } else { all };
        let parts = self.of.parts.iter().zip(&self.sums);
        let parts = parts.filter(|(part, _)| scale(part.state).sum > 0.0);
        let mut centres = vec![Pool::default(); self.states.len()];
        for (part, _) in parts.clone() {
            centres[place(part.state)].add(part.df / sizes[part.group], part.df);
        }
        // Within a state the parts' shares are nearly Dirichlet, which gives the trend's cumulants.
        let (mut trend, mut second, mut third) = (0.0, 0.0, 0.0);
        let mut groups = vec![Pool::default(); sizes.len()];
        for (part, sum) in parts {
            let state = scale(part.state);
            let weight = 1.0 / sizes[part.group] - centres[place(part.state)].mean();
            let (relative, m) = (sum / state.mean(), dim * state.df);
            groups[part.group].add(relative, part.df);
            trend += weight * dim * relative;
            second += 2.0 * dim * part.df_in(2) * weight.powi(2) * m / (m + 2.0);
            third += 8.0 * dim * part.df_in(3) * weight.powi(3) * m * m / ((m + 2.0) * (m + 4.0));
        }
        let n: f64 = sizes.iter().sum();
        let seen = || groups.iter().zip(sizes).filter(|(group, _)| group.df > 0.0);
        let excess: f64 = seen()
            .map(|(group, size)| (1.0 - size / n) * (group.mean() - 1.0))
            .sum();
        let others = sizes.len() as f64 - 1.0;
        if seen().count() < 2 || second <= 0.0 || is_harmless(1.0 + excess / others, dim * others)?
        {
            return Ok(None);
        }
        // Whitening by the same residuals narrows their law.
        let narrowing = (df - dim) * (dim * df + 2.0) / (dim * (df - 1.0) * (df + 2.0));
        let skewness = third / second.powf(1.5) * (1.0 - 2.0 * (dim - 1.0) / df) / narrowing.sqrt();
        let is_liberal = excess > 0.0;
        let (side, level) = if is_liberal {
            (1.0, levels[0])
        } else {
            (-1.0, levels[1])
        };
        let z = side * trend / (second * narrowing).sqrt();
        let is_rare = |z: f64| {
            StandardNormal
                .sf(normal_score(z, side * skewness))
                .is_ok_and(|p| p < level)
        };
        if !is_rare(z)
            || !is_rare(
                z / self
                    .tail_factor(|g, s| groups[g].mean() * scale(s).mean())?
                    .sqrt(),
            )
        {
            return Ok(None);
        }
        Ok(self.describe(&groups, is_liberal))
    }

    fn describe(&self, groups: &[Pool], is_liberal: bool) -> Option<UnequalSpread> {
        let (sizes, cells) = (&self.of.sizes, self.of.cells);
        let usual = sizes.len() as f64 / sizes.iter().sum::<f64>();
        let blame = |g: &usize| (groups[*g].sum - groups[*g].df) * (1.0 / sizes[*g] - usual).abs();
        let on_its_side =
            |g: &usize| groups[*g].df > 0.0 && (1.0 / sizes[*g] > usual) == is_liberal;
        let wider = (0..groups.len())
            .filter(on_its_side)
            .max_by(|a, b| blame(a).total_cmp(&blame(b)))?;
        let rest = Pool::of((0..groups.len()).filter(|&g| g != wider).map(|g| groups[g]));
        Some(UnequalSpread {
            is_liberal,
            variable: self.column.map(|j| cells.variables()[j].clone()),
            wider: cells.groups()[wider].clone(),
            ratio: (groups[wider].mean() / rest.mean()).sqrt(),
        })
    }

    /// The variance of the rows' squared lengths, each on the scale of its own group and state, over
    /// that for normal data; 1 unless it is clearly more.
    fn tail_factor(&self, scale: impl Fn(usize, usize) -> f64) -> Result<f64> {
        let (mut lengths, mut squares) = (Pool::default(), 0.0);
        for row in self.of.cells.rows() {
            let scale = scale(row.group, row.state);
            let cell = self.of.cells.get(row.group, row.state);
            if let Some(cell) = cell.filter(|cell| cell.count() >= SMALL_CELL && scale > 0.0) {
                let length = self
                    .of
                    .length(&cell.mean_minus(&row.values)?, self.column)?
                    / scale;
                lengths.add(length, 1.0);
                squares += length * length;
            }
        }
        let factor = (squares / lengths.df / lengths.mean().powi(2) - 1.0) * self.dim / 2.0;
        let error = (2.0 * (self.dim + 2.0) / (self.dim * lengths.df)).sqrt();
        Ok(if factor > 1.0 + 2.0 * error {
            factor
        } else {
            1.0
        })
    }

    /// Whether the states' variances differ, at this level and by enough to matter.
    pub(super) fn differ_by_state(&self, level: f64) -> Result<bool> {
        let means = || self.telling_states().map(Pool::mean);
        let (least, most) = (
            means().fold(f64::MAX, f64::min),
            means().fold(0.0, f64::max),
        );
        Ok(most / STATE_RATIO > least && self.between_states()? < level)
    }

    fn telling_states(&self) -> impl Iterator<Item = Pool> {
        self.states.iter().copied().filter(|state| state.df >= 2.0)
    }

    /// The p-value of Bartlett's (1937) test between the states.
    fn between_states(&self) -> Result<f64> {
        let (states, all) = (|| self.telling_states(), Pool::of(self.telling_states()));
        if states().count() < 2 || all.sum == 0.0 {
            return Ok(1.0);
        }
        let m: f64 = states()
            .map(|state| state.df * (all.mean() / state.mean()).ln())
            .sum();
        let others = states().count() as f64 - 1.0;
        let reciprocals = states().map(|state| state.df.recip()).sum::<f64>() - all.df.recip();
        let correction = 1.0 + reciprocals / (3.0 * others * self.dim);
        Ok(ChiSquared::new(others)?.sf(self.dim * m / correction)?)
    }
}

/// Whether a chi-square on `df` degrees of freedom nearly keeps its level when it is inflated.
fn is_harmless(inflation: f64, df: f64) -> Result<bool> {
    // The cube root of chi-square over its degrees of freedom is nearly normal.
    let variance = 2.0 / (9.0 * df);
    let critical = 1.0 - variance + 1.645 * variance.sqrt();
    let z = (critical / inflation.max(0.0).cbrt() - 1.0 + variance) / variance.sqrt();
    Ok(HARMLESS.contains(&StandardNormal.sf(z)?))
}

/// The normal score of a standardised value of a skewed law (Wilson and Hilferty 1931).
fn normal_score(z: f64, skewness: f64) -> f64 {
    if skewness.abs() < 1e-6 {
        return z;
    }
    6.0 / skewness * ((1.0 + 0.5 * skewness * z).cbrt() - 1.0) + skewness / 6.0
}
