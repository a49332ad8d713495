//! The ways in which a request ends without a result.

use std::fmt;

/// A result of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why there is no result. It displays as a sentence that names the cause and the way out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) warnings: Vec<String>,
}

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request is wrong, whatever the data holds.
    Usage,
    /// The data cannot be read or written, or does not suit the test.
    Data,
    /// The [`Watcher`](crate::Watcher) asked to stop.
    Interrupted,
}

impl Error {
    /// An error of some kind, for a front end's own refusals.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            warnings: Vec::new(),
        }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn data(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The warnings from reading the data, which may explain the error.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Refuses the request, with the reason.
pub(crate) fn usage<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::usage(message))
}

impl From<mixloc_table::Error> for Error {
    fn from(error: mixloc_table::Error) -> Self {
        match error.kind() {
            mixloc_table::ErrorKind::Usage => Self::usage(error.to_string()),
            _ => Self::data(error.to_string()),
        }
    }
}

impl From<mixloc_stats::Error> for Error {
    fn from(error: mixloc_stats::Error) -> Self {
        match error {
            mixloc_stats::Error::Argument(message) => Self::usage(message),
            _ => Self::data(error.to_string()),
        }
    }
}

/// Only `dist` calls the laws directly, and there every parameter is an option.
impl From<mixloc_dist::Error> for Error {
    fn from(error: mixloc_dist::Error) -> Self {
        match error {
            mixloc_dist::Error::NoConvergence(_) | mixloc_dist::Error::OutOfReach(_) => {
                Self::data(error.to_string())
            }
            _ => Self::usage(error.to_string()),
        }
    }
}

impl From<mixloc_linalg::Error> for Error {
    fn from(error: mixloc_linalg::Error) -> Self {
        Self::data(error.to_string())
    }
}

impl From<mixloc_power::Error> for Error {
    fn from(error: mixloc_power::Error) -> Self {
        match error {
            mixloc_power::Error::Argument(message) => Self::usage(message),
            _ => Self::data(error.to_string()),
        }
    }
}
