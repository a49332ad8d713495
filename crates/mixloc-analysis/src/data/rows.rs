//! All the rows in memory, for the tests that need more than summaries.

use std::ops::Range;

use mixloc_table::Batch;

use super::{
    advice,
    coding::{Coding, Term, evaluate_rows},
    labels::{Labels, lone_groups},
    plan::Plan,
    subjects::{Place, Units},
};
use crate::{
    error::{Error, Result},
    notes::{Gaps, Notes},
    reading::Input,
};

/// The most values that counted rows may be expanded into, which take up 800 MB.
const MOST_EXPANDED: u64 = 100_000_000;

/// Rows as they were read.
#[derive(Default)]
pub(crate) struct KeptRows {
    count: usize,
    numbers: Vec<f64>,
    codes: Vec<u32>,
}

/// Variables side by side, row after row.
#[derive(Default)]
pub(crate) struct Matrix {
    pub(crate) names: Vec<String>,
    pub(crate) values: Vec<f64>,
    /// The name of each column of the file, with its columns here and, if it holds labels, its levels.
    pub(crate) origins: Vec<(String, Range<usize>, Vec<String>)>,
}

/// One row for each independent unit, or, for a subject seen in several groups, for each of them.
pub(crate) struct Rows {
    pub(crate) regressors: Matrix,
    /// These hold NaN for a gap, if the plan keeps gaps.
    pub(crate) responses: Matrix,
    pub(crate) covariates: Matrix,
    pub(crate) groups: Vec<usize>,
    pub(crate) group_names: Vec<String>,
    /// Each row's state or stratum, as the plan has them; all 0 with neither.
    pub(crate) states: Vec<usize>,
    /// The columns that make the states strata; none if they are not.
    pub(crate) strata: Vec<String>,
    /// Whether some subject is seen in several groups, so that the strata are the subjects.
    pub(crate) is_paired: bool,
    /// Whether some subject had several rows in one group, which were averaged.
    pub(crate) is_averaged: bool,
}

impl Rows {
    pub(crate) fn group_sizes(&self) -> Vec<u64> {
        let mut sizes = vec![0; self.group_names.len()];
        self.groups.iter().for_each(|&group| sizes[group] += 1);
        sizes
    }
}

impl Input<'_> {
    /// Reads all the rows.
    pub(crate) fn collect(self, plan: &Plan) -> Result<(Rows, Notes)> {
        let (mut kept, job) = (KeptRows::default(), self.job);
        let (coding, mut notes) = self.scan(plan, |_| (), |batch, ()| kept.push(batch))?;
        let before = notes.dropped;
        let (rows, gaps) = kept.assemble(plan, &coding, &mut notes);
        if notes.dropped > before {
            let columns: Vec<String> = notes
                .missing
                .iter()
                .map(|name| format!("'{name}'"))
                .collect();
            job.explain_on_error(format!(
                "{} rows were dropped in all for missing values, in {}",
                notes.dropped,
                columns.join(", ")
            ));
        }
        if rows.groups.is_empty() {
            return Err(Error::data("no rows are left"));
        }
        notes.warn(lone_groups(&rows.group_names, &rows.group_sizes()));
        advice::note_gaps(&mut notes, plan, gaps);
        job.warn_on_error(&notes.warnings);
        Ok((rows, notes))
    }
}

impl KeptRows {
    /// Adds a batch, with each counted row as often as it counts.
    pub(crate) fn push(&mut self, batch: &Batch) -> Result<()> {
        let Some(counts) = batch.counts() else {
            self.count += batch.rows();
            self.numbers.extend_from_slice(batch.numbers());
            self.codes.extend_from_slice(batch.codes());
            return Ok(());
        };
        let width = 8 + (batch.numbers().len() + batch.codes().len()) / batch.rows();
        let most = MOST_EXPANDED / width as u64;
        if counts
            .iter()
            .fold(self.count as u64, |sum, &count| sum.saturating_add(count))
            > most
        {
            return Err(Error::data(format!(
                "this test needs a row for each subject, and takes at most {most} of them with these columns; \
                 `compare` without strata, covariates or permutations takes any --counts"
            )));
        }
        for (row, &count) in counts.iter().enumerate() {
            self.count += count as usize;
            self.numbers
                .extend(batch.numbers_of(row).repeat(count as usize));
            self.codes
                .extend(batch.codes_of(row).repeat(count as usize));
        }
        Ok(())
    }

    /// The rows of a plan that has neither subjects nor gaps.
    pub(crate) fn into_rows(self, plan: &Plan, coding: &Coding) -> Rows {
        self.assemble(plan, coding, &mut Notes::default()).0
    }

    fn assemble(self, plan: &Plan, coding: &Coding, notes: &mut Notes) -> (Rows, Gaps) {
        let (mut units, [groups, _, subjects]) = self.units(plan, coding);
        if !plan.subjects.is_empty() {
            let (merged, warning) = units.by_subject(&subjects);
            notes.warn(warning);
            units = merged;
        }
        let (kept, gaps) = complete(&units, &groups.names, plan, coding, notes);
        let label = |get: fn(&Place) -> Option<usize>| {
            compact(
                kept.iter()
                    .map(|&unit| get(&units.places[unit]).unwrap_or(0)),
            )
        };
        let ((labels, present), (subjects, seen)) =
            (label(|place| place.group), label(|place| place.subject));
        let is_paired = !plan.subjects.is_empty() && seen.len() < kept.len();
        let matrix = |variables: Range<usize>| Matrix::new(&units, &kept, variables, plan, coding);
        let rows = Rows {
            regressors: matrix(0..plan.regressors),
            responses: matrix(plan.responses()),
            covariates: matrix(plan.responses().end..plan.len()),
            groups: labels,
            group_names: present
                .iter()
                .map(|&group| groups.names[group].clone())
                .collect(),
            states: if is_paired {
                subjects
            } else {
                label(|place| place.stratum).0
            },
            strata: plan.label_names(match plan.is_stratified {
                _ if is_paired => plan.subjects.clone(),
                true => plan.states.clone(),
                false => 0..0,
            }),
            is_paired,
            is_averaged: kept.iter().any(|&unit| units.rows[unit] > 1),
        };
        (rows, gaps)
    }

