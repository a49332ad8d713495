//! Each variable's t or F with a pooled variance, compared as a correlation.
//!
//! Rearranging leaves a column's total sum of squares alone, so t and F rise with its correlation
//! with the design. Comparing correlations needs no division, and gives zero error variance its
//! place as the most extreme value, 1.

use super::step_down::{Member, Strengths};
use crate::{
    counting::BATCH,
    design::Design,
    kernels::row_sums::Tiles,
    options::{Alternative, Options},
    statistics::correlations::{Correlations, Scratch},
};

/// Turns correlations into t, or into F if the design has several degrees of freedom.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    df_hypothesis: usize,
    df_error: usize,
}

impl Scale {
    pub(crate) fn new(df_hypothesis: usize, df_error: usize) -> Self {
        Self {
            df_hypothesis,
            df_error,
        }
    }

    pub(crate) fn is_f(self) -> bool {
        self.df_hypothesis > 1
    }

    /// `residual` is one minus the squared correlation.
    #[inline(always)]
    pub(crate) fn statistic(self, correlation: f64, residual: f64) -> f64 {
        let ratio = self.df_error as f64 / self.df_hypothesis as f64 / residual;
        if self.is_f() {
            correlation * correlation * ratio
        } else {
            correlation * ratio.sqrt()
        }
    }
}

pub(crate) struct Pooled<'a> {
    fit: Correlations<'a>,
    scale: Scale,
}

impl<'a> Pooled<'a> {
    /// `columns` holds the standardised variables one after another.
    pub(crate) fn new(
        columns: &[f64],
        members: &[Member],
        design: &'a Design,
        scale: Scale,
        options: &Options,
    ) -> Self {
        let (n, side) = (design.rows(), options.alternative);
        let tiles = Tiles::new(n, members.len(), |i, j| {
            columns[members[j].variable * n + i]
        });
        let mut fit = Correlations::new(design, tiles);
        fit.bootstrap = options.bootstrap;
        if side != Alternative::TwoSided {
            fit.signed_gain = design.model.signed_gain().map(|gain| side.strength(gain));
        }
        Self { fit, scale }
    }
}

impl Strengths for Pooled<'_> {
    type Scratch = Scratch;

    fn work(&self) -> f64 {
        self.fit.work()
    }

    #[inline(always)]
    fn of_tile<'s>(
        &self,
        index: usize,
        batch: &[u32],
        len: usize,
        scratch: &'s mut Scratch,
    ) -> &'s mut [[f64; BATCH]] {
        let columns = self.fit.explain(index, batch, len, scratch);
        if self.fit.signed_gain.is_none() {
            for column in columns.iter_mut() {
                column[..len].iter_mut().for_each(|x| *x = x.sqrt());
            }
        }
        columns
    }

    #[inline(always)]
    fn statistic(&self, r: f64, blur: f64) -> f64 {
        // `r` is rounded up, so an exact fit gives at least 1, or a little more than -1.
        let inexact = -1.0 + 2.0 * blur < r && r < 1.0;
        let residual = if inexact { 1.0 - r * r } else { 0.0 };
        self.scale.statistic(r, residual)
    }
}
