//! One pass over the columns of a plan.

use mixloc_table::Batch;

use super::{coding::Coding, plan::Plan};
use crate::{error::Result, notes::Notes, reading::Input};

impl Input<'_> {
    /// Reads the rows, as [`mixloc_table::Table::scan`] does, and notes what was found.
    pub(crate) fn scan<T: Send>(
        self,
        plan: &Plan,
        map: impl Fn(&Batch) -> T + Sync,
        reduce: impl FnMut(&Batch, T) -> Result<()>,
    ) -> Result<(Coding, Notes)> {
        let (scan, mut notes) = self.read(plan.selection(), map, reduce)?;
        let coding = Coding::new(plan, scan.levels);
        notes.roles.push(("scored 1", coding.scored.clone()));
        Ok((coding, notes))
    }
}
