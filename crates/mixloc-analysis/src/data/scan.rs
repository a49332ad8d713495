//! One pass over the columns of a plan.

use mixloc_table::{Batch, MISSING};

use super::{advice, coding::Coding, plan::Plan};
use crate::{error::Result, notes::Notes, reading::Input};

impl Input<'_> {
    /// Reads the rows, as [`mixloc_table::Table::scan`] does, and notes what was found.
    pub(crate) fn scan<T: Send>(
        self,
        plan: &Plan,
        map: impl Fn(&Batch) -> T + Sync,
        mut reduce: impl FnMut(&Batch, T) -> Result<()>,
    ) -> Result<(Coding, Notes)> {
        let mut labelled = vec![0; plan.suspects.len()];
        let (scan, mut notes) = self.read(plan.selection(), map, |batch, mapped| {
            for (count, column) in labelled.iter_mut().zip(plan.suspects.clone()) {
                let rows = 0..batch.rows();
                *count += rows
                    .filter(|&row| batch.codes_of(row)[column] != MISSING)
                    .count();
            }
            reduce(batch, mapped)
        })?;
        let mut suspects = scan.levels[plan.suspects.clone()].iter().zip(labelled);
        notes.warn(suspects.find_map(|(levels, rows)| advice::repeated_subjects(levels, rows)));
        let coding = Coding::new(plan, scan.levels, scan.losses);
        notes.roles.push(("scored 1", coding.scored.clone()));
        Ok((coding, notes))
    }
}
