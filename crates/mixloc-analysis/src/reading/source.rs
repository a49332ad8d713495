//! Where rows come from.

use std::path::{Path, PathBuf};

use mixloc_table::{Options, Table, Values};
use serde::{Deserialize, Serialize};

use crate::error::Result;

/// The rows that a request works on. With serde it is a list of paths.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(from = "Vec<PathBuf>", into = "Vec<PathBuf>")]
pub struct Source {
    files: Vec<PathBuf>,
    /// The name and the columns of a table in memory.
    memory: Option<(String, Vec<(String, Values)>)>,
}

impl Source {
    /// A file in any format that `mixloc-table` reads; `-` is standard input.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        vec![path.into()].into()
    }

    /// Columns in memory, which reports and messages call `name`.
    pub fn columns<S: Into<String>>(
        name: impl Into<String>,
        columns: impl IntoIterator<Item = (S, Values)>,
    ) -> Self {
        let columns = columns
            .into_iter()
            .map(|(name, values)| (name.into(), values));
        Self {
            files: Vec::new(),
            memory: Some((name.into(), columns.collect())),
        }
    }

    /// About how many bytes it holds, unless it is a stream. A value in memory counts as eight.
    pub fn size(&self) -> Option<u64> {
        let columns = self.memory.iter().flat_map(|(_, columns)| columns);
        let files = self
            .files
            .iter()
            .map(|path| path.metadata().ok().map(|file| file.len()));
        let sizes = files.chain(columns.map(|(_, values)| Some(8 * values.len() as u64)));
        sizes.sum::<Option<u64>>().filter(|_| self.can_repeat())
    }

    /// The files, if it has any.
    pub fn paths(&self) -> &[PathBuf] {
        &self.files
    }

    pub(crate) fn open(&self, options: &Options) -> Result<Table> {
        Ok(match &self.memory {
            Some((name, columns)) => Table::from_columns(name, columns.iter().cloned(), options)?,
            None => Table::open(&self.files, options)?,
        })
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
        Self {
            files,
            memory: None,
        }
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
