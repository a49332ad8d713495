//! A control chart for a process with categorical and continuous outcomes.

use std::{collections::BTreeMap, fmt};

use mixloc_dist::{
    Distribution, LikelihoodRatio, Method, Progress, SumOptions, Tables, g_squared_of_fit,
};
use mixloc_linalg::Scatter;

use crate::{
    Cells, Result, Standard, Statistic, Warning, WilksTest,
    error::check_level,
    fit::{Deviation, Fit, finite},
    formulas::ln_wilks,
    table::side_test_of_fit,
};

/// A statistic signals only if it passes the limit by this share, so that a tie with it does not.
const TIE: f64 = 1e-7;

/// Options for [`chart`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ChartOptions {
    /// The reference set; `all` by default.
    pub tables: Tables,
    /// How to sum over the counts.
    pub sum: SumOptions,
    /// The chance of a false alarm in one subgroup; 0.0027 by default, as for three-sigma limits.
    pub alpha: f64,
}

impl Default for ChartOptions {
    fn default() -> Self {
        Self {
            tables: Tables::All,
            sum: SumOptions::default(),
            alpha: 0.0027,
        }
    }
}

/// The result of [`chart`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// The number of rows.
    pub n: u64,
    /// The continuous variables that were used.
    pub variables: Vec<String>,
    /// The standard for those variables.
    pub standard: Standard,
    /// The chance of a false alarm that was asked for.
    pub alpha: f64,
    /// The reference set of the limits.
    pub tables: Tables,
    /// How the least certain limit was obtained; approximate if the standard was estimated.
    pub method: Method,
    /// The subgroups, in the order of the cells' groups.
    pub subgroups: Vec<Subgroup>,
    /// The mean number of tested subgroups to a false alarm. It is `1 / alpha`, or more without
    /// continuous variables, where the statistic is discrete; `None` if none could signal.
    pub average_run_length: Option<f64>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// One point of a chart.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Subgroup {
    /// Its label.
    pub label: String,
    /// Its number of rows.
    pub n: u64,
    /// Its count in each state of the standard.
    pub counts: Vec<u64>,
    /// `-2 ln lambda` and its parts, or why there is none.
    pub statistic: std::result::Result<Statistic, Skip>,
    /// The upper control limit for its size; `None` if no subgroup so small can be tested.
    pub limit: Option<f64>,
    /// What drove the signal, if there is one.
    pub signal: Option<Driver>,
}

/// Why a subgroup has no statistic. `Display` gives a short phrase.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Skip {
    /// It has fewer rows than its states and the continuous variables together.
    TooSmall,
    /// Its variables are constant or collinear within states, as from a stuck or coarse gauge. It
    /// signals if its counts or its means fail a test at `alpha / 2`, the means with the covariance
    /// matrix of all subgroups.
    Singular,
    /// It lacks a state, which the `nonempty` reference set does not allow.
    EmptyState,
    /// It has a state that is impossible under the standard, and so signals.
    UnknownState,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TooSmall => "too few rows",
            Self::Singular => "constant or collinear values",
            Self::EmptyState => "a state has no rows",
            Self::UnknownState => "a state is not in the standard",
        })
    }
}

/// The part of the statistic that drove a signal: the one whose own p-value is smaller, or both if
/// each would signal alone. Displays as `categorical`, `continuous` or `both`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Driver {
    /// The counts of the states.
    Categorical,
    /// The means within states.
    Continuous,
    /// Each of them.
    Both,
}

impl fmt::Display for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Categorical => "categorical",
            Self::Continuous => "continuous",
            Self::Both => "both",
        })
    }
}

