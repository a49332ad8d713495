//! `mixloc simulate`.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use mixloc_power::Design;
use mixloc_table::reads_as_missing;
use serde::{Deserialize, Serialize};

use crate::{
    error::Result,
    notes::{Analysis, Notes},
    options::{DesignSource, Seed},
    request::Request,
    session::Session,
};

/// The price of drawing one value and writing it as text.
const SECONDS_PER_VALUE: f64 = 6e-8;

/// One data set, drawn from a design.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Simulate {
    /// The design.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub design: DesignSource,

    /// The seed.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub seed: Seed,
}

/// What [`Simulate`] gives: the means to draw the subjects, one at a time.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulated {
    /// The design that they come from.
    pub design: Design,
    /// The seed of the draws.
    pub seed: u64,
}

impl Simulated {
    /// The subjects, which are the same at each call.
    pub fn subjects(&self) -> impl Iterator<Item = mixloc_power::Subject> {
        mixloc_power::simulate(&self.design, self.seed)
    }
}

impl Request for Simulate {
    type Input = ();
    type Output = Simulated;

    fn run(&self, (): (), session: &Session) -> Result<Analysis<Simulated>> {
        session.attend(|job| {
            let (design, seed) = (self.design.read(None)?, self.seed.value);
            self.design.save(&design)?;
            let rows: f64 = design.sizes().iter().map(|&n| n as f64).sum();
            let columns =
                2 + design.categorical().len() + design.variables().len() + design.covariates();
            let seconds = rows * columns as f64 * SECONDS_PER_VALUE;
            job.foresee(seconds, "writing the rows", "a smaller --n ends sooner");
            let notes = Notes {
                warnings: unreadable(&design),
                ..Notes::default()
            };
            Ok(Analysis::new(Simulated { design, seed }, notes))
        })
    }

    fn reads(&self) -> Vec<PathBuf> {
        self.design.reads()
    }

    fn writes(&self) -> Option<(&'static str, &Path)> {
        self.design.writes()
    }
}

/// A warning for each label that would be missing when the rows are read back.
fn unreadable(design: &Design) -> Vec<String> {
    let levels = |state: usize| match design.categorical() {
        [] => vec![&design.states()[state][..]],
        _ => design.levels(state),
    };
    let states = (0..design.states().len()).flat_map(levels);
    let labels = states.chain(design.groups().iter().map(String::as_str));
    let warning = |label| {
        format!(
            "the label '{label}' is read back as a missing value; rename it in the design, or read the \
             rows with --not-na '{label}'"
        )
    };
    let missing = BTreeSet::from_iter(labels.filter(|label| reads_as_missing(label)));
    missing.into_iter().map(warning).collect()
}
