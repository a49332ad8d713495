//! The rows of a study, column by column.

use std::collections::BTreeMap;

use crate::{Error, Result, cells::labels};

/// A named column, with NaN for a gap.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) values: Vec<f64>,
}

/// A categorical outcome, as a column for each level but the first.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Categorical {
    pub(super) name: String,
    pub(super) levels: Vec<String>,
    pub(super) shares: Vec<Column>,
}

/// A categorical variable, as one part of the states of [`Cells`](crate::Cells).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Factor {
    pub(super) name: String,
    pub(super) levels: Vec<String>,
    pub(super) of_states: Vec<usize>,
}

impl Factor {
    /// A variable with its levels, and the index of its level in each state.
    pub fn new(name: &str, levels: &[impl AsRef<str>], of_states: &[usize]) -> Self {
        Self {
            name: name.to_owned(),
            levels: owned(levels),
            of_states: of_states.to_vec(),
        }
    }

    pub(super) fn check(&self, states: usize) -> Result<()> {
        if self.of_states.len() != states {
            return Err(Error::Argument(format!(
                "'{}' needs a level for each of the {states} states",
                self.name
            )));
        }
        check_indices(&self.name, &self.of_states, self.levels.len())
    }

    /// The variable's levels.
    pub fn levels(&self) -> &[String] {
        &self.levels
    }

    /// The variable's name and level in a state, as `cured=yes`.
    pub fn label(&self, state: usize) -> Option<String> {
        Some(format!(
            "{}={}",
            self.name,
            self.levels.get(*self.of_states.get(state)?)?
        ))
    }
}

/// Rows with their group, stratum, outcomes and covariates.
///
/// Every method that adds a column fails if its length is not that of the groups, an index is out of
/// range, or a value is infinite or beyond 1e300. An outcome may hold NaN for a gap, which
/// [`Outcomes`](super::Outcomes) allows and the tests do not.
#[derive(Debug, Clone, PartialEq)]
pub struct Study {
    pub(super) group_names: Vec<String>,
    pub(super) groups: Vec<usize>,
    /// What the strata are called; `None` without them, when every row is in stratum 0.
    pub(super) strata_name: Option<String>,
    pub(super) strata: Vec<usize>,
    pub(super) categorical: Vec<Categorical>,
    pub(super) continuous: Vec<Column>,
    pub(super) covariates: Vec<Column>,
}

/// The observed combinations of the categorical outcomes, in sorted order.
pub(super) struct States {
    pub(super) of_rows: Vec<usize>,
    pub(super) names: Vec<String>,
    pub(super) factors: Vec<Factor>,
}

impl Study {
    /// A study from the names of its groups and the index of each row's. Groups without rows are ignored.
    ///
    /// # Errors
    /// If two groups share a name, or an index is out of range.
    pub fn new(names: &[impl AsRef<str>], groups: &[usize]) -> Result<Self> {
        let names = labels("group", names)?;
        check_indices("the groups", groups, names.len())?;
        let (groups, present) = renumbered(groups);
        Ok(Self {
            group_names: present.iter().map(|&group| names[group].clone()).collect(),
            strata_name: None,
            strata: vec![0; groups.len()],
            groups,
            categorical: Vec::new(),
            continuous: Vec::new(),
            covariates: Vec::new(),
        })
    }

    /// Sets each row's centre, block or matched set, by any numbers. Messages call them `name`.
    pub fn with_strata(mut self, name: &str, strata: &[usize]) -> Result<Self> {
        self.check_length(name, strata.len())?;
        (self.strata_name, self.strata) = (Some(name.to_owned()), renumbered(strata).0);
        Ok(self)
    }

    /// Adds a categorical outcome, from its levels and the index of each row's.
    pub fn with_categorical(
        self,
        name: &str,
        levels: &[impl AsRef<str>],
        rows: &[usize],
    ) -> Result<Self> {
        check_indices(name, rows, levels.len())?;
        let indicator = |level| rows.iter().map(|&own| f64::from(own == level)).collect();
        self.with_shares(name, levels, (1..levels.len()).map(indicator).collect())
    }

    /// Adds a categorical outcome from a column for each level but the first: 1 or 0, or the share of
    /// a subject's visits that had the level.
    pub fn with_shares(
        mut self,
        name: &str,
        levels: &[impl AsRef<str>],
        shares: Vec<Vec<f64>>,
    ) -> Result<Self> {
        let levels = owned(levels);
        let is_share = |x: &f64| x.is_nan() || (0.0..=1.0).contains(x);
        if shares.len() + 1 != levels.len() || !shares.iter().flatten().all(is_share) {
            return Err(Error::Argument(format!(
                "'{name}' needs a column of shares from 0 to 1 for each level but the first"
            )));
        }
        let column = |(values, level)| self.column(&format!("{name}={level}"), values);
        let shares = shares
            .into_iter()
            .zip(&levels[1..])
            .map(column)
            .collect::<Result<_>>()?;
        self.categorical.push(Categorical {
            name: name.to_owned(),
            levels,
            shares,
        });
        Ok(self)
    }

    /// Adds a continuous outcome.
    pub fn with_continuous(mut self, name: &str, values: Vec<f64>) -> Result<Self> {
        self.continuous.push(self.column(name, values)?);
        Ok(self)
    }

    /// Adds a covariate, which may have no gaps.
    pub fn with_covariate(mut self, name: &str, values: Vec<f64>) -> Result<Self> {
        if values.iter().any(|value| value.is_nan()) {
            return Err(Error::Value {
                variable: name.to_owned(),
                value: f64::NAN,
            });
        }
        self.covariates.push(self.column(name, values)?);
        Ok(self)
    }

