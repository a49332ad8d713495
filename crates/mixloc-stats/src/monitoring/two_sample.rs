//! One subgroup against the rows that it should resemble, by the test of `compare`.

use std::collections::HashMap;

use mixloc_dist::{Method, Tables, g_squared};
use mixloc_linalg::{Cholesky, Scatter, Summary};

use super::{
    cause::{self, Cause},
    laws::Laws,
    options::ChartOptions,
    results::{Chart, Driver, Reference, Skip, Subgroup},
};
use crate::{
    Cells, Error, PValue, Result, Standard, Statistic, Warning, WilksTest,
    fit::{Deviation, Fit, finite},
    formulas::ln_wilks,
    table::Table,
};

/// The rows that a subgroup is tested against.
pub(super) struct Peers<'a> {
    /// By state of the chart.
    cells: Vec<Option<&'a Summary>>,
    counts: Vec<u64>,
    within: Scatter,
    factor: Cholesky,
    df_error: u64,
}

impl<'a> Peers<'a> {
    pub(super) fn new(mut cells: Vec<Option<&'a Summary>>, dim: usize) -> Result<Self> {
        cells
            .iter_mut()
            .for_each(|cell| *cell = cell.filter(|cell| cell.count() > 0));
        let (mut within, mut df_error) = (Scatter::new(dim), 0);
        for cell in cells.iter().flatten() {
            within.add(cell.scatter())?;
            df_error += cell.count() - 1;
        }
        Ok(Self {
            counts: cells
                .iter()
                .map(|cell| cell.map_or(0, Summary::count))
                .collect(),
            factor: within.cholesky(),
            cells,
            within,
            df_error,
        })
    }
}

/// A subgroup's cells, each with its state of the chart.
pub(super) type Sample<'a> = [(usize, &'a Summary)];

/// Tests subgroups one after another, and gathers the chart.
pub(super) struct Tester<'a> {
    options: &'a ChartOptions,
    variables: &'a [String],
    /// The states of the reference, and then those that it lacks.
    states: &'a [String],
    method: Method,
    laws: Laws,
    /// The G tests of the counts that have signalled.
    of_counts: HashMap<Vec<Vec<u64>>, PValue>,
    subgroups: Vec<Subgroup>,
}

impl<'a> Tester<'a> {
    pub(super) fn new(
        options: &'a ChartOptions,
        variables: &'a [String],
        states: &'a [String],
        method: Method,
    ) -> Self {
        Self {
            options,
            variables,
            states,
            method,
            laws: Laws::new(options, variables.len()),
            of_counts: HashMap::new(),
            subgroups: Vec::new(),
        }
    }

    /// Adds a point to a chart that will have about `total` of them.
    pub(super) fn test(
        &mut self,
        label: &str,
        sample: &Sample,
        peers: &Peers,
        total: usize,
    ) -> Result<()> {
        let mut counts = vec![0; self.states.len()];
        sample
            .iter()
            .for_each(|&(state, cell)| counts[state] = cell.count());
        let mut subgroup = Subgroup::untested(label, counts.iter().sum(), counts, Skip::TooSmall);
        self.fill(&mut subgroup, sample, peers)?;
        self.subgroups.push(subgroup);
        self.laws.report(self.subgroups.len() as f64 / total as f64);
        Ok(())
    }

    fn fill(&mut self, subgroup: &mut Subgroup, sample: &Sample, peers: &Peers) -> Result<()> {
        let (n, dim) = (subgroup.n, self.variables.len() as u64);
        let columns = || peers.counts.iter().zip(&subgroup.counts);
        if self.options.tables == Tables::Nonempty && columns().any(|(&a, &b)| (a == 0) != (b == 0))
        {
            subgroup.statistic = Err(Skip::EmptyState);
            return Ok(());
        }
        let df_own = n - sample.len() as u64;
        let df_error = peers.df_error + df_own;
        if df_error < dim {
            return Ok(());
        }
        let pooled = (df_own > 0 && dim > 0)
            .then(|| pool(peers, sample))
            .transpose()?;
        // A subgroup with a wild spread can make the pooled matrix seem singular.
        let factor = pooled.as_ref().unwrap_or(&peers.factor);
        if !factor.dropped().is_empty() {
            (subgroup.statistic, subgroup.signal) = (Err(Skip::Singular), Some(Driver::Continuous));
            return Ok(());
        }
        let (mut deviations, mut whitened) = (Vec::new(), Vec::new());
        for &(state, cell) in sample {
            if let Some(peer) = peers.cells[state] {
                let vector = cell.separation(peer)?;
                whitened.push(factor.whiten(&vector)?);
                deviations.push(Deviation { state, vector });
            }
        }
        let seen = columns().map(|(&a, &b)| (a, b)).filter(|(a, b)| a + b > 0);
        let (theirs, own) = seen.unzip();
        let table: Vec<Vec<u64>> = vec![theirs, own];
        let totals: Vec<u64> = columns().map(|(a, b)| a + b).collect();
        let ln_wilks = finite(ln_wilks(&whitened))?;
        let statistic = Statistic::new(g_squared(&table), ln_wilks, totals.iter().sum());
        let law = self.laws.get(n, totals)?;
        let p_value = law.p_value(statistic.value)?.under(self.method);
        (subgroup.statistic, subgroup.limit) = (Ok(statistic), Some(law.limit));
        subgroup.p_value = Some(p_value);
        if p_value.value > self.options.alpha {
            return Ok(());
        }

        let of_means = (dim > 0 && !whitened.is_empty())
            .then(|| WilksTest::new(ln_wilks, dim, whitened.len() as u64, df_error, self.method))
            .transpose()?;
        let driver = match of_means {
            None => Driver::Categorical,
            Some(_) if table[0].len() == 1 => Driver::Continuous,
            Some(means) => Driver::of(self.counts_test(table)?, means.p_value, self.options.alpha),
        };
        subgroup.signal = Some(driver);
        if driver != Driver::Categorical {
            let column = cause::strongest(factor, &deviations)?;
            subgroup
                .causes
                .extend(column.map(|j| self.shift(j, sample, peers)).transpose()?);
        }
        if driver != Driver::Continuous {
            let rows = peers.counts.iter().sum::<u64>() as f64;
            let states = self.states.iter().zip(&subgroup.counts).zip(&peers.counts);
            let states =
                states.map(|((label, &own), &theirs)| (label.as_str(), own, theirs as f64 / rows));
            subgroup
                .causes
                .extend(cause::of_counts(&self.options.categorical, states));
        }
        Ok(())
    }