/// Charts the statistic of [`one_sample`](crate::one_sample()) for each group of the cells, with the
/// exact limit for its size, as de Leon and Carrière (2000) propose.
///
/// Each subgroup estimates its own covariance matrix, so the chart watches probabilities and means,
/// not spread. A subgroup that cannot be tested is marked with a [`Skip`].
///
/// # Errors
/// If the standard does not match the variables, all subgroups together have too few rows, or a
/// variable has no spread in any of them and contradicts the standard.
///
/// ```
/// use mixloc_stats::{Cells, ChartOptions, Driver, Standard, chart};
///
/// let days = [("Mon", [49.0, 52.0, 50.5, 48.0, 51.0]), ("Tue", [69.0, 72.0, 70.5, 68.0, 71.0])];
/// let rows = days.iter().flat_map(|(day, values)| values.map(|y| (day, "pass", [y])));
/// let cells = Cells::from_rows(&["strength"], rows)?;
/// let standard = Standard::new(&["pass", "fail"], &[0.9, 0.1], &[vec![50.0], vec![25.0]])?;
/// let result = chart(&cells, &standard, &ChartOptions::default())?;
/// assert_eq!(result.subgroups[0].signal, None);
/// assert_eq!(result.subgroups[1].signal, Some(Driver::Continuous));
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn chart(cells: &Cells, standard: &Standard, options: &ChartOptions) -> Result<Chart> {
    check_level(options.alpha)?;
    let cells = cells.observed()?;
    let places = standard.locate(&cells)?;
    let fit = standard.fit(&cells, &places)?;
    let process = Process {
        cells: cells.select(fit.kept())?,
        fit: &fit,
        standard: standard.select(fit.kept()),
        places,
        options,
    };
    let limits = process.limits()?;
    let subgroups = (0..cells.groups().len()).map(|group| process.subgroup(group, &limits));
    let subgroups = subgroups.collect::<Result<Vec<_>>>()?;
    let mut methods = limits.values().map(|limit| limit.method);
    Ok(Chart {
        n: cells.count(),
        variables: cells.names(fit.kept()),
        alpha: options.alpha,
        tables: options.tables,
        method: methods
            .find(|&m| m != Method::Exact && fit.method == Method::Exact)
            .unwrap_or(fit.method),
        average_run_length: average_run_length(&subgroups, &limits),
        warnings: [fit.warnings.clone(), process.warnings(&subgroups)].concat(),
        standard: process.standard,
        subgroups,
    })
}

/// The control limit for one size of subgroup.
struct Limit {
    value: f64,
    method: Method,
    false_alarms: f64,
}

/// The smallest statistic that signals.
fn beyond(limit: f64) -> f64 {
    limit + TIE * (1.0 + limit)
}

fn average_run_length(subgroups: &[Subgroup], limits: &BTreeMap<u64, Limit>) -> Option<f64> {
    let tested = subgroups
        .iter()
        .filter(|subgroup| subgroup.statistic.is_ok());
    let rates: Vec<f64> = tested
        .filter_map(|subgroup| Some(limits.get(&subgroup.n)?.false_alarms))
        .collect();
    Some(rates.len() as f64 / rates.iter().sum::<f64>()).filter(|length| length.is_finite())
}

/// Subgroups and their standard, in the variables that count.
struct Process<'a> {
    cells: Cells,
    /// The fit of all subgroups together.
    fit: &'a Fit,
    standard: Standard,
    places: Vec<Option<usize>>,
    options: &'a ChartOptions,
}

