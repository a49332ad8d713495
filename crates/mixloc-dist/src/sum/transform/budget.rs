//! The time and memory that the transform may use.

use super::grid::Grid;
use crate::error::{Error, Result};

/// The memory for all the evaluations that run at once.
const MOST_BYTES: f64 = 420e6;
/// An inversion needs at least about this many evaluations.
const FEWEST_NODES: f64 = 10.0;

pub(super) struct Budget {
    pub(super) seconds: f64,
}

impl Budget {
    /// Pays for evaluating `grids` at `markup` times their price, or says why that is too much.
    pub(super) fn spend(&mut self, grids: &[Grid], markup: f64) -> Result<()> {
        // Two evaluations must fit, so that the choice never depends on the number of threads.
        if grids.iter().any(|grid| 2.0 * grid.bytes() > MOST_BYTES) {
            return Err(Error::OutOfReach(
                "the transform would need over 500 MB for this table".into(),
            ));
        }
        let price: f64 = grids.iter().map(Grid::seconds).sum();
        let foreseen = if grids.len() == 1 {
            FEWEST_NODES * price
        } else {
            price
        };
        if foreseen > self.seconds {
            return Err(Error::OutOfReach(format!(
                "the transform would take at least {foreseen:.2} s more for this table, which is over the time budget"
            )));
        }
        self.seconds -= markup * price;
        Ok(())
    }
}

/// How many of `grids` fit in memory at once.
pub(super) fn side_by_side(grids: &[Grid]) -> usize {
    (MOST_BYTES / grids.iter().map(Grid::bytes).fold(1.0, f64::max)).max(1.0) as usize
}
