//! Freedman and Lane's (1983) scheme, as a design.
//!
//! The scheme rearranges the responses' residuals on the strata and covariates, and fits the whole
//! model again. Strata need no refit, as rows stay within them. So an arrangement needs only the
//! residuals' sums against an orthonormal basis of the covariates and of what they leave of the
//! groups or regressors: it is a design of regressors, of which the first few are not tested.

use std::{borrow::Cow, cmp::Ordering};

use mixloc_stats::Result;

use super::{linear_model::Model, study::Design};
use crate::{
    arrangements::slots::Layout,
    data::{classes::Classes, columns::Columns},
    notes, refusal,
};

impl Design {
    /// The design that tests the groups or regressors given the covariates and blocks, if any.
    pub(crate) fn adjusted(&self) -> Result<Cow<'_, Self>> {
        if !self.adjusts {
            return Ok(Cow::Borrowed(self));
        }
        let (strata, covariates) = (&self.nuisance.strata, self.nuisance.covariates.borrow());
        let values = self.model.columns(&self.classes)?;
        let tested = Columns {
            names: vec![""; self.model.rank()],
            values: &values,
        };
        let basis = self.nuisance.joined(&tested)?;
        let untested = basis.kept.partition_point(|&j| j < covariates.dim());
        let rank = basis.rank() - untested;
        if rank == 0 {
            return Err(refusal::confounded());
        }
        let classes = Classes::by(self.rows(), |a, b| {
            let labels = |i: usize| (strata.of_row[i], self.classes.of_row[i]);
            let kept = &basis.kept[..untested];
            let row = |i: usize| kept.iter().map(move |&j| (i, j));
            let value = |(i, j): (usize, usize)| covariates.row(i)[j];
            let values = || row(a).map(value).partial_cmp(row(b).map(value));
            let order = labels(a).cmp(&labels(b));
            order.then_with(|| values().unwrap_or(Ordering::Equal))
        });
        let mut layout = Layout::new(&classes, |row| strata.of_row[row as usize] as usize);
        // Differences between strata are no longer in the statistic.
        layout.proportional = true;
        let mut dropped = self.dropped.clone();
        dropped.extend((rank < tested.dim()).then(|| notes::partly_confounded(rank, tested.dim())));
        dropped.extend((untested > 0).then(notes::freedman_lane));
        Ok(Cow::Owned(Self {
            model: Model::regressors(&basis, untested, &classes, &layout),
            classes,
            layout,
            blur: self.blur + basis.blur,
            dropped,
            nuisance: self.nuisance.clone(),
            adjusts: true,
            signs: self.signs,
        }))
    }
}
