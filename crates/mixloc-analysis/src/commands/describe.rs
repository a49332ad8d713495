//! `mixloc describe`.

use mixloc_table::Contents;
use serde::{Deserialize, Serialize};

use crate::{
    error::Result,
    notes::{Analysis, Notes},
    reading::{Input, Reading, Source},
    request::Request,
    session::Session,
};

/// How a table is read, and what each column holds.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Describe {
    /// Which rows to read, and how.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub reading: Reading,
}

/// What [`Describe`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Described {
    /// The number of rows that pass the filters or, with counts, of subjects.
    pub n: u64,
    /// The columns, in the order of the table.
    pub columns: Vec<Contents>,
}

impl Request for Describe {
    type Input = Source;
    type Output = Described;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Described>> {
        session.attend(|job| {
            let (found, notes) =
                Input::open(&source, &self.reading, Notes::default(), job)?.survey()?;
            Ok(Analysis::new(
                Described {
                    n: found.scan.kept,
                    columns: found.columns,
                },
                notes,
            ))
        })
    }
}
