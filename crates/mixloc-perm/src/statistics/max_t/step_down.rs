//! The counts behind the single-step and step-down p-values of max t.
//!
//! Rearranging leaves a column's total sum of squares alone, so t and F rise with its correlation
//! with the design. Comparing correlations needs no division, and gives zero error variance its
//! place as the most extreme value, 1.

use crate::{
    counting::{BATCH, Statistic, reaching},
    design::Design,
    kernels::row_sums::{Tiles, WIDEST},
    options::{Alternative, Options},
    statistics::{
        correlations::{Correlations, Scratch},
        max_t::variable::Variable,
    },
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

/// The variables that vary, from the weakest to the strongest.
pub(crate) struct StepDown<'a> {
    fit: Correlations<'a>,
    pub(crate) scale: Scale,
    members: Vec<Member>,
}

struct Member {
    variable: usize,
    /// The least that the observed correlation can be, given rounding.
    threshold: f64,
    blur: f64,
}

/// The arrangements that are at least as extreme as one variable.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    pub(crate) single_step: u64,
    pub(crate) step_down: u64,
    pub(crate) unadjusted: u64,
}

impl<'a> StepDown<'a> {
    /// `columns` holds the standardised variables one after another.
    pub(crate) fn new(
        columns: &[f64],
        variables: &[Option<Variable>],
        design: &'a Design,
        scale: Scale,
        options: &Options,
    ) -> Self {
        let side = options.alternative;
        let member = |(variable, fitted): (usize, &Option<Variable>)| {
            fitted.as_ref().map(|v| Member {
                variable,
                threshold: side.strength(v.correlation) - v.blur,
                blur: v.blur,
            })
        };
        let mut members: Vec<_> = variables.iter().enumerate().filter_map(member).collect();
        members.sort_by(|a, b| a.threshold.total_cmp(&b.threshold));
        let n = design.rows();
        let tiles = Tiles::new(n, members.len(), |i, j| {
            columns[members[j].variable * n + i]
        });
        let mut fit = Correlations::new(design, tiles);
        fit.bootstrap = options.bootstrap;
        if side != Alternative::TwoSided {
            fit.signed_gain = design.model.signed_gain().map(|gain| side.strength(gain));
        }
        Self {
            fit,
            scale,
            members,
        }
    }

    /// The counts of all variables, in their own order, after `total` arrangements.
    pub(crate) fn counts(&self, counters: &[u64], variables: usize, total: u64) -> Vec<Counts> {
        let constant = Counts {
            single_step: total,
            step_down: total,
            unadjusted: total,
        };
        let mut all = vec![constant; variables];
        let (mut single_step, mut step_down) = (0, 0);
        let counters = counters[1..].as_chunks().0;
        for (member, &[last, so_far, unadjusted]) in self.members.iter().zip(counters).rev() {
            single_step += last;
            // A weaker variable never gets the smaller p-value.
            step_down = so_far.max(step_down);
            all[member.variable] = Counts {
                single_step,
                step_down,
                unadjusted,
            };
        }
        all
    }
}

impl Statistic for StepDown<'_> {
    type Scratch = Scratch;

    fn columns(&self) -> usize {
        self.members.len()
    }

    /// The overall count, then three for each member: the arrangements whose maximum reaches it
    /// and no stronger one; those where it or a weaker one reaches it; those where it does itself.
    fn counters(&self) -> usize {
        1 + 3 * self.members.len()
    }

    #[inline(always)]
    fn score(&self, batch: &[u32], scratch: &mut Scratch, values: &mut [f64], counts: &mut [u64]) {
        let (overall, counts) = counts.split_at_mut(1);
        let counts = counts.as_chunks_mut::<3>().0;
        let Some(strongest) = self.members.last() else {
            overall[0] += values.len() as u64;
            return values.fill(0.0);
        };
        let len = values.len();
        let largest = &mut [-1.0; BATCH][..len];
        let tiles = self.members.chunks(WIDEST).zip(counts.chunks_mut(WIDEST));
        for (tile, (members, counts)) in tiles.enumerate() {
            let columns = self.fit.explain(tile, batch, len, scratch);
            for ((column, member), [_, so_far, own]) in columns.iter_mut().zip(members).zip(counts)
            {
                let column = &mut column[..len];
                if self.fit.signed_gain.is_none() {
                    column.iter_mut().for_each(|x| *x = x.sqrt());
                }
                for (top, x) in largest.iter_mut().zip(column.iter_mut()) {
                    *x += member.blur;
                    *top = if *x > *top { *x } else { *top };
                }
                *own += reaching(column, member.threshold);
                *so_far += reaching(largest, member.threshold);
            }
        }
        overall[0] += reaching(largest, strongest.threshold);
        for (value, &r) in values.iter_mut().zip(largest.iter()) {
            let reached = self.members.partition_point(|member| member.threshold <= r);
            if let Some(last) = reached.checked_sub(1) {
                counts[last][0] += 1;
            }
            // `r` is rounded up, so an exact fit gives at least 1, or a little more than -1.
            let inexact = -1.0 + 2.0 * strongest.blur < r && r < 1.0;
            let residual = if inexact { 1.0 - r * r } else { 0.0 };
            *value = self.scale.statistic(r, residual);
        }
    }
}
