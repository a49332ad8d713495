//! The false-alarm rates of charts.

use crate::{Result, verify::figures::Figures};

pub(super) fn run() -> Result<Vec<Figures>> {
    Ok(Vec::new())
}
