//! The input of every test: a summary for each group and state.

mod views;

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    sync::Arc,
};

use mixloc_dist::DEFAULT_SEED;
use mixloc_linalg::Summary;

use crate::{Error, Result, RowSampler};

/// Summaries of named continuous variables, one for each group and state that has rows.
///
/// Data without groups has one group with the empty label, and likewise for states. Tests ignore
/// labels that have no rows, and those that know no states pool them.
///
/// ```
/// use mixloc_stats::{Cells, Summary};
///
/// // Two groups from published figures: count, mean, and sums of squares about the mean.
/// let mut cells = Cells::new(&["yield"], &["control", "treated"], &[""])?;
/// cells.add(0, 0, &Summary::from_parts(12, &[4.1], &[vec![9.9]])?)?;
/// cells.add(1, 0, &Summary::from_parts(10, &[5.3], &[vec![7.2]])?)?;
/// assert_eq!(cells.count(), 22);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Cells {
    variables: Vec<String>,
    groups: Vec<String>,
    states: Vec<String>,
    /// The cells that have rows, by group and state. Subsets share them.
    summaries: BTreeMap<(usize, usize), Arc<Summary>>,
    rows: Vec<Row>,
    /// Which variables were formed from a two-valued one.
    from_two_valued: Vec<bool>,
}

/// One observation, kept for the check of normality.
#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    pub(crate) group: usize,
    pub(crate) state: usize,
    pub(crate) values: Vec<f64>,
}

impl Row {
    /// A row from the indices of its group and state, and its continuous values.
    pub fn new(group: usize, state: usize, values: Vec<f64>) -> Self {
        Self {
            group,
            state,
            values,
        }
    }
}

impl Cells {
    /// Cells without rows. Results keep the order of the labels; no labels means the empty label.
    ///
    /// # Errors
    /// If two groups or two states share a label.
    pub fn new(
        variables: &[impl AsRef<str>],
        groups: &[impl AsRef<str>],
        states: &[impl AsRef<str>],
    ) -> Result<Self> {
        Ok(Self {
            variables: owned(variables),
            groups: labels("group", groups)?,
            states: labels("state", states)?,
            summaries: BTreeMap::new(),
            rows: Vec::new(),
            from_two_valued: vec![false; variables.len()],
        })
    }

    /// Cells from rows, each given as group, state and continuous values. Labels are ordered by
    /// first appearance. A sample of the rows is kept for the check of normality.
    ///
    /// # Errors
    /// If a row has the wrong length or a value is not finite.
    pub fn from_rows<G: AsRef<str>, S: AsRef<str>, V: AsRef<[f64]>>(
        variables: &[&str],
        rows: impl IntoIterator<Item = (G, S, V)>,
    ) -> Result<Self> {
        let mut cells = Self::new(variables, &[""], &[""])?;
        let (mut groups, mut states) = (Interner::default(), Interner::default());
        let mut sampler = RowSampler::new(DEFAULT_SEED);
        for (index, (group, state, values)) in (0..).zip(rows) {
            let (group, state) = (groups.index(group.as_ref()), states.index(state.as_ref()));
            let pushed = cells.entry(group, state).push(values.as_ref());
            pushed.map_err(|error| cells.name_column(error))?;
            sampler.offer(index, || Row::new(group, state, values.as_ref().to_vec()));
        }
        cells.groups = labels("group", &groups.labels)?;
        cells.states = labels("state", &states.labels)?;
        cells.rows = sampler.into_rows();
        Ok(cells)
    }

    /// Merges a summary into the cell with these indices.
    ///
    /// # Errors
    /// If there is no such cell, or the summary has another number of variables.
    pub fn add(&mut self, group: usize, state: usize, summary: &Summary) -> Result<()> {
        self.check_fits(group, state, summary.dim())?;
        if summary.count() > 0 {
            self.entry(group, state).merge(summary)?;
        }
        Ok(())
    }

    /// Supplies rows for Mardia's checks and the residual plot: all of them, or the sample of a
    /// [`RowSampler`]. They must be among the rows already summarised, and change no test.
    ///
    /// # Errors
    /// If a row has no cell, the wrong length or a value that is not finite.
    pub fn set_rows(&mut self, rows: Vec<Row>) -> Result<()> {
        for row in &rows {
            self.check_fits(row.group, row.state, row.values.len())?;
            if let Some(column) = row.values.iter().position(|x| !x.is_finite()) {
                let value = row.values[column];
                return Err(self.name_column(mixloc_linalg::Error::Value { column, value }));
            }
        }
        self.rows = rows;
        Ok(())
    }

    /// The names of the continuous variables.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The labels of the groups.
    pub fn groups(&self) -> &[String] {
        &self.groups
    }

    /// The labels of the states.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// The number of rows.
    pub fn count(&self) -> u64 {
        self.summaries
            .values()
            .map(|summary| summary.count())
            .fold(0, u64::saturating_add)
    }

    /// The summary of a cell, if it has rows.
    pub fn get(&self, group: usize, state: usize) -> Option<&Summary> {
        self.summaries.get(&(group, state)).map(Arc::as_ref)
    }

    /// The given variables, in the given order.
    ///
    /// # Errors
    /// If a variable does not exist.
    pub fn select(&self, columns: &[usize]) -> Result<Self> {
        self.check_columns(columns)?;
        if columns.iter().copied().eq(0..self.dim()) {
            return Ok(self.clone());
        }
        self.transform(
            columns.iter().map(|&j| self.variables[j].clone()).collect(),
            columns.iter().map(|&j| self.from_two_valued[j]).collect(),
            |summary| summary.select(columns),
            |values| columns.iter().map(|&j| values[j]).collect(),
        )
    }