impl Process<'_> {
    fn size(&self, group: usize) -> u64 {
        self.cells
            .of_group(group)
            .map(|(_, summary)| summary.count())
            .sum()
    }

    /// The limit for each size that occurs and can be tested.
    fn limits(&self) -> Result<BTreeMap<u64, Limit>> {
        let ChartOptions { tables, alpha, .. } = *self.options;
        let (dim, probabilities) = (self.cells.dim() as u64, self.standard.probabilities());
        let fewest = dim
            + if tables == Tables::Nonempty {
                probabilities.len() as u64
            } else {
                1
            };
        let mut sizes: Vec<u64> = (0..self.cells.groups().len())
            .map(|g| self.size(g))
            .filter(|&n| n >= fewest)
            .collect();
        sizes.sort_unstable();
        sizes.dedup();
        let mut sum = self.options.sum.clone();
        sum.progress = Progress::default();
        let mut limits = BTreeMap::new();
        for &n in &sizes {
            let law = LikelihoodRatio::one_sample(n, probabilities, dim, tables)?
                .with_options(sum.clone());
            let critical = law.critical_value(alpha)?;
            let false_alarms = if dim == 0 {
                law.sf(beyond(critical.value))?
            } else {
                alpha
            };
            limits.insert(
                n,
                Limit {
                    value: critical.value,
                    method: critical.method,
                    false_alarms,
                },
            );
            self.options
                .sum
                .progress
                .report(limits.len() as f64 / sizes.len() as f64);
        }
        Ok(limits)
    }

    fn subgroup(&self, group: usize, limits: &BTreeMap<u64, Limit>) -> Result<Subgroup> {
        let n = self.size(group);
        let mut counts = vec![0; self.standard.states().len()];
        for (state, summary) in self.cells.of_group(group) {
            if let Some(place) = self.places[state] {
                counts[place] = summary.count();
            }
        }
        let limit = limits.get(&n).map(|limit| limit.value);
        let statistic = match self.obstacle(n, &counts) {
            Some(skip) => Err(skip),
            None => {
                let g2 = g_squared_of_fit(&counts, self.standard.probabilities());
                self.ln_wilks(group)?
                    .map(|ln| Statistic::new(g2, ln, n))
                    .ok_or(Skip::Singular)
            }
        };
        let signal = match (statistic, limit) {
            (Err(Skip::UnknownState), _) => Some(Driver::Categorical),
            (Err(Skip::Singular), _) => self.singular_signal(group, &counts)?,
            (Ok(x), Some(limit)) if x.value >= beyond(limit) => Some(self.driver(&x, &counts)?),
            _ => None,
        };
        Ok(Subgroup {
            label: self.cells.groups()[group].clone(),
            n,
            counts,
            statistic,
            limit,
            signal,
        })
    }

    /// What, in the counts alone, keeps a subgroup from being tested.
    fn obstacle(&self, n: u64, counts: &[u64]) -> Option<Skip> {
        if counts.iter().sum::<u64>() < n {
            Some(Skip::UnknownState)
        } else if self.options.tables == Tables::Nonempty && counts.contains(&0) {
            Some(Skip::EmptyState)
        } else {
            (n < occupied(counts) + self.cells.dim() as u64).then_some(Skip::TooSmall)
        }
    }

    fn deviations(&self, group: usize) -> Result<Vec<Deviation>> {
        let means = self.standard.means();
        self.cells
            .of_group(group)
            .filter_map(|(state, summary)| {
                self.places[state].map(|place| Deviation::from_null(place, summary, &means[place]))
            })
            .collect()
    }

    /// `None` if the subgroup's covariance matrix is singular.
    fn ln_wilks(&self, group: usize) -> Result<Option<f64>> {
        let mut within = Scatter::new(self.cells.dim());
        for (_, summary) in self.cells.of_group(group) {
            within.add(summary.scatter())?;
        }
        let factor = within.cholesky();
        if !factor.dropped().is_empty() {
            return Ok(None);
        }
        let mut whitened = Vec::new();
        for deviation in self.deviations(group)? {
            whitened.push(factor.whiten(&deviation.vector)?);
        }
        finite(ln_wilks(&whitened)).map(Some)
    }

    /// Tests each part of a subgroup that has no covariance matrix of its own.
    fn singular_signal(&self, group: usize, counts: &[u64]) -> Result<Option<Driver>> {
        let level = 0.5 * self.options.alpha;
        let of_counts = counts.len() > 1
            && side_test_of_fit(counts, self.standard.probabilities(), &self.options.sum)?.value
                <= level;
        let of_means = self
            .fit
            .test_of_others(&self.deviations(group)?)?
            .p_value
            .value
            <= level;
        Ok(match (of_counts, of_means) {
            (true, true) => Some(Driver::Both),
            (true, false) => Some(Driver::Categorical),
            (false, true) => Some(Driver::Continuous),
            (false, false) => None,
        })
    }

    fn driver(&self, statistic: &Statistic, counts: &[u64]) -> Result<Driver> {
        let (n, states, dim) = (
            counts.iter().sum::<u64>(),
            occupied(counts),
            self.cells.dim() as u64,
        );
        if dim == 0 {
            return Ok(Driver::Categorical);
        }
        if counts.len() == 1 {
            return Ok(Driver::Continuous);
        }
        let of_counts = side_test_of_fit(counts, self.standard.probabilities(), &self.options.sum)?;
        let of_means = WilksTest::new(
            -statistic.continuous / n as f64,
            dim,
            states,
            n - states,
            Method::Exact,
        )?
        .p_value;
        Ok(
            if of_counts.value.max(of_means.value) <= self.options.alpha {
                Driver::Both
            } else if of_counts.ln_value < of_means.ln_value {
                Driver::Categorical
            } else {
                Driver::Continuous
            },
        )
    }

    fn warnings(&self, subgroups: &[Subgroup]) -> Vec<Warning> {
        let unknown = self
            .cells
            .states()
            .iter()
            .zip(&self.places)
            .filter(|(_, place)| place.is_none());
        let states: Vec<String> = unknown.map(|(state, _)| state.clone()).collect();
        let skipped = subgroups
            .iter()
            .filter(|s| s.statistic.is_err() && s.signal.is_none());
        let subgroups: Vec<String> = skipped.map(|subgroup| subgroup.label.clone()).collect();
        let unknown = (!states.is_empty()).then_some(Warning::UnknownStates { states });
        let skipped = (!subgroups.is_empty()).then_some(Warning::SkippedSubgroups { subgroups });
        unknown.into_iter().chain(skipped).collect()
    }
}

/// The number of states that have rows.
fn occupied(counts: &[u64]) -> u64 {
    counts.iter().filter(|&&count| count > 0).count() as u64
}
