//! Rows as a study of `mixloc-stats`.

use mixloc_stats::designs::Study;

use super::rows::{Matrix, Rows};
use crate::{error::Result, notes::Adjusted};

impl Rows {
    /// The groups, strata and covariates, with no outcomes.
    pub(crate) fn layout(&self) -> Result<Study> {
        let mut study = Study::new(&self.group_names, &self.groups)?;
        if !self.strata.is_empty() {
            study = study.with_strata(&self.strata.join("/"), &self.states)?;
        }
        for (j, name) in self.covariates.names.iter().enumerate() {
            study = study.with_covariate(name, self.covariates.column(j))?;
        }
        Ok(study)
    }

    /// The study in which each response that holds labels is categorical, or, with `as_numbers`, in
    /// which its indicators are continuous outcomes.
    pub(crate) fn study(&self, as_numbers: bool) -> Result<Study> {
        let mut study = self.layout()?;
        let responses = &self.responses;
        for (name, span, levels) in &responses.origins {
            if as_numbers || levels.is_empty() {
                for j in span.clone() {
                    study = study.with_continuous(&responses.names[j], responses.column(j))?;
                }
            } else {
                let shares = span
                    .clone()
                    .take(levels.len() - 1)
                    .map(|j| responses.column(j));
                study = study.with_shares(name, levels, shares.collect())?;
            }
        }
        Ok(study)
    }

    pub(crate) fn adjusted(&self) -> Adjusted {
        let last = self.states.iter().max().filter(|_| !self.strata.is_empty());
        Adjusted {
            strata: self.strata.clone(),
            strata_count: last.map_or(0, |last| last + 1),
            covariates: self
                .covariates
                .origins
                .iter()
                .map(|(name, ..)| name.clone())
                .collect(),
            is_paired: self.is_paired,
            is_averaged: self.is_averaged,
        }
    }
}

impl Matrix {
    fn column(&self, j: usize) -> Vec<f64> {
        self.values
            .iter()
            .skip(j)
            .step_by(self.names.len())
            .copied()
            .collect()
    }
}
