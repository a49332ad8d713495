//! The design file of a planned study.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use encoding_rs::{UTF_8, WINDOWS_1252};
use mixloc_power::Design;
use serde::{Deserialize, Serialize};

use super::values::{Count, plain};
use crate::error::{Error, Result, usage};

/// A longer file is no design, and most likely a table of data.
const MOST_BYTES: u64 = 64 << 20;

/// A design file, and sizes in place of its own.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct DesignFile {
    /// A design in TOML, such as `compare --design-out` writes; - is standard input
    #[cfg_attr(feature = "clap", arg(value_name = "DESIGN"))]
    #[serde(rename = "design")]
    pub file: PathBuf,

    /// The size of each group, or one size for all, in place of those in the file
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "N1,N2", value_delimiter = ',')
    )]
    pub n: Vec<Count>,
}

impl DesignFile {
    pub(crate) fn read(&self) -> Result<Design> {
        let in_file = |problem| Error::data(format!("{}: {problem}", self.file.display()));
        let bytes = self
            .bytes()
            .map_err(|error| in_file(format!("cannot be read: {error}")))?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(in_file(format!(
                "a design has at most {} MB; to plan from data, use `compare --design-out`",
                MOST_BYTES >> 20
            )));
        }
        // Decoding follows a byte-order mark, which covers what Windows editors call Unicode.
        let text = match UTF_8.decode(&bytes) {
            (text, _, false) => text,
            _ => WINDOWS_1252.decode(&bytes).0,
        };
        let design = Design::from_toml(&text).map_err(|error| in_file(error.to_string()))?;
        self.resize(design)
    }

    fn bytes(&self) -> io::Result<Vec<u8>> {
        let source: Box<dyn Read> = if self.file == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(&self.file)?)
        };
        let mut bytes = Vec::new();
        source.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn resize(&self, design: Design) -> Result<Design> {
        let groups = design.groups().len();
        let sizes = match self.n[..] {
            [] => return Ok(design),
            [size] => vec![size.get(); groups],
            _ if self.n.len() == groups => plain(&self.n, Count::get),
            _ => {
                return usage(format!(
                    "--n has {} sizes, but the design has {groups} group(s)",
                    self.n.len()
                ));
            }
        };
        design
            .with_sizes(&sizes)
            .or_else(|error| usage(format!("--n: {error}")))
    }
}
