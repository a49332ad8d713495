//! Every outcome's summaries and differences, from rows or from cells.

use mixloc_dist::Method;
use mixloc_linalg::Summary;

use super::{
    means::{self, Student},
    results::{Difference, Estimate, GroupSummary, Measure, OutcomeSummary},
    shares::{self, Tally},
};
use crate::{
    Cells, Result,
    designs::{
        layout::Layout,
        options::DesignOptions,
        projection::Space,
        study::{Column, Factor, Study},
    },
    error::check_level,
    p_value::holm,
};

/// The most differences: outcomes times pairs of groups.
const MOST_DIFFERENCES: usize = 5_000;

/// Each outcome by itself, not adjusted for the others.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcomes {
    /// The labels of the groups.
    pub groups: Vec<String>,
    /// The rows of each group, with or without gaps.
    pub sizes: Vec<u64>,
    /// Each level of each categorical outcome, and then each continuous one.
    pub summaries: Vec<OutcomeSummary>,
    /// For each of those but the first levels, each pair of groups that the data can compare.
    pub differences: Vec<Difference>,
    /// Whether the differences are left out because there would be more than 5,000.
    pub are_too_many: bool,
}

impl Outcomes {
    /// The outcomes of a study, each from its own observed rows.
    ///
    /// # Errors
    /// If the level is not between 0 and 1, or the model is too large.
    pub fn new(study: &Study, options: &DesignOptions) -> Result<Self> {
        let family = study.shares().count();
        let mut found = Self::empty(&study.group_names, family + study.continuous.len(), options)?;
        study
            .groups
            .iter()
            .for_each(|&group| found.sizes[group] += 1);
        for outcome in &study.categorical {
            let is_whole = outcome
                .shares
                .iter()
                .flat_map(|column| &column.values)
                .all(|x| x.fract() == 0.0 || x.is_nan());
            let rest = |row: usize| {
                1.0 - outcome
                    .shares
                    .iter()
                    .map(|column| column.values[row])
                    .sum::<f64>()
            };
            let first = Column {
                name: format!("{}={}", outcome.name, outcome.levels[0]),
                values: (0..study.len()).map(rest).collect(),
            };
            for (level, column) in [&first].into_iter().chain(&outcome.shares).enumerate() {
                if is_whole {
                    found.add_shares(
                        &column.name,
                        &tallies(study, column),
                        level,
                        study.strata_name.is_some(),
                        family,
                        options,
                    )?;
                } else {
                    found.add_means(study, column, Measure::MeanShare, level > 0, options)?;
                }
            }
        }
        for column in &study.continuous {
            found.add_means(study, column, Measure::Mean, true, options)?;
        }
        Ok(found.adjusted())
    }

    /// The outcomes of cells whose states are made by `factors`, with one variance for all groups.
    ///
    /// # Errors
    /// If the level is not between 0 and 1, or a factor lacks a state.
    pub fn of_cells(cells: &Cells, factors: &[Factor], options: &DesignOptions) -> Result<Self> {
        factors
            .iter()
            .try_for_each(|factor| factor.check(cells.states().len()))?;
        let pooled = cells.without_states()?;
        let family = factors.iter().map(|factor| factor.levels.len() - 1).sum();
        let mut found = Self::empty(pooled.groups(), family + cells.dim(), options)?;
        found.sizes = pooled.iter().map(|(_, _, group)| group.count()).collect();
        for factor in factors {
            let by_level = |group: usize| {
                let mut counts = vec![0; factor.levels.len()];
                cells
                    .of_group(group)
                    .for_each(|(state, cell)| counts[factor.of_states[state]] += cell.count());
                let rows: u64 = counts.iter().sum();
                (rows > 0).then_some((rows, counts))
            };
            let counts: Vec<(u64, Vec<u64>)> =
                (0..cells.groups().len()).filter_map(by_level).collect();
            for (level, label) in factor.levels.iter().enumerate() {
                let tallies = counts.iter().map(|(rows, counts)| {
                    vec![Tally {
                        stratum: 0,
                        rows: *rows,
                        hits: counts[level],
                    }]
                });
                found.add_shares(
                    &format!("{}={label}", factor.name),
                    &Vec::from_iter(tallies),
                    level,
                    false,
                    family,
                    options,
                )?;
            }
        }
        let mut student = Student::new(options.alpha);
        for (j, (name, is_two_valued)) in cells
            .variables()
            .iter()
            .zip(pooled.two_valued()?)
            .enumerate()
        {
            let groups = pooled.iter().map(|(_, _, group)| group.select(&[j]));
            let groups: Vec<Summary> = groups.collect::<mixloc_linalg::Result<_>>()?;
            found.summarise(name, Measure::Mean, groups.iter().map(means::summary));
            if !found.are_too_many {
                let estimates = student.of_summaries(&groups, method(is_two_valued))?;
                found.extend(name, Measure::Mean, pooled.groups(), estimates);
            }
        }
        Ok(found.adjusted())
    }

