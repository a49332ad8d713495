//! Replacing a column's values by their ranks among the rows kept.

use rayon::prelude::*;

use super::output::Batch;

/// Tied subjects share their mean rank, and a missing value stays missing.
pub(super) fn rank(batches: &mut [Batch], column: usize, width: usize) {
    let mut values: Vec<(f64, u32, u32)> = Vec::new();
    for (index, batch) in (0..).zip(&*batches) {
        let own = (0..).zip(batch.numbers[column..].iter().step_by(width));
        values.extend(
            own.filter(|(_, value)| !value.is_nan())
                .map(|(row, &value)| (value, index, row)),
        );
    }
    values.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut below = 0;
    for tie in values.chunk_by(|a, b| a.0 == b.0) {
        let count = |&(_, batch, row): &(f64, u32, u32)| {
            batches[batch as usize]
                .counts()
                .map_or(1, |counts| counts[row as usize])
        };
        let subjects: u64 = tie.iter().map(count).sum();
        for &(_, batch, row) in tie {
            batches[batch as usize].numbers[row as usize * width + column] =
                below as f64 + (subjects + 1) as f64 / 2.0;
        }
        below += subjects;
    }
}
