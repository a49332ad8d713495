//! The margins, poolings and subsets of cells that the tests work on.

use std::{
    collections::{BTreeMap, BTreeSet, btree_map::Entry},
    sync::Arc,
};

use mixloc_linalg::{Scatter, Summary};

use crate::{Cells, Error, Result, Row};

/// The most rows that `f64` counts exactly.
const MOST_ROWS: u64 = 1 << 53;

impl Cells {
    pub(crate) fn dim(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The names of some variables.
    pub(crate) fn names(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&j| self.variables[j].clone()).collect()
    }

    /// Each cell that has rows, as group, state and summary.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, usize, &Summary)> {
        self.summaries
            .iter()
            .map(|(&(g, s), summary)| (g, s, &**summary))
    }

    /// One group's cells, as state and summary.
    pub(crate) fn of_group(&self, group: usize) -> impl Iterator<Item = (usize, &Summary)> {
        self.summaries
            .range((group, 0)..(group + 1, 0))
            .map(|(&(_, s), summary)| (s, &**summary))
    }

    /// Whether the data has groups, even if only one.
    pub(crate) fn is_grouped(&self) -> bool {
        self.groups != [""]
    }

    /// The error for a test that needs another number of groups.
    pub(crate) fn wrong_groups(&self, needed: &'static str) -> Error {
        Error::Groups {
            needed,
            found: self.groups.clone(),
        }
    }

    /// The rows less the cells.
    pub(crate) fn df_error(&self) -> u64 {
        self.count() - self.summaries.len() as u64
    }

    /// The sums of squares and products within cells.
    pub(crate) fn within(&self) -> Result<Scatter> {
        let mut within = Scatter::new(self.dim());
        for summary in self.summaries.values() {
            within.add(summary.scatter())?;
        }
        Ok(within)
    }

    /// The summary of all rows.
    pub(crate) fn total(&self) -> Result<Summary> {
        let mut total = Summary::new(self.dim());
        for summary in self.summaries.values() {
            total.merge(summary)?;
        }
        Ok(total)
    }

    /// For each variable, whether it has two values or was formed from one that has.
    pub(crate) fn two_valued(&self) -> Result<Vec<bool>> {
        let total = self.total()?;
        let flag = |j| self.from_two_valued[j] || (total.count() > 2 && total.is_two_valued(j));
        Ok((0..self.dim()).map(flag).collect())
    }

    /// The cells without the labels that have no rows.
    pub(crate) fn observed(&self) -> Result<Self> {
        self.regroup(|g, s| (g, s))
    }

    /// The observed groups, each with its states pooled.
    pub(crate) fn without_states(&self) -> Result<Self> {
        let cells = self.regroup(|g, _| (g, 0))?;
        Ok(Self {
            states: vec![String::new()],
            ..cells
        })
    }

    /// The observed states, each with its groups pooled.
    pub(crate) fn without_groups(&self) -> Result<Self> {
        let cells = self.regroup(|_, s| (0, s))?;
        Ok(Self {
            groups: vec![String::new()],
            ..cells
        })
    }

    /// Two groups, with the states that they show.
    pub(crate) fn pair(&self, first: usize, second: usize) -> Result<Self> {
        let groups = Vec::from_iter(BTreeSet::from([first, second]));
        self.regroup_some(&groups, |g, s| (g, s))
    }

    /// Moves each cell to a place, then drops the labels that are left without rows.
    fn regroup(&self, place: impl Fn(usize, usize) -> (usize, usize)) -> Result<Self> {
        self.regroup_some(&Vec::from_iter(0..self.groups.len()), place)
    }

    /// The same for the cells of some groups, given in order. The other groups must keep their numbers,
    /// so that their sampled rows find no place.
    fn regroup_some(
        &self,
        sources: &[usize],
        place: impl Fn(usize, usize) -> (usize, usize),
    ) -> Result<Self> {
        let of_group = |&g: &usize| self.summaries.range((g, 0)..(g + 1, 0));
        let cells = || sources.iter().flat_map(of_group);
        let places = || cells().map(|(&(g, s), _)| place(g, s));
        let groups = Vec::from_iter(BTreeSet::from_iter(places().map(|(g, _)| g)));
        let states = Vec::from_iter(BTreeSet::from_iter(places().map(|(_, s)| s)));
        if groups.is_empty() {
            return Err(Error::NoRows);
        }
        if cells().fold(0, |sum, (_, own)| own.count().saturating_add(sum)) > MOST_ROWS {
            return Err(Error::Unsuitable(
                "there can be at most 2^53 rows".to_owned(),
            ));
        }
        let renumber = |g, s| {
            let (g, s) = place(g, s);
            groups
                .binary_search(&g)
                .ok()
                .zip(states.binary_search(&s).ok())
        };
        let row = |row: &Row| {
            renumber(row.group, row.state).map(|(g, s)| Row::new(g, s, row.values.clone()))
        };
        let mut result = Self {
            variables: self.variables.clone(),
            groups: groups.iter().map(|&g| self.groups[g].clone()).collect(),
            states: states.iter().map(|&s| self.states[s].clone()).collect(),
            summaries: BTreeMap::new(),
            rows: self.rows.iter().filter_map(row).collect(),
            from_two_valued: self.from_two_valued.clone(),
        };
        for (&(g, s), summary) in cells() {
            match renumber(g, s).map(|at| result.summaries.entry(at)) {
                Some(Entry::Vacant(place)) => drop(place.insert(summary.clone())),
                Some(Entry::Occupied(own)) => Arc::make_mut(own.into_mut()).merge(summary)?,
                None => {}
            }
        }
        Ok(result)
    }
}
