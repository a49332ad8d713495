//! `compare` with strata and pairs.

use super::program::Bench;
use crate::Result;

pub(super) fn section(bench: &Bench) -> Result<String> {
    bench.released()?;
    Ok(String::new())
}
