//! The linear model.

use super::program::Bench;
use crate::Result;

pub(super) fn section(_: &Bench) -> Result<String> {
    Ok(String::new())
}
