//! The location model that has given rates, means, standard deviations and a correlation.

use nalgebra::{DMatrix, DVector};

use super::{
    checked::Design,
    fitting::{Margin, fit, range},
    parts::{MOST_LEVELS, MOST_VARIABLES, Matrix},
};
use crate::{Error, Result};

/// Each yes/no outcome doubles the states.
const MOST_RATES: usize = 10;
/// The least share of a variance that must be left unexplained by the other outcomes.
const LEAST_LEFT: f64 = 1e-9;

/// What is known of each outcome alone, and one correlation: enough to make a [`Design`].
///
/// Every group has exactly its rates, its means and the standard deviations, and the first group has
/// exactly the correlation. The yes/no outcomes have no interaction beyond pairs, and the same odds
/// ratios in each group. The continuous outcomes are linear in them, and have one covariance matrix
/// within states. This construction is ours.
///
/// ```
/// let design = mixloc_power::Margins::default()
///     .with_rate("cured", &[0.3, 0.5])
///     .with_mean("pain", &[5.0, 4.0], 2.0)
///     .with_correlation(-0.3)
///     .design(&[40, 40])?;
/// assert_eq!(design.states(), ["0", "1"]);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
#[must_use]
pub struct Margins {
    /// The yes/no outcomes, of which there are `yes_no`, and then the continuous ones.
    outcomes: Vec<Outcome>,
    yes_no: usize,
    correlation: f64,
}

/// One outcome of some [`Margins`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Its name.
    pub name: String,
    /// Its rate or mean in each group.
    pub values: Vec<f64>,
    /// Its standard deviation in a whole group; `None` for a yes/no outcome.
    pub sd: Option<f64>,
}

/// A group's state probabilities, and how far each state moves every continuous outcome, in standard
/// deviations.
#[derive(Clone)]
struct States {
    probabilities: Vec<f64>,
    shifts: Vec<f64>,
}

impl Margins {
    /// Adds a yes/no outcome, with the probability of yes in each group.
    pub fn with_rate(self, name: &str, rates: &[f64]) -> Self {
        self.with(name, rates, None)
    }

    /// Adds a continuous outcome, with its mean in each group and its standard deviation in any.
    pub fn with_mean(self, name: &str, means: &[f64], sd: f64) -> Self {
        self.with(name, means, Some(sd))
    }

    /// Pearson's correlation between each two outcomes of the first group; 0 by default.
    pub fn with_correlation(self, correlation: f64) -> Self {
        Self {
            correlation,
            ..self
        }
    }

    /// The yes/no outcomes and then the continuous ones, each in the order given.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The correlation.
    pub fn correlation(&self) -> f64 {
        self.correlation
    }

    /// The design with these group sizes. A state's name joins 0 or 1 for each yes/no outcome with `/`.
    ///
    /// # Errors
    /// If an outcome lacks a value for each group, a number is out of its range, which the message
    /// gives, a name is given twice, or there are more than 10 yes/no outcomes.
    pub fn design(&self, sizes: &[u64]) -> Result<Design> {
        self.check(sizes.len())?;
        let impossible = || {
            Error::Argument(format!(
                "--correlation is {}, but no population has that with these outcomes; it must be {}",
                self.correlation,
                range(|correlation| self.first_group(correlation).is_some())
            ))
        };
        let (first, explained) = self.first_group(self.correlation).ok_or_else(impossible)?;
        let mut builder = Design::builder().covariance(&self.covariance(explained));
        for (group, &n) in sizes.iter().enumerate() {
            let states = self.other_group(group, &first).ok_or_else(impossible)?;
            let means = |shift: &f64| -> Vec<f64> {
                let mean = |(outcome, sd): (&Outcome, f64)| outcome.values[group] + sd * shift;
                self.continuous().map(mean).collect()
            };
            let means: Matrix = states.shifts.iter().map(means).collect();
            builder = builder.group(n, &states.probabilities, &means);
        }
        let categorical: Vec<_> = self.yes_no().map(|outcome| &outcome.name).collect();
        if !categorical.is_empty() {
            let name = |state| {
                let digit = |j| if self.is_yes(state, j) { "1" } else { "0" };
                Vec::from_iter((0..categorical.len()).map(digit)).join("/")
            };
            let states: Vec<String> = (0..first.shifts.len()).map(name).collect();
            builder = builder.state_names(&states).categorical_names(&categorical);
        }
        let variables = self.continuous().map(|(outcome, _)| &outcome.name);
        builder.variable_names(&Vec::from_iter(variables)).build()
    }

    fn with(mut self, name: &str, values: &[f64], sd: Option<f64>) -> Self {
        let (name, values) = (name.to_owned(), values.to_vec());
        let place = sd.map_or(self.yes_no, |_| self.outcomes.len());
        self.outcomes.insert(place, Outcome { name, values, sd });
        self.yes_no += usize::from(sd.is_none());
        self
    }

    fn yes_no(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes[..self.yes_no].iter()
    }

    fn continuous(&self) -> impl Iterator<Item = (&Outcome, f64)> {
        self.outcomes.iter().filter_map(|own| Some((own, own.sd?)))
    }

    fn rates(&self, group: usize) -> Vec<f64> {
        self.yes_no().map(|outcome| outcome.values[group]).collect()
    }

    /// The first outcome is the highest bit of a state, so that the states' names are in order.
    fn is_yes(&self, state: usize, outcome: usize) -> bool {
        (state >> (self.yes_no - 1 - outcome)) & 1 == 1
    }

