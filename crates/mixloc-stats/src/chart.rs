//! A control chart against a standard that is given.

use std::{collections::BTreeMap, time::Duration};

use mixloc_dist::{Distribution, LikelihoodRatio, Method, Progress, Tables, g_squared_of_fit};
use mixloc_linalg::Scatter;

pub use crate::monitoring::{
    options::ChartOptions,
    results::{Chart, Driver, Skip, Subgroup},
};
use crate::{
    Cells, PValue, Result, Standard, Statistic, Warning, WilksTest,
    error::check_level,
    fit::{Deviation, Fit, finite},
    formulas::ln_wilks,
    monitoring::{
        cause::{self, Cause},
        options::beyond,
        results::Reference,
    },
    table::side_test_of_fit,
};

/// The subgroups' p-values share the time budget, but each has at least this.
const LEAST_BUDGET: Duration = Duration::from_millis(20);

/// Charts the statistic of [`one_sample`](crate::one_sample()) for each group of the cells, with the
/// exact limit for its size, as de Leon and Carrière (2000) propose.
///
/// Each subgroup estimates its own covariance matrix, so the chart watches probabilities and means,
/// not spread. A subgroup that cannot be tested is marked with a [`Skip`]. If the standard would be
/// estimated, [`against_baseline`](crate::monitoring::against_baseline) is exact, and sees more.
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
    let groups = cells.groups().len();
    let subgroups = (0..groups).map(|group| {
        options.sum.progress.report(group as f64 / groups as f64);
        process.subgroup(group, &limits)
    });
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
        reference: Reference::Standard,
        average_run_length: average_run_length(&subgroups, &limits)
            .filter(|_| standard.baseline_rows().is_none()),
        warnings: [fit.warnings.clone(), process.warnings(&subgroups)].concat(),
        standard: process.standard,
        subgroups,
    })
}

/// The control limit for one size of subgroup.
struct Limit {
    law: LikelihoodRatio,
    value: f64,
    method: Method,
    false_alarms: f64,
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
        let mut brief = sum.clone();
        let share = sum.time_budget.div_f64(self.cells.groups().len() as f64);
        brief.time_budget = share.max(LEAST_BUDGET.min(sum.time_budget));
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
                    law: law.with_options(brief.clone()),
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
        let tested = statistic.ok().zip(limits.get(&n));
        let p_value = tested
            .map(|(x, limit)| PValue::of_sum(&limit.law, x.value))
            .transpose()?;
        Ok(Subgroup {
            label: self.cells.groups()[group].clone(),
            n,
            counts,
            statistic,
            p_value: p_value.map(|p| p.under(self.fit.method)),
            limit,
            signal,
            causes: signal.map_or(Ok(Vec::new()), |driver| self.causes(group, driver))?,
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
        Ok(Driver::of(of_counts, of_means, self.options.alpha))
    }

    /// The variable behind each part of a signal.
    fn causes(&self, group: usize, driver: Driver) -> Result<Vec<Cause>> {
        let mut causes = Vec::new();
        if driver != Driver::Categorical {
            let (pooled, deviations) = (
                self.fit.within.select(self.fit.kept())?,
                self.deviations(group)?,
            );
            if let Some(column) = cause::strongest(&pooled.cholesky(), &deviations)? {
                // A deviation is a difference of means times the root of its count.
                let roots = self
                    .cells
                    .of_group(group)
                    .map(|(_, cell)| (cell.count() as f64).sqrt());
                let sum: f64 = deviations
                    .iter()
                    .zip(roots)
                    .map(|(d, root)| d.vector[column] * root)
                    .sum();
                let deviation = pooled.norms()[column] / (self.fit.df_error as f64).sqrt();
                causes.push(Cause::Mean {
                    variable: self.cells.variables()[column].clone(),
                    shift: sum / self.size(group) as f64 / deviation,
                });
            }
        }
        if driver != Driver::Continuous {
            let known = self
                .standard
                .states()
                .iter()
                .zip(self.standard.probabilities());
            let known = known.map(|(label, &share)| (label.as_str(), 0, share));
            let own = self
                .cells
                .of_group(group)
                .map(|(state, cell)| (self.cells.states()[state].as_str(), cell.count(), 0.0));
            causes.extend(cause::of_counts(
                &self.options.categorical,
                known.chain(own),
            ));
        }
        Ok(causes)
    }

    fn warnings(&self, subgroups: &[Subgroup]) -> Vec<Warning> {
        let unknown = self
            .cells
            .states()
            .iter()
            .zip(&self.places)
            .filter(|(_, place)| place.is_none());
        let states: Vec<String> = unknown.map(|(state, _)| state.clone()).collect();
        let unknown = (!states.is_empty()).then_some(Warning::UnknownStates { states });
        unknown
            .into_iter()
            .chain(Subgroup::skipped(subgroups))
            .collect()
    }
}

/// The number of states that have rows.
fn occupied(counts: &[u64]) -> u64 {
    counts.iter().filter(|&&count| count > 0).count() as u64
}