    /// A unit for each row, and the labels of the groups, the states and the subjects.
    fn units(self, plan: &Plan, coding: &Coding) -> (Units, [Labels; 3]) {
        let (_, codes) = plan.shape();
        let codes_of = || (0..self.count).map(|row| &self.codes[row * codes..][..codes]);
        let labels = [&plan.groups, &plan.states, &plan.subjects]
            .map(|columns| Labels::new(&coding.levels, columns.clone(), false, codes_of()));
        let values =
            evaluate_rows(&coding.terms, self.count, &self.numbers, &self.codes).into_owned();
        let place = |codes| Place {
            group: labels[0].get(codes),
            stratum: labels[1].get(codes),
            subject: labels[2].get(codes),
        };
        let units = Units {
            places: codes_of().map(place).collect(),
            values,
            rows: vec![1; self.count],
            width: coding.terms.len(),
        };
        (units, labels)
    }
}

/// The units that have what the plan needs, and what was missing. The others are noted as dropped.
fn complete(
    units: &Units,
    groups: &[String],
    plan: &Plan,
    coding: &Coding,
    notes: &mut Notes,
) -> (Vec<usize>, Gaps) {
    let mut sizes = vec![0; groups.len()];
    units
        .places
        .iter()
        .filter_map(|place| place.group)
        .for_each(|group| sizes[group] += 1);
    let mut gaps = advice::gaps_of_losses(groups, &sizes, &coding.losses);
    let spans: Vec<Range<usize>> = (0..plan.len())
        .map(|variable| coding.span(variable..variable + 1))
        .collect();
    let [by, strata] =
        [&plan.groups, &plan.states].map(|columns| plan.label_names(columns.clone()).join("/"));
    let mut kept = Vec::new();
    for (unit, place) in units.places.iter().enumerate() {
        let row = units.row(unit);
        let lacks = |variable: &usize| {
            row[spans[*variable].clone()]
                .first()
                .is_none_or(|value| value.is_nan())
        };
        let lacking: Vec<usize> = (0..plan.len()).filter(lacks).collect();
        let in_responses = lacking
            .iter()
            .filter(|variable| plan.responses().contains(variable))
            .count();
        let is_bearable = plan.keeps_gaps
            && in_responses == lacking.len()
            && in_responses < plan.responses().len();
        let is_kept =
            place.group.is_some() && place.stratum.is_some() && (lacking.is_empty() || is_bearable);
        let labels = [(place.group, &by), (place.stratum, &strata)].into_iter();
        let labels = labels
            .filter(|(label, _)| label.is_none())
            .map(|(_, name)| name);
        for name in lacking
            .iter()
            .map(|&variable| &plan.variables[variable].name)
            .chain(labels)
        {
            if let Some(group) = place.group {
                gaps.add(name, group, 1);
            }
            if !is_kept && !notes.missing.contains(name) {
                notes.missing.push(name.clone());
            }
        }
        if is_kept {
            kept.push(unit);
        } else {
            notes.dropped += units.rows[unit];
            place
                .group
                .into_iter()
                .for_each(|group| gaps.dropped[group] += 1);
        }
    }
    (kept, gaps)
}

/// Labels renumbered in order without those that do not occur, and the old number of each.
fn compact(labels: impl Iterator<Item = usize>) -> (Vec<usize>, Vec<usize>) {
    let mut labels: Vec<usize> = labels.collect();
    let mut numbers = vec![usize::MAX; labels.iter().max().map_or(0, |last| last + 1)];
    labels.iter().for_each(|&label| numbers[label] = 0);
    let present: Vec<usize> = (0..numbers.len())
        .filter(|&label| numbers[label] == 0)
        .collect();
    present
        .iter()
        .enumerate()
        .for_each(|(new, &old)| numbers[old] = new);
    labels.iter_mut().for_each(|label| *label = numbers[*label]);
    (labels, present)
}

impl Matrix {
    fn new(
        units: &Units,
        kept: &[usize],
        variables: Range<usize>,
        plan: &Plan,
        coding: &Coding,
    ) -> Self {
        let span = coding.span(variables.clone());
        let origin = |variable: usize| {
            let own = coding.span(variable..variable + 1);
            let levels = match coding.terms.get(own.start) {
                Some(&Term::Indicator(column, _)) => coding.levels[column].sorted().to_vec(),
                _ => Vec::new(),
            };
            (
                plan.variables[variable].name.clone(),
                own.start - span.start..own.end - span.start,
                levels,
            )
        };
        let mut values = Vec::with_capacity(kept.len() * span.len());
        kept.iter()
            .for_each(|&unit| values.extend_from_slice(&units.row(unit)[span.clone()]));
        Self {
            names: coding.names[span.clone()].to_vec(),
            values,
            origins: variables.map(origin).collect(),
        }
    }

    /// The columns for a permutation test, if they have no gaps.
    pub(crate) fn columns(&self) -> Result<mixloc_perm::Columns<'_>> {
        match self.names[..] {
            [] => Ok(mixloc_perm::Columns::none()),
            _ => Ok(mixloc_perm::Columns::new(&self.names, &self.values)?),
        }
    }
}
