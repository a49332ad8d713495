//! Larger and smaller designs in the same proportions.

use crate::{design::MOST_SUBJECTS, job::Job};

/// A ratio whose smallest term is at most this, such as 2 : 3, is kept exactly.
const SIMPLE: u64 = 5;

/// Group sizes for each step 1, 2, 3 and so on.
pub(crate) struct Scale {
    ratio: Vec<u64>,
    /// The step at which the sizes are the ratio itself.
    unit: u64,
}

impl Scale {
    /// Multiples of a simple ratio, and else as [`by_smallest`](Self::by_smallest).
    pub(crate) fn new(sizes: &[u64]) -> Self {
        let divisor = sizes.iter().fold(0, |a, &b| greatest_common_divisor(a, b));
        let reduced = Self::by_smallest(&sizes.iter().map(|n| n / divisor).collect::<Vec<_>>());
        let unit = if reduced.unit <= SIMPLE {
            1
        } else {
            reduced.unit
        };
        Self { unit, ..reduced }
    }

    /// The step is the size of the smallest group, and the others are rounded up.
    pub(crate) fn by_smallest(sizes: &[u64]) -> Self {
        let unit = sizes.iter().copied().min().unwrap_or(1);
        Self {
            ratio: sizes.to_vec(),
            unit,
        }
    }

    pub(crate) fn sizes(&self, step: u64) -> Vec<u64> {
        self.ratio
            .iter()
            .map(|n| (step * n).div_ceil(self.unit))
            .collect()
    }

    /// The step that has these sizes.
    pub(crate) fn step_of(&self, sizes: &[u64]) -> u64 {
        sizes[0] * self.unit / self.ratio[0]
    }

    /// The first step at which the job's test can be done.
    pub(crate) fn first(&self, job: Job) -> u64 {
        let (each, all) = job.least_sizes();
        let suffices =
            |sizes: Vec<u64>| sizes.iter().all(|&n| n >= each) && sizes.iter().sum::<u64>() >= all;
        (1..)
            .find(|&step| suffices(job.design.completers(&self.sizes(step))))
            .unwrap_or(1)
    }

    /// The last step within the limit on a group's size.
    pub(crate) fn last(&self) -> u64 {
        MOST_SUBJECTS * self.unit / self.ratio.iter().copied().max().unwrap_or(1)
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
