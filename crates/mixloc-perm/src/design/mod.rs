//! What the rows are rearranged against: groups or regressors, and strata.

mod linear_model;

use std::cmp::Ordering;

use mixloc_stats::{Result, Warning};

use self::linear_model::Model;
use crate::{
    arrangements::{listing, slots::Layout},
    data::{classes::Classes, columns::Columns, whitened::Basis},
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
    dropped: Vec<Warning>,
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
            model: Model::regressors(&basis, &classes, &layout),
            classes,
            layout,
            blur: basis.blur,
            dropped: basis.warnings,
        })
    }

    /// Exchanges rows only with others of the same label, in place of any earlier strata. The
    /// statistics stay the same; only their reference set changes.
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
        Ok(self)
    }

    /// The number of distinct arrangements, if it fits in 64 bits. Exchanging two rows with the
    /// same group, or the same regressors, makes no new arrangement.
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
        let parameters = self.model.rank() + 1;
        match self.rows().saturating_sub(parameters) {
            0 => Err(refusal::saturated(self.rows())),
            df => Ok(df),
        }
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let uneven = (!self.layout.proportional).then(notes::uneven_strata);
        self.dropped.iter().cloned().chain(uneven).collect()
    }
}

fn check_size(rows: usize) -> Result<()> {
    u32::try_from(rows).map_err(|_| refusal::too_many_rows(rows))?;
    Ok(())
}
