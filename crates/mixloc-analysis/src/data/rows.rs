//! All the rows in memory, for the tests that rearrange them.

use std::ops::Range;

use mixloc_table::Batch;

use super::{
    coding::{Coding, evaluate},
    labels::{Labels, lone_groups},
    plan::Plan,
};
use crate::{error::Result, notes::Notes, reading::Input};

/// Rows as they were read.
#[derive(Default)]
pub(crate) struct KeptRows {
    count: usize,
    numbers: Vec<f64>,
    codes: Vec<u32>,
}

/// Variables side by side, row after row.
pub(crate) struct Matrix {
    names: Vec<String>,
    values: Vec<f64>,
}

/// Rows with their variables split in two, and the index of each row's group and state.
pub(crate) struct Rows {
    pub(crate) regressors: Matrix,
    pub(crate) responses: Matrix,
    pub(crate) groups: Vec<usize>,
    pub(crate) group_names: Vec<String>,
    pub(crate) states: Vec<usize>,
}

impl Input<'_> {
    /// Reads all the rows. The first `regressors` variables of the plan are set apart.
    pub(crate) fn collect(self, plan: &Plan, regressors: usize) -> Result<(Rows, Notes)> {
        let mut kept = KeptRows::default();
        let (coding, mut notes) = self.scan(
            plan,
            |_| (),
            |batch, ()| {
                kept.push(batch);
                Ok(())
            },
        )?;
        let rows = kept.into_rows(plan, &coding, regressors);
        let mut sizes = vec![0; rows.group_names.len()];
        rows.groups.iter().for_each(|&group| sizes[group] += 1);
        notes
            .warnings
            .extend(lone_groups(&rows.group_names, &sizes));
        Ok((rows, notes))
    }
}

impl KeptRows {
    pub(crate) fn push(&mut self, batch: &Batch) {
        self.count += batch.rows();
        self.numbers.extend_from_slice(batch.numbers());
        self.codes.extend_from_slice(batch.codes());
    }

    pub(crate) fn into_rows(self, plan: &Plan, coding: &Coding, regressors: usize) -> Rows {
        let (numbers, codes) = plan.shape();
        let codes_of = || (0..self.count).map(|row| &self.codes[row * codes..][..codes]);
        let matrix = |span: Range<usize>| {
            let mut values = Vec::with_capacity(self.count * span.len());
            for (row, codes) in codes_of().enumerate() {
                evaluate(
                    &coding.terms[span.clone()],
                    &self.numbers[row * numbers..][..numbers],
                    codes,
                    &mut values,
                );
            }
            Matrix {
                names: coding.names[span].to_vec(),
                values,
            }
        };
        let [groups, states] = [&plan.groups, &plan.states]
            .map(|columns| Labels::new(&coding.levels, columns.clone(), false, codes_of()));
        Rows {
            regressors: matrix(coding.span(0..regressors)),
            responses: matrix(coding.span(regressors..plan.len())),
            groups: codes_of().map(|codes| groups.index(codes)).collect(),
            states: codes_of().map(|codes| states.index(codes)).collect(),
            group_names: groups.names,
        }
    }
}

impl Matrix {
    pub(crate) fn columns(&self) -> Result<mixloc_perm::Columns<'_>> {
        match self.names[..] {
            [] => Ok(mixloc_perm::Columns::none()),
            _ => Ok(mixloc_perm::Columns::new(&self.names, &self.values)?),
        }
    }
}
