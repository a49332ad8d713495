//! Where rows come from.

use std::path::{Path, PathBuf};

use mixloc_table::{Options, Table};
use serde::{Deserialize, Serialize};

use crate::error::Result;

/// The rows that a request works on. With serde it is a path, or a list of them.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(from = "Vec<PathBuf>", into = "Vec<PathBuf>")]
pub struct Source {
    files: Vec<PathBuf>,
}

impl Source {
    /// A file in any format that `mixloc-table` reads; `-` is standard input.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        vec![path.into()].into()
    }

    /// The files, if it has any.
    pub fn paths(&self) -> &[PathBuf] {
        &self.files
    }

    pub(crate) fn open(&self, options: &Options) -> Result<Table> {
        Ok(Table::open(&self.files, options)?)
    }

    /// Whether opening it again gives the same rows, as it does not for a pipe.
    pub(crate) fn can_repeat(&self) -> bool {
        // A path under /dev may share its position with the reader that went before.
        let is_file =
            |path: &PathBuf| path != Path::new("-") && !path.starts_with("/dev") && path.is_file();
        self.files.iter().all(is_file)
    }
}

/// Files with the same columns, read as one table.
impl From<Vec<PathBuf>> for Source {
    fn from(files: Vec<PathBuf>) -> Self {
        Self { files }
    }
}

impl From<Source> for Vec<PathBuf> {
    fn from(source: Source) -> Self {
        source.files
    }
}

impl From<std::ffi::OsString> for Source {
    fn from(path: std::ffi::OsString) -> Self {
        Self::file(path)
    }
}
