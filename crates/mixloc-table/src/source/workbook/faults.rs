//! Why a workbook is refused.

use std::fmt::Display;

use crate::error::{Error, ErrorKind};
use crate::limits;

pub(super) fn damaged(cause: impl Display) -> Error {
    let message = format!(
        "the workbook is damaged, cut short or protected by a password ({cause}); save it again, \
         or as CSV"
    );
    Error::new(ErrorKind::Format, message)
}

pub(super) fn too_large(limit: impl Display) -> Error {
    let message = format!(
        "the workbook is past the limit of {limit}; save the sheet as CSV, which has no limit"
    );
    Error::new(ErrorKind::Limit, message)
}

pub(super) fn too_many_cells() -> Error {
    too_large(format!("{} million cells", limits::SHEET_CELLS / 1_000_000))
}
