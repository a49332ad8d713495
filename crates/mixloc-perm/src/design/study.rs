//! The groups or regressors of a study, with its strata and covariates.

use std::cmp::Ordering;

use mixloc_stats::{Result, Warning};

use super::{linear_model::Model, nuisance::Nuisance};
use crate::{
    arrangements::{listing, slots::Layout},
    data::{
        classes::Classes,
        columns::{Columns, OwnedColumns},
        whitened::Basis,
    },
    notes, refusal,
};

/// The groups or regressors of a study, and the strata within which rows may be exchanged.
///
/// A design does not depend on the responses, so a simulation can build it once.
///
/// ```
/// // Three pairs, each with one subject in either group.
/// let design = mixloc_perm::Design::groups(&[0, 1, 0, 1, 0, 1])?;
/// assert_eq!(design.arrangements(), Some(20));
/// assert_eq!(design.with_strata(&[0, 0, 1, 1, 2, 2])?.arrangements(), Some(8));
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Design {
    pub(crate) classes: Classes,
    pub(crate) layout: Layout,
    pub(crate) model: Model,
    /// A bound on the rounding error of the whitened regressors.
    pub(crate) blur: f64,
    pub(super) dropped: Vec<Warning>,
    pub(crate) nuisance: Nuisance,
    /// Whether even the pooled statistics take the strata and covariates out.
    pub(crate) adjusts: bool,
    /// Whether each stratum is one row of the caller's, and its null means.
    pub(crate) signs: bool,
}

impl Design {
    /// Groups, from a label for each row. Labels may be any numbers; the smallest is the first
    /// group, and differences are first minus second.
    ///
    /// # Errors
    /// If there are fewer than two groups, or over 2^32 - 1 rows.
    pub fn groups(labels: &[usize]) -> Result<Self> {
        check_size(labels.len())?;
        let classes = Classes::of_labels(labels);
        if classes.sizes.len() < 2 {
            return Err(refusal::too_few_groups(classes.sizes.len()));
        }
        Ok(Self {
            layout: Layout::new(&classes, |_| 0),
            model: Model::groups(&classes),
            classes,
            blur: 0.0,
            dropped: Vec::new(),
            nuisance: Nuisance::none(labels.len()),
            adjusts: false,
            signs: false,
        })
    }

    /// Regressors, beside an intercept. One that is constant, or a linear function of earlier
    /// ones, is left out with a warning in each result.
    ///
    /// # Errors
    /// If no regressor varies, or there are over 2,000 regressors or 2^32 - 1 rows.
    pub fn regressors(regressors: &Columns) -> Result<Self> {
        let n = regressors.rows()?;
        check_size(n)?;
        let basis = Basis::new(regressors)?;
        if basis.rank() == 0 {
            return Err(refusal::constant_regressors());
        }
        let classes = Classes::by(n, |a, b| {
            let kept = |i: usize| basis.kept.iter().map(move |&j| regressors.row(i)[j]);
            kept(a).partial_cmp(kept(b)).unwrap_or(Ordering::Equal)
        });
        let layout = Layout::new(&classes, |_| 0);
        Ok(Self {
            model: Model::regressors(&basis, 0, &classes, &layout),
            classes,
            layout,
            blur: basis.blur,
            dropped: basis.warnings,
            nuisance: Nuisance::none(n),
            adjusts: false,
            signs: false,
        })
    }

    /// Exchanges rows only with others of the same label, in place of any earlier strata. The
    /// pooled statistics stay the same; only their reference set changes.
    ///
    /// # Errors
    /// If there is not one label for each row, or no stratum has rows that could be exchanged.
    pub fn with_strata(mut self, labels: &[usize]) -> Result<Self> {
        self.check_rows("stratum labels", labels.len())?;
        self.layout = Layout::new(&self.classes, |row| labels[row as usize]);
        if self.layout.drawn() == 0 {
            return Err(refusal::frozen_strata());
        }
        self.model.follow(&self.layout);
        self.nuisance.strata = Classes::of_labels(labels);
        Ok(self)
    }

    /// Strata whose means are also taken out of every statistic, as for a randomised block design.
    /// With pairs, each t is then the paired t. The tests stay exact.
    ///
    /// # Errors
    /// As for [`with_strata`](Self::with_strata).
    pub fn with_blocks(mut self, labels: &[usize]) -> Result<Self> {
        self.adjusts = true;
        self.with_strata(labels)
    }

    /// Adjusts for covariates, in place of any earlier ones. Any strata then count as blocks.
    ///
    /// The pooled statistics follow Freedman and Lane (1983): they rearrange the residuals on the
    /// covariates, and fit the whole model again, so that their level is approximate. The
    /// studentised ones rearrange the labels of those residuals' rows. That is exact if the groups
    /// were assigned at random, and cautious if they differ in the covariates.
    ///
    /// # Errors
    /// If the numbers of rows differ.
    pub fn with_covariates(mut self, covariates: &Columns) -> Result<Self> {
        if covariates.dim() > 0 {
            self.check_rows("rows of covariates", covariates.rows()?)?;
            self.adjusts = true;
        }
        self.nuisance.covariates = OwnedColumns::new(&covariates.names, covariates.values.to_vec());
        Ok(self)
    }

    /// The number of distinct arrangements, if it fits in 64 bits. Exchanging two rows with the
    /// same group, or the same regressors, makes no new arrangement. Freedman and Lane's scheme
    /// has more, as it tells rows apart by their covariates too.
    pub fn arrangements(&self) -> Option<u64> {
        listing::count(&self.layout)
    }

    pub(crate) fn rows(&self) -> usize {
        self.classes.of_row.len()
    }

    pub(crate) fn check_rows(&self, what: &'static str, found: usize) -> Result<()> {
        if found == self.rows() {
            Ok(())
        } else {
            Err(refusal::row_count(what, found, self.rows()))
        }
    }

    /// The error degrees of freedom, which must be positive.
    pub(crate) fn df_error(&self) -> Result<usize> {
        let means = if self.adjusts {
            self.layout.strata.len()
        } else {
            1
        };
        let parameters = self.model.rank() + self.model.untested + means;
        match self.rows().saturating_sub(parameters) {
            0 => Err(refusal::saturated(self.rows())),
            df => Ok(df),
        }
    }

    /// Checks that there are groups to give their own covariances to.
    pub(crate) fn check_own_spreads(&self) -> Result<()> {
        if self.signs || !self.model.has_groups() {
            return Err(refusal::spreads_need_groups());
        }
        Ok(())
    }

    /// `centred` says that the statistic took out the strata's means, whatever the design asks.
    pub(crate) fn warnings(&self, centred: bool) -> Vec<Warning> {
        let uneven = (!self.layout.proportional && !centred).then(notes::uneven_strata);
        self.dropped.iter().cloned().chain(uneven).collect()
    }
}

fn check_size(rows: usize) -> Result<()> {
    u32::try_from(rows).map_err(|_| refusal::too_many_rows(rows))?;
    Ok(())
}
