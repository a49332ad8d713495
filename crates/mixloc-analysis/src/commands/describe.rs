//! `mixloc describe`.

use mixloc_table::Column;
use serde::{Deserialize, Serialize};

use crate::{
    error::Result,
    notes::{Analysis, Notes},
    reading::{Reading, Source},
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
    /// The columns, in the order of the table.
    pub columns: Vec<Column>,
}

impl Request for Describe {
    type Input = Source;
    type Output = Described;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Described>> {
        session.attend(|_| {
            let columns = source.open(&self.reading.options()?)?.columns().to_vec();
            Ok(Analysis::new(Described { columns }, Notes::default()))
        })
    }
}
