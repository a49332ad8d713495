//! The time and memory that the transform may use.

use super::plan::{MOST_BYTES_EACH, Plan};
use crate::{
    account::Account,
    error::{Error, Result},
};

/// An inversion needs at least about this many evaluations.
const FEWEST_NODES: f64 = 10.0;

pub(super) struct Budget {
    /// What the evaluations may still take.
    pub(super) seconds: f64,
    /// Pays for those and for the work between them.
    pub(super) account: Account,
}

impl Budget {
    /// The seconds that may go into planning each of `count` evaluations.
    pub(super) fn patience(&self, count: usize) -> f64 {
        self.left() / FEWEST_NODES.max(count as f64)
    }

    /// Pays for carrying out `plans` at `markup` times their price, or says why that is too much.
    pub(super) fn spend(&mut self, plans: &[Plan], markup: f64) -> Result<()> {
        self.account
            .pay(markup * plans.iter().map(|plan| plan.spent).sum::<f64>());
        if plans.iter().any(|plan| plan.bytes > MOST_BYTES_EACH) {
            return Err(Error::OutOfReach(
                "the transform would need over 500 MB for this table".into(),
            ));
        }
        let price: f64 = plans.iter().map(|plan| plan.seconds).sum();
        let foreseen = if plans.len() == 1 {
            FEWEST_NODES * price
        } else {
            price
        };
        if foreseen > self.left() {
            return Err(Error::OutOfReach(format!(
                "the transform would take at least {foreseen:.2} s more for this table, which is over the time budget"
            )));
        }
        self.seconds -= markup * price;
        self.account.pay(markup * price);
        Ok(())
    }

    fn left(&self) -> f64 {
        self.seconds.min(self.account.left())
    }
}

/// How many of `plans` fit in memory at once.
pub(super) fn side_by_side(plans: &[Plan]) -> usize {
    let largest = plans.iter().map(|plan| plan.bytes).fold(1.0, f64::max);
    (2.0 * MOST_BYTES_EACH / largest).max(1.0) as usize
}