    /// Paired data: each variable of `first` minus its partner in `second`, named `a - b`.
    ///
    /// # Errors
    /// If the lists differ in length or a variable does not exist.
    pub fn differences(&self, first: &[usize], second: &[usize]) -> Result<Self> {
        if first.len() != second.len() {
            return Err(Error::Argument(format!(
                "each variable needs one partner, but {} variable(s) have {}",
                first.len(),
                second.len()
            )));
        }
        self.check_columns(&[first, second].concat())?;
        let (mut names, mut weights) = (Vec::new(), Vec::new());
        for (&a, &b) in first.iter().zip(second) {
            let mut row = vec![0.0; self.dim()];
            row[a] += 1.0;
            row[b] -= 1.0;
            names.push(format!("{} - {}", self.variables[a], self.variables[b]));
            weights.push(row);
        }
        self.map(&names, &weights)
    }

    /// Linear combinations of the variables, such as contrasts: one for each name and row of weights.
    ///
    /// # Errors
    /// If the names and weights differ in number, and as for [`Summary::map`].
    pub fn map(&self, names: &[impl AsRef<str>], weights: &[Vec<f64>]) -> Result<Self> {
        if names.len() != weights.len() || weights.iter().any(|row| row.len() != self.dim()) {
            return Err(Error::Argument(format!(
                "each of the {} name(s) needs one row of {} weight(s)",
                names.len(),
                self.dim()
            )));
        }
        let two_valued = self.two_valued()?;
        let inherits = |row: &Vec<f64>| {
            row.iter()
                .zip(&two_valued)
                .any(|(&w, &two)| two && w != 0.0)
        };
        let combine =
            |row: &[f64], values: &[f64]| row.iter().zip(values).map(|(w, x)| w * x).sum();
        self.transform(
            owned(names),
            weights.iter().map(inherits).collect(),
            |summary| summary.map(weights),
            |values| weights.iter().map(|row| combine(row, values)).collect(),
        )
    }

    fn transform(
        &self,
        variables: Vec<String>,
        from_two_valued: Vec<bool>,
        of_summary: impl Fn(&Summary) -> mixloc_linalg::Result<Summary>,
        of_values: impl Fn(&[f64]) -> Vec<f64>,
    ) -> Result<Self> {
        let summaries = self
            .summaries
            .iter()
            .map(|(&at, summary)| Ok((at, Arc::new(of_summary(summary)?))));
        let row = |row: &Row| Row::new(row.group, row.state, of_values(&row.values));
        Ok(Self {
            variables,
            from_two_valued,
            groups: self.groups.clone(),
            states: self.states.clone(),
            summaries: summaries.collect::<Result<_>>()?,
            rows: self.rows.iter().map(row).collect(),
        })
    }

    fn entry(&mut self, group: usize, state: usize) -> &mut Summary {
        let dim = self.dim();
        let entry = self.summaries.entry((group, state));
        Arc::make_mut(entry.or_insert_with(|| Summary::new(dim).into()))
    }

    fn check_fits(&self, group: usize, state: usize, dim: usize) -> Result<()> {
        if group < self.groups.len() && state < self.states.len() && dim == self.dim() {
            return Ok(());
        }
        Err(Error::Argument(format!(
            "group {group}, state {state} with {dim} variable(s) does not fit cells of {} group(s), \
             {} state(s) and {} variable(s); indices count from 0",
            self.groups.len(),
            self.states.len(),
            self.dim()
        )))
    }

    pub(crate) fn check_columns(&self, columns: &[usize]) -> Result<()> {
        let dim = self.dim();
        match columns.iter().find(|&&column| column >= dim) {
            Some(&column) => Err(mixloc_linalg::Error::NoSuchColumn { column, dim }.into()),
            None => Ok(()),
        }
    }

    fn name_column(&self, error: mixloc_linalg::Error) -> Error {
        match error {
            mixloc_linalg::Error::Value { column, value } => Error::Value {
                variable: self.variables[column].clone(),
                value,
            },
            other => other.into(),
        }
    }
}

fn owned(names: &[impl AsRef<str>]) -> Vec<String> {
    names.iter().map(|name| name.as_ref().to_owned()).collect()
}

/// Distinct labels, or the empty label if there are none.
pub(crate) fn labels(kind: &str, given: &[impl AsRef<str>]) -> Result<Vec<String>> {
    let mut seen = HashSet::new();
    match given
        .iter()
        .map(AsRef::as_ref)
        .find(|&label| !seen.insert(label))
    {
        Some(label) => Err(Error::Argument(format!(
            "the {kind} '{label}' is given twice"
        ))),
        None if given.is_empty() => Ok(vec![String::new()]),
        None => Ok(owned(given)),
    }
}

/// Numbers labels in the order in which they appear.
#[derive(Default)]
struct Interner {
    labels: Vec<String>,
    indices: HashMap<String, usize>,
}

impl Interner {
    fn index(&mut self, label: &str) -> usize {
        if let Some(&index) = self.indices.get(label) {
            return index;
        }
        self.indices.insert(label.to_owned(), self.labels.len());
        self.labels.push(label.to_owned());
        self.labels.len() - 1
    }
}
