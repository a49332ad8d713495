//! Where the design of a planned study comes from, and where it is saved.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use encoding_rs::{UTF_8, WINDOWS_1252};
use mixloc_power::Design;
use mixloc_table::{check_output, write_atomic};
use serde::{Deserialize, Serialize};

use super::{conduct::StudyConduct, guesses::Guesses};
use crate::{
    error::{Error, Result, usage},
    options::values::{Count, plain},
};

/// A longer file is no design, and most likely a table of data.
const MOST_BYTES: u64 = 64 << 20;

/// A planned study: a design file or what stands in for one, and what replaces parts of it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct DesignSource {
    /// A design in TOML, such as --design-out writes; - is standard input
    #[cfg_attr(feature = "clap", arg(value_name = "DESIGN"))]
    #[serde(rename = "design")]
    pub file: Option<PathBuf>,

    /// The size of each group, or one size for all, in place of any in the file
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "N1,N2", value_delimiter = ',')
    )]
    pub n: Vec<Count>,

    /// The names of the groups [default: those in the file, or g1, g2 and so on]
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", value_delimiter = ','))]
    pub groups: Vec<String>,

    /// The margins, or an effect size.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub guesses: Guesses,

    /// The covariates, the pairs and the dropout.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub conduct: StudyConduct,

    /// Save the design, at the sample size if one was sought
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "PATH", help_heading = "Output")
    )]
    pub design_out: Option<PathBuf>,
}

impl DesignSource {
    /// The design. Without a file or any sizes, each group has the `fallback` size.
    pub(crate) fn read(&self, fallback: Option<u64>) -> Result<Design> {
        self.check()?;
        let mut design = match &self.file {
            Some(path) => {
                let design = read_file(path)?;
                match self.sizes(design.groups().len())? {
                    Some(sizes) => design.with_sizes(&sizes).map_err(as_option)?,
                    None => design,
                }
            }
            None => {
                let groups = self.guesses.groups();
                let groups = groups.unwrap_or(self.n.len().max(self.groups.len()));
                let sizes = self.sizes(groups)?.or(fallback.map(|n| vec![n; groups]));
                let Some(sizes) = sizes else {
                    return usage("give the size of each group, as in --n 40,40");
                };
                self.guesses.design(&sizes)?
            }
        };
        if !self.groups.is_empty() {
            design = design.with_group_names(&self.groups).map_err(as_option)?;
        }
        let conduct = self.conduct.over(design.conduct());
        design.with_conduct(conduct).map_err(as_option)
    }

    /// Where the design came from, in words.
    pub(crate) fn origin(&self) -> String {
        let file = self.file.as_ref().map(|path| path.display().to_string());
        let named = file.or(self.guesses.effect());
        named.unwrap_or("from margins".to_owned())
    }

    /// Writes the design, if that was asked for.
    pub(crate) fn save(&self, design: &Design) -> Result<()> {
        let Some(path) = &self.design_out else {
            return Ok(());
        };
        write_atomic(path, design.to_toml().as_bytes(), &self.reads())
            .map_err(|error| Error::data(format!("--design-out: {error}")))
    }

    pub(crate) fn reads(&self) -> Vec<PathBuf> {
        self.file.iter().cloned().collect()
    }

    pub(crate) fn writes(&self) -> Option<(&'static str, &Path)> {
        Some(("--design-out", self.design_out.as_deref()?))
    }

    fn check(&self) -> Result<()> {
        let file = self.file.as_ref().map(|_| "a design file");
        match Vec::from_iter(file.into_iter().chain(self.guesses.kinds()))[..] {
            [] => usage(
                "give a design file, or margins such as --rate cured=0.3,0.5 --mean pain=5,4 --sd pain=2, \
                 or --dim with --distance or --f2",
            ),
            [first, second, ..] => usage(format!(
                "{first} and {second} each describe the whole design; give one of them"
            )),
            [_] if self.guesses.dim.is_some() && self.guesses.effect().is_none() => {
                usage("--dim goes with --distance or --f2")
            }
            [_] => match &self.design_out {
                Some(path) if path == Path::new("-") => {
                    usage("--design-out takes the name of a file")
                }
                Some(path) => Ok(check_output(path, &self.reads())?),
                None => Ok(()),
            },
        }
    }

    fn sizes(&self, groups: usize) -> Result<Option<Vec<u64>>> {
        match self.n[..] {
            [] => Ok(None),
            [size] => Ok(Some(vec![size.get(); groups])),
            _ if self.n.len() == groups => Ok(Some(plain(&self.n, Count::get))),
            _ => usage(format!(
                "--n has {} sizes, but the design has {groups} group(s)",
                self.n.len()
            )),
        }
    }
}

/// Names the option that stands for the key at fault.
fn as_option(error: mixloc_power::Error) -> Error {
    match error {
        mixloc_power::Error::Design { key, problem, .. } => {
            let option = key
                .replacen('`', "--", 1)
                .replace('`', "")
                .replace('_', "-");
            Error::usage(format!("{option} {problem}"))
        }
        other => other.into(),
    }
}

fn read_file(path: &Path) -> Result<Design> {
    let in_file = |problem| Error::data(format!("{}: {problem}", path.display()));
    let bytes = bytes(path).map_err(|error| in_file(format!("cannot be read: {error}")))?;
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
    Design::from_toml(&text).map_err(|error| in_file(error.to_string()))
}

fn bytes(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
