//! The counts behind the single-step and step-down p-values of max t.

use crate::{
    counting::{BATCH, Statistic, reaching},
    kernels::row_sums::WIDEST,
    options::Alternative,
};

/// How strongly each member speaks for the alternative, on a scale that all share.
pub(crate) trait Strengths: Sync {
    /// Working memory, kept from one batch to the next.
    type Scratch: Default + Send;

    /// The operations that one arrangement takes.
    fn work(&self) -> f64;

    /// The strength of each member of a tile, in each of the `len` arrangements of a batch.
    fn of_tile<'s>(
        &self,
        index: usize,
        batch: &[u32],
        len: usize,
        scratch: &'s mut Self::Scratch,
    ) -> &'s mut [[f64; BATCH]];

    /// The statistic for a strength that was rounded up by `blur`.
    fn statistic(&self, strength: f64, blur: f64) -> f64;
}

/// The counting of Westfall and Young's (1993) step-down.
pub(crate) struct StepDown<S> {
    strengths: S,
    members: Vec<Member>,
}

pub(crate) struct Member {
    pub(crate) variable: usize,
    /// The least that the observed strength can be, given rounding.
    threshold: f64,
    blur: f64,
}

/// The variables that vary, from the weakest to the strongest. Each is given as its signed value on
/// the scale of the strengths, and a bound on the rounding error of that.
pub(crate) fn members(observed: &[Option<(f64, f64)>], side: Alternative) -> Vec<Member> {
    let member = |(variable, observed): (usize, &Option<(f64, f64)>)| {
        observed.map(|(value, blur)| Member {
            variable,
            threshold: side.strength(value) - blur,
            blur,
        })
    };
    let mut members: Vec<_> = observed.iter().enumerate().filter_map(member).collect();
    members.sort_by(|a, b| a.threshold.total_cmp(&b.threshold));
    members
}

/// The arrangements that are at least as extreme as one variable.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    pub(crate) single_step: u64,
    pub(crate) step_down: u64,
    pub(crate) unadjusted: u64,
}

impl<S> StepDown<S> {
    pub(crate) fn new(strengths: S, members: Vec<Member>) -> Self {
        Self { strengths, members }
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

impl<S: Strengths> Statistic for StepDown<S> {
    type Scratch = S::Scratch;

    fn work(&self) -> f64 {
        self.strengths.work() + 20.0 * self.members.len() as f64
    }

    /// The overall count, then three for each member: the arrangements whose maximum reaches it
    /// and no stronger one; those where it or a weaker one reaches it; those where it does itself.
    fn counters(&self) -> usize {
        1 + 3 * self.members.len()
    }

    #[inline(always)]
    fn score(
        &self,
        batch: &[u32],
        scratch: &mut S::Scratch,
        values: &mut [f64],
        counts: &mut [u64],
    ) {
        let (overall, counts) = counts.split_at_mut(1);
        let counts = counts.as_chunks_mut::<3>().0;
        let Some(strongest) = self.members.last() else {
            overall[0] += values.len() as u64;
            return values.fill(0.0);
        };
        let len = values.len();
        let largest = &mut [f64::NEG_INFINITY; BATCH][..len];
        let tiles = self.members.chunks(WIDEST).zip(counts.chunks_mut(WIDEST));
        for (tile, (members, counts)) in tiles.enumerate() {
            let columns = self.strengths.of_tile(tile, batch, len, scratch);
            for ((column, member), [_, so_far, own]) in columns.iter_mut().zip(members).zip(counts)
            {
                let column = &mut column[..len];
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
            *value = self.strengths.statistic(r, strongest.blur);
        }
    }
}
