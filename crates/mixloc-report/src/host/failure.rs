//! Why a call has no result.

use std::{any::Any, fmt};

use mixloc_analysis::{Error, ErrorKind};

use crate::printable;

/// Why a call has no result, in words that are safe to print.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Whose fault it is: `usage`, `data`, `interrupted`, or `internal` for a panic.
    pub kind: &'static str,
    /// The cause and the way out.
    pub message: String,
    /// The warnings from reading the data, which may explain it.
    pub warnings: Vec<String>,
}

impl Failure {
    pub(super) fn of_panic(payload: &(dyn Any + Send)) -> Self {
        let cause = payload.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(payload.downcast_ref::<&str>().copied());
        Self {
            kind: "internal",
            message: format!(
                "this is a bug in mixloc, which is worth a report: {}",
                printable(cause.unwrap_or("a panic"))
            ),
            warnings: Vec::new(),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            kind: match error.kind() {
                ErrorKind::Usage => "usage",
                ErrorKind::Interrupted => "interrupted",
                _ => "data",
            },
            message: printable(&error.to_string()),
            warnings: all_printable(error.warnings()),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

pub(super) fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

pub(super) fn all_printable(texts: &[String]) -> Vec<String> {
    texts.iter().map(|text| printable(text)).collect()
}
