//! What every request can do.

use std::path::{Path, PathBuf};

use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use crate::{error::Result, keywords, notes::Analysis, session::Session, spelling::Spelling};

/// The options of one command.
pub trait Request: Default + Serialize + DeserializeOwned {
    /// What it works on: a [`Source`](crate::Source) of rows, or nothing.
    type Input;
    /// What it finds.
    type Output;

    /// Does the work.
    ///
    /// # Errors
    /// If the options do not fit together, the data does not suit them, or the session's watcher
    /// interrupts.
    fn run(&self, input: Self::Input, session: &Session) -> Result<Analysis<Self::Output>>;

    /// The files that its options name for reading, which no output may replace.
    fn reads(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The file that it writes, if any, and the option that names it.
    fn writes(&self) -> Option<(&'static str, &Path)> {
        None
    }

    /// Fills in a request from keywords, which are the long options with `_` for `-`.
    ///
    /// One value may stand for a list of one, and the reverse; `null` stands for the default.
    ///
    /// # Errors
    /// If a keyword is unknown or has a wrong value, which the message names in `spelling`.
    fn from_options(options: Map<String, Value>, spelling: Spelling) -> Result<Self> {
        keywords::fill(options).map_err(|mut error| {
            error.message = spelling.apply(&error.message);
            error
        })
    }
}
