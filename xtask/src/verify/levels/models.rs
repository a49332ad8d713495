//! The level of the tests of the linear model.

use crate::{Result, verify::figures::Figures};

pub(super) fn run() -> Result<Vec<Figures>> {
    Ok(Vec::new())
}
