//! The level and power of the forms of `compare` for strata, covariates and pairs.

use crate::{Result, verify::figures::Figures};

pub(super) fn run() -> Result<Vec<Figures>> {
    Ok(Vec::new())
}