    fn empty(groups: &[String], outcomes: usize, options: &DesignOptions) -> Result<Self> {
        check_level(options.alpha)?;
        let pairs = groups.len() * groups.len().saturating_sub(1) / 2;
        Ok(Self {
            groups: groups.to_vec(),
            sizes: vec![0; groups.len()],
            summaries: Vec::new(),
            differences: Vec::new(),
            are_too_many: pairs * outcomes > MOST_DIFFERENCES,
        })
    }

    fn add_shares(
        &mut self,
        name: &str,
        tallies: &[Vec<Tally>],
        level: usize,
        is_stratified: bool,
        levels: usize,
        options: &DesignOptions,
    ) -> Result<()> {
        options.sum.progress.report(0.0);
        self.summarise(
            name,
            Measure::Share,
            tallies.iter().map(|own| shares::summary(own)),
        );
        if level > 0 && !self.are_too_many {
            let family = levels * tallies.len() * (tallies.len() - 1) / 2;
            let estimates = shares::differences(tallies, is_stratified, family, options)?;
            self.extend(name, Measure::Share, &self.groups.clone(), estimates);
        }
        Ok(())
    }

    fn add_means(
        &mut self,
        study: &Study,
        column: &Column,
        measure: Measure,
        is_compared: bool,
        options: &DesignOptions,
    ) -> Result<()> {
        let is_observed = |row: usize| !column.values[row].is_nan();
        let mut by_group = vec![Vec::new(); study.group_names.len()];
        let observed: Vec<usize> = (0..study.len()).filter(|&row| is_observed(row)).collect();
        observed
            .iter()
            .for_each(|&row| by_group[study.groups[row]].push(column.values[row]));
        let groups = by_group.iter().map(|values| Summary::from_rows(1, values));
        let groups: Vec<Summary> = groups.collect::<mixloc_linalg::Result<_>>()?;
        self.summarise(&column.name, measure, groups.iter().map(means::summary));
        if !is_compared || self.are_too_many || observed.is_empty() {
            return Ok(());
        }
        let subset = (observed.len() < study.len()).then(|| study.subset(is_observed));
        let own = subset.as_ref().unwrap_or(study);
        let column = Column {
            name: column.name.clone(),
            values: observed.iter().map(|&row| column.values[row]).collect(),
        };
        let layout = Layout::new(
            Space::new(&own.strata, &own.covariates),
            &own.groups,
            &options.sum.progress,
        )?;
        let method = method(measure == Measure::MeanShare || column.is_two_valued());
        let estimates = Student::new(options.alpha).of_layout(
            &layout,
            &own.groups,
            &column.values,
            method,
            options,
        )?;
        self.extend(&column.name, measure, &own.group_names, estimates);
        Ok(())
    }

    fn summarise(
        &mut self,
        name: &str,
        measure: Measure,
        groups: impl Iterator<Item = GroupSummary>,
    ) {
        self.summaries.push(OutcomeSummary {
            name: name.to_owned(),
            measure,
            groups: groups.collect(),
        });
    }

    fn extend(
        &mut self,
        name: &str,
        measure: Measure,
        groups: &[String],
        estimates: Vec<Estimate>,
    ) {
        self.differences
            .extend(estimates.into_iter().map(|own| Difference {
                name: name.to_owned(),
                measure,
                first: groups[own.pair.0].clone(),
                second: groups[own.pair.1].clone(),
                interval: own.interval,
                p_value: own.p_value,
                adjusted: own.p_value,
                risk_ratio: own.ratios[0],
                odds_ratio: own.ratios[1],
            }));
    }

    fn adjusted(mut self) -> Self {
        let adjusted = holm(&Vec::from_iter(
            self.differences.iter().map(|own| own.p_value),
        ));
        self.differences
            .iter_mut()
            .zip(adjusted)
            .for_each(|(own, adjusted)| own.adjusted = adjusted);
        self
    }
}

fn method(is_discrete: bool) -> Method {
    if is_discrete {
        Method::Approximate
    } else {
        Method::Exact
    }
}

/// Each group's observed rows in each of its strata.
fn tallies(study: &Study, column: &Column) -> Vec<Vec<Tally>> {
    let mut groups: Vec<Vec<Tally>> = vec![Vec::new(); study.group_names.len()];
    for (row, &value) in column
        .values
        .iter()
        .enumerate()
        .filter(|(_, value)| !value.is_nan())
    {
        groups[study.groups[row]].push(Tally {
            stratum: study.strata[row],
            rows: 1,
            hits: value as u64,
        });
    }
    for tallies in &mut groups {
        tallies.sort_unstable_by_key(|own| own.stratum);
        tallies.dedup_by(|next, last| {
            let is_same = next.stratum == last.stratum;
            if is_same {
                (last.rows, last.hits) = (last.rows + 1, last.hits + next.hits);
            }
            is_same
        });
    }
    groups
}