    fn counts_test(&mut self, table: Vec<Vec<u64>>) -> Result<PValue> {
        if let Some(&known) = self.of_counts.get(&table) {
            return Ok(known);
        }
        let found = Table::new(table.clone()).side_test(&self.options.sum, 1)?;
        self.of_counts.insert(table, found);
        Ok(found)
    }

    /// How far one variable has moved, on average over the rows whose state the peers have.
    fn shift(&self, column: usize, sample: &Sample, peers: &Peers) -> Result<Cause> {
        let (mut sum, mut rows) = (0.0, 0.0);
        for &(state, cell) in sample {
            if let Some(peer) = peers.cells[state] {
                sum += cell.count() as f64 * cell.mean_difference(peer)?[column];
                rows += cell.count() as f64;
            }
        }
        let deviation = peers.within.norms()[column] / (peers.df_error.max(1) as f64).sqrt();
        Ok(Cause::Mean {
            variable: self.variables[column].clone(),
            shift: sum / rows / deviation,
        })
    }

    /// The chart, with `warnings` before its own. `baseline` has the variables that were used.
    pub(super) fn finish(
        mut self,
        baseline: &Cells,
        reference: Reference,
        mut warnings: Vec<Warning>,
    ) -> Result<Chart> {
        let standard = Standard::estimate(baseline)?;
        for subgroup in &mut self.subgroups {
            subgroup.counts.truncate(standard.states().len());
        }
        warnings.extend(Subgroup::skipped(&self.subgroups));
        warnings.extend(self.laws.are_blind().then(|| {
            Warning::Note(
                "no subgroup could signal, since even the rarest counts are too likely with so \
                 few rows; use larger subgroups, a longer baseline or a larger `--alpha`"
                    .to_owned(),
            )
        }));
        let p_values = self
            .subgroups
            .iter()
            .filter_map(|subgroup| subgroup.p_value);
        let mut methods = p_values.map(|p_value| p_value.method);
        Ok(Chart {
            n: self.subgroups.iter().map(|subgroup| subgroup.n).sum(),
            variables: self.variables.to_vec(),
            standard,
            reference,
            alpha: self.options.alpha,
            tables: self.options.tables,
            method: methods
                .find(|&method| method == Method::Sampled)
                .unwrap_or(self.method),
            subgroups: self.subgroups,
            average_run_length: None,
            warnings,
        })
    }
}

/// The factor of the scatter within the cells of both.
fn pool(peers: &Peers, sample: &Sample) -> Result<Cholesky> {
    let mut within = peers.within.clone();
    for (_, cell) in sample {
        within.add(cell.scatter())?;
    }
    Ok(within.cholesky())
}

/// Decides which variables of a baseline without groups count. It must still give a covariance
/// matrix once `spare` rows are set aside.
pub(super) fn fit(baseline: &Cells, spare: u64) -> Result<Fit> {
    let needed = baseline.states().len() as u64 + baseline.dim() as u64 + spare;
    if baseline.count() < needed {
        return Err(Error::Unsuitable(format!(
            "too few rows in the baseline: {} state(s) and {} continuous variable(s) need at least \
             {needed}, but it has {}; use a longer baseline or fewer variables",
            baseline.states().len(),
            baseline.dim(),
            baseline.count()
        )));
    }
    Fit::against_null(baseline, Vec::new())
}
