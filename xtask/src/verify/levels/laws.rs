//! The laws against each other.

use crate::{Result, verify::figures::Figures};

pub(super) fn run() -> Result<Vec<Figures>> {
    Ok(Vec::new())
}