    fn column(&self, name: &str, values: Vec<f64>) -> Result<Column> {
        self.check_length(name, values.len())?;
        match values.iter().find(|value| value.abs() > 1e300) {
            Some(&value) => Err(Error::Value {
                variable: name.to_owned(),
                value,
            }),
            None => Ok(Column {
                name: name.to_owned(),
                values,
            }),
        }
    }

    fn check_length(&self, name: &str, length: usize) -> Result<()> {
        if length == self.len() {
            return Ok(());
        }
        Err(Error::Argument(format!(
            "'{name}' has {length} values, but there are {} rows",
            self.len()
        )))
    }

    pub(super) fn len(&self) -> usize {
        self.groups.len()
    }

    pub(super) fn strata_count(&self) -> usize {
        self.strata.iter().max().map_or(0, |last| last + 1)
    }

    pub(super) fn shares(&self) -> impl Iterator<Item = &Column> {
        self.categorical.iter().flat_map(|outcome| &outcome.shares)
    }

    /// The rows that `keeps` chooses, with their groups and strata renumbered.
    pub(super) fn subset(&self, keeps: impl Fn(usize) -> bool) -> Self {
        let rows: Vec<usize> = (0..self.len()).filter(|&row| keeps(row)).collect();
        let labels = |all: &[usize]| renumbered(&Vec::from_iter(rows.iter().map(|&row| all[row])));
        let columns = |all: &[Column]| -> Vec<Column> {
            let own = |column: &Column| Column {
                name: column.name.clone(),
                values: rows.iter().map(|&row| column.values[row]).collect(),
            };
            all.iter().map(own).collect()
        };
        let outcome = |own: &Categorical| Categorical {
            name: own.name.clone(),
            levels: own.levels.clone(),
            shares: columns(&own.shares),
        };
        let (groups, present) = labels(&self.groups);
        Self {
            group_names: present
                .iter()
                .map(|&group| self.group_names[group].clone())
                .collect(),
            groups,
            strata_name: self.strata_name.clone(),
            strata: labels(&self.strata).0,
            categorical: self.categorical.iter().map(outcome).collect(),
            continuous: columns(&self.continuous),
            covariates: columns(&self.covariates),
        }
    }

    /// The states, once it is checked that the outcomes have neither gaps nor shares.
    pub(super) fn states(&self) -> Result<States> {
        let has_gaps = self
            .continuous
            .iter()
            .find(|column| column.values.iter().any(|x| x.is_nan()));
        if let Some(column) = has_gaps.or(self.shares().find(|column| !column.is_indicator())) {
            return Err(Error::Unsuitable(format!(
                "'{}' has gaps or shares, which only the studentised test allows",
                column.name
            )));
        }
        // Each variable in turn splits the states so far, which keeps them in sorted order.
        let (mut of_rows, mut patterns) = (vec![0; self.len()], vec![Vec::new()]);
        for outcome in &self.categorical {
            let level = |row: usize| {
                outcome
                    .shares
                    .iter()
                    .position(|column| column.values[row] == 1.0)
                    .map_or(0, |j| j + 1)
            };
            let count = outcome.levels.len();
            let keys: Vec<usize> = of_rows
                .iter()
                .enumerate()
                .map(|(row, state)| state * count + level(row))
                .collect();
            let (split, present) = renumbered(&keys);
            of_rows = split;
            patterns = present
                .iter()
                .map(|key| [&patterns[key / count][..], &[key % count]].concat())
                .collect();
        }
        let factor = |(j, outcome): (usize, &Categorical)| {
            Factor::new(
                &outcome.name,
                &outcome.levels,
                &Vec::from_iter(patterns.iter().map(|pattern| pattern[j])),
            )
        };
        let factors: Vec<Factor> = self.categorical.iter().enumerate().map(factor).collect();
        let name = |state: usize| {
            let level = |factor: &Factor| match &factor.levels[factor.of_states[state]] {
                level if factors.len() > 1 && level.contains(['/', '"']) => {
                    format!("\"{}\"", level.replace('"', "\"\""))
                }
                level => level.clone(),
            };
            factors.iter().map(level).collect::<Vec<_>>().join("/")
        };
        Ok(States {
            of_rows,
            names: (0..patterns.len()).map(name).collect(),
            factors,
        })
    }
}

impl Column {
    pub(super) fn is_indicator(&self) -> bool {
        self.values.iter().all(|&x| x == 0.0 || x == 1.0)
    }

    pub(super) fn is_two_valued(&self) -> bool {
        let mut others = self.values.iter().filter(|&&x| x != self.values[0]);
        let second = others.next();
        self.values.len() > 2 && second.is_some() && others.all(|x| Some(x) == second)
    }
}

/// Labels renumbered from 0 in their order, and the old number of each.
pub(super) fn renumbered(labels: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let mut numbers = BTreeMap::new();
    labels
        .iter()
        .for_each(|&label| *numbers.entry(label).or_default() = 0);
    numbers
        .values_mut()
        .enumerate()
        .for_each(|(new, number)| *number = new);
    (
        labels.iter().map(|label| numbers[label]).collect(),
        numbers.into_keys().collect(),
    )
}

fn owned(names: &[impl AsRef<str>]) -> Vec<String> {
    names.iter().map(|name| name.as_ref().to_owned()).collect()
}

fn check_indices(name: &str, indices: &[usize], count: usize) -> Result<()> {
    match indices.iter().find(|&&index| index >= count) {
        Some(index) => Err(Error::Argument(format!(
            "the index {index} is beyond the {count} labels of {name}; indices count from 0"
        ))),
        None => Ok(()),
    }
}
