//! A design that has passed its checks.

use std::collections::HashMap;

use super::{
    key::Place,
    parts::{Conduct, Factor, Group, MOST_SUBJECTS, Population, Spread},
};
use crate::Result;

/// A planned study under the general location model (Olkin and Tate 1961): each subject falls in a
/// state with its group's probabilities, and then has normal outcomes with the means of that cell.
///
/// Two or more groups are compared with each other; one group is tested against a null. A design is
/// checked when it is made, and does not change afterwards.
///
/// ```
/// let design = mixloc_power::Design::from_toml(
///     "covariance = [[25.0]]
///
///      [null]
///      probabilities = [0.7, 0.3]
///      means = [[50.0], [25.0]]
///
///      [[group]]
///      n = 15
///      probabilities = [0.65, 0.35]
///      means = [[52.5], [22.5]]",
/// )?;
/// assert!(design.is_one_sample());
/// assert_eq!(mixloc_power::Design::from_toml(&design.to_toml())?, design);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    pub(super) variables: Vec<String>,
    pub(super) states: Vec<String>,
    pub(super) categorical: Vec<String>,
    pub(super) conduct: Conduct,
    pub(super) names: Vec<String>,
    pub(super) spread: Spread,
    pub(crate) null: Option<Population>,
    pub(crate) groups: Vec<Group>,
}

impl Design {
    /// The same populations with other group sizes.
    ///
    /// # Errors
    /// Unless there is one size, from 1 to 1e9, for each group, and for pairs the same for both.
    pub fn with_sizes(&self, sizes: &[u64]) -> Result<Self> {
        if sizes.len() != self.groups.len() {
            let problem = format!("is needed for each of the {} group(s)", self.groups.len());
            return Err(Place::Top.key("n").error(problem));
        }
        let mut design = self.clone();
        for (index, (group, &n)) in design.groups.iter_mut().zip(sizes).enumerate() {
            check_size(n, Place::Group(index))?;
            group.n = n;
        }
        design.check_conduct()?;
        Ok(design)
    }

    /// The number of subjects in each group.
    pub fn sizes(&self) -> Vec<u64> {
        self.groups.iter().map(|group| group.n).collect()
    }

    /// The names of the groups; `g1`, `g2` and so on unless given.
    pub fn groups(&self) -> &[String] {
        &self.names
    }

    /// The names of the states; `s1`, `s2` and so on unless given.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// The names of the continuous variables; `y1`, `y2` and so on unless given.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The names of the categorical outcomes, if the design has them.
    pub fn categorical(&self) -> &[String] {
        &self.categorical
    }

    /// A state's level of each categorical outcome: the parts of its name between slashes, unless the
    /// design names just one such outcome.
    ///
    /// # Panics
    /// If there is no such state.
    pub fn levels(&self, state: usize) -> Vec<&str> {
        match self.categorical.len() {
            1 => vec![&self.states[state]],
            _ => self.states[state].split('/').collect(),
        }
    }

    /// The number of categorical outcomes that vary, which main effects are those of.
    pub fn categorical_outcomes(&self) -> usize {
        self.factors().len()
    }

    /// The categorical outcomes that vary. States whose names split unevenly are the levels of one.
    pub(crate) fn factors(&self) -> Vec<Factor> {
        let mut states: Vec<_> = (0..self.states.len()).map(|s| self.levels(s)).collect();
        if states.iter().any(|own| own.len() != states[0].len()) {
            states = self.states.iter().map(|name| vec![&name[..]]).collect();
        }
        let factor = |j: usize| {
            let mut known = HashMap::new();
            let of_states = states.iter().map(|own| {
                let next = known.len();
                *known.entry(own[j]).or_insert(next)
            });
            let (of_states, levels) = (of_states.collect(), known.len());
            (levels > 1).then_some(Factor { levels, of_states })
        };
        (0..states[0].len()).filter_map(factor).collect()
    }

    /// Whether one group is tested against a null.
    pub fn is_one_sample(&self) -> bool {
        self.null.is_some()
    }

    /// The covariance matrix of a cell, which has no rows if there is no continuous variable.
    pub(crate) fn covariance(&self, group: usize, state: usize) -> &[Vec<f64>] {
        let own = self.groups[group].spread.of_state(state);
        own.or(self.spread.of_state(state)).map_or(&[], |m| m)
    }
}

pub(super) fn check_size(n: u64, place: Place) -> Result<()> {
    if (1..=MOST_SUBJECTS).contains(&n) {
        return Ok(());
    }
    Err(place
        .key("n")
        .error(format!("is {n}, but must be from 1 to {MOST_SUBJECTS}")))
}