    fn check(&self, groups: usize) -> Result<()> {
        let refuse = |problem| Err(Error::Argument(problem));
        let limits = [
            ("groups", groups, MOST_LEVELS),
            ("yes/no outcomes", self.yes_no, MOST_RATES),
            ("means", self.continuous().count(), MOST_VARIABLES),
        ];
        if let Some((what, count, most)) = limits.iter().find(|(_, count, most)| count > most) {
            return refuse(format!("there are {count} {what}; the limit is {most}"));
        }
        if self.outcomes.is_empty() || groups < 2 {
            return refuse(
                "give a --rate or a --mean for each of two or more groups, as in --rate cured=0.3,0.5"
                    .to_owned(),
            );
        }
        for (index, Outcome { name, values, sd }) in self.outcomes.iter().enumerate() {
            let option = sd.map_or("--rate", |_| "--mean");
            let is_rate = |p: &&f64| 0.0 < **p && **p < 1.0;
            if self.outcomes[..index].iter().any(|own| own.name == *name) {
                return refuse(format!("the outcome '{name}' is given twice"));
            }
            if values.len() != groups {
                return refuse(format!(
                    "{option} has {} value(s) for '{name}', but there are {groups} groups",
                    values.len()
                ));
            }
            if let Some(p) = values.iter().find(|p| sd.is_none() && !is_rate(p)) {
                return refuse(format!(
                    "--rate has {p} for '{name}', but a rate must be above 0 and below 1, such as 0.3 for 30%"
                ));
            }
            if let Some(sd) = sd.filter(|sd| !(1e-50..=1e50).contains(sd)) {
                return refuse(format!(
                    "--sd is {sd:?} for '{name}', but must be above 0: from 1e-50 to 1e50"
                ));
            }
        }
        Ok(())
    }

    /// The first group, and the share of each continuous variance that lies between its states.
    fn first_group(&self, correlation: f64) -> Option<(States, f64)> {
        let (rates, outcomes) = (self.rates(0), self.outcomes.len() as f64);
        let (count, states) = (rates.len(), 1 << rates.len());
        // The two eigenvalues of a matrix of equal correlations.
        let eigenvalues = [1.0 - correlation, 1.0 + (outcomes - 1.0) * correlation];
        if !(correlation > -1.0 && eigenvalues.iter().all(|&x| x > LEAST_LEFT)) {
            return None;
        }
        let independent = |state| {
            let chance = |(j, p): (usize, &f64)| if self.is_yes(state, j) { *p } else { 1.0 - p };
            rates.iter().enumerate().map(chance).product()
        };
        let margin = |(i, j): (usize, usize)| {
            let answers = (0..states).map(|state| [i, j].map(|own| self.is_yes(state, own)));
            Margin::of_two([rates[i], rates[j]], correlation, answers)
        };
        let pairs = (0..count).flat_map(|i| (0..i).map(move |j| (i, j)));
        let margins: Vec<Margin> = pairs.map(margin).collect::<Option<_>>()?;
        let probabilities = fit((0..states).map(independent).collect(), &margins)?;
        let weight = correlation / (1.0 + (count as f64 - 1.0) * correlation);
        let explained = count as f64 * correlation * weight;
        let states = self.shifted(&rates, probabilities, correlation, explained)?;
        Some((states, explained))
    }

    fn other_group(&self, group: usize, first: &States) -> Option<States> {
        let rates = self.rates(group);
        if rates == self.rates(0) {
            return Some(first.clone());
        }
        let margin = |(j, &p): (usize, &f64)| Margin {
            classes: Vec::from_iter((0..first.shifts.len()).map(|s| u16::from(self.is_yes(s, j)))),
            goals: vec![1.0 - p, p],
        };
        let margins: Vec<Margin> = rates.iter().enumerate().map(margin).collect();
        let probabilities = fit(first.probabilities.clone(), &margins)?;
        let squares = first.shifts.iter().zip(&first.probabilities);
        let explained = squares.map(|(shift, p)| p * shift * shift).sum();
        self.shifted(&rates, probabilities, self.correlation, explained)
    }

    /// The shifts are the regression on the yes/no outcomes of a variable that correlates equally with
    /// each, scaled to have the variance `explained`.
    fn shifted(
        &self,
        rates: &[f64],
        probabilities: Vec<f64>,
        correlation: f64,
        explained: f64,
    ) -> Option<States> {
        let (states, count) = (probabilities.len(), rates.len());
        let mut shifts = vec![0.0; states];
        if explained > 0.0 {
            let scores = DMatrix::from_fn(states, count, |state, j| {
                let p = rates[j];
                (f64::from(self.is_yes(state, j)) - p) / (p * (1.0 - p)).sqrt()
            });
            let weighted =
                DMatrix::from_fn(states, count, |s, j| probabilities[s] * scores[(s, j)]);
            let ones = DVector::repeat(count, 1.0);
            let slopes = weighted.tr_mul(&scores).cholesky()?.solve(&ones);
            let scale = (explained / slopes.sum()).sqrt().copysign(correlation);
            shifts = (scores * slopes).iter().map(|x| scale * x).collect();
        }
        Some(States {
            probabilities,
            shifts,
        })
    }

    fn covariance(&self, explained: f64) -> Matrix {
        let sds: Vec<f64> = self.continuous().map(|(_, sd)| sd).collect();
        let entry = |i: usize, j: usize| {
            let correlation = if i == j { 1.0 } else { self.correlation };
            sds[i] * sds[j] * (correlation - explained)
        };
        let row = |i| (0..sds.len()).map(|j| entry(i, j)).collect();
        (0..sds.len()).map(row).collect()
    }
}
