//! `mixloc simulate`.

use std::path::PathBuf;

use mixloc_power::Design;
use serde::{Deserialize, Serialize};

use crate::{
    error::Result,
    notes::{Analysis, Notes},
    options::{DesignFile, Seed},
    request::Request,
    session::Session,
};

/// One data set, drawn from a design.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Simulate {
    /// The design.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub design: DesignFile,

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
        session.attend(|_| {
            let (design, seed) = (self.design.read()?, self.seed.value);
            Ok(Analysis::new(Simulated { design, seed }, Notes::default()))
        })
    }

    fn reads(&self) -> Vec<PathBuf> {
        vec![self.design.file.clone()]
    }
}
