//! The level and power of the tests for gaps and unequal spread.

use crate::{Result, verify::figures::Figures};

pub(super) fn run() -> Result<Vec<Figures>> {
    Ok(Vec::new())
}
