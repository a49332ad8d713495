//! The ways in which a command ends without a result.

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// The command is wrong, whatever the files hold.
    Usage(String),
    /// The files cannot be read or written, or do not suit the test.
    Data(String),
    /// The reader of standard output has gone, which is no fault.
    ClosedPipe,
}

/// Refuses the command line, with the reason.
pub(crate) fn usage<T>(message: impl Into<String>) -> Result<T> {
    Err(Failure::Usage(message.into()))
}

impl From<mixloc_table::Error> for Failure {
    fn from(error: mixloc_table::Error) -> Self {
        match error.kind() {
            mixloc_table::ErrorKind::Usage => Self::Usage(error.to_string()),
            _ => Self::Data(error.to_string()),
        }
    }
}

impl From<mixloc_stats::Error> for Failure {
    fn from(error: mixloc_stats::Error) -> Self {
        match error {
            mixloc_stats::Error::Argument(message) => Self::Usage(message),
            _ => Self::Data(error.to_string()),
        }
    }
}

/// Only `dist` calls the laws directly, and there every parameter is a flag.
impl From<mixloc_dist::Error> for Failure {
    fn from(error: mixloc_dist::Error) -> Self {
        match error {
            mixloc_dist::Error::NoConvergence(_) | mixloc_dist::Error::OutOfReach(_) => {
                Self::Data(error.to_string())
            }
            _ => Self::Usage(error.to_string()),
        }
    }
}

impl From<mixloc_linalg::Error> for Failure {
    fn from(error: mixloc_linalg::Error) -> Self {
        Self::Data(error.to_string())
    }
}

impl From<mixloc_power::Error> for Failure {
    fn from(error: mixloc_power::Error) -> Self {
        match error {
            mixloc_power::Error::Argument(message) => Self::Usage(message),
            _ => Self::Data(error.to_string()),
        }
    }
}
