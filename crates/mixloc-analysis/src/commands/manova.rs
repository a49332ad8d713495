//! `mixloc manova`.

use mixloc_perm::{MomentPass, Moments};
use mixloc_stats::{Cells, Summary};
use serde::{Deserialize, Serialize};

use crate::{
    data::Replay,
    error::Result,
    notes::Analysis,
    options::{Common, Predictors},
    reading::Source,
    request::Request,
    session::{Job, Session},
};

/// Whether responses depend on groups or regressors, by MANOVA.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Manova {
    /// The responses and what they may depend on.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub model: Predictors,

    /// Leave out the permutation moments, which need a second pass over the rows
    #[cfg_attr(feature = "clap", arg(long))]
    pub no_moments: bool,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

/// What [`Manova`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Modelled {
    /// The tests.
    pub manova: mixloc_stats::Manova,
    /// The permutation moments of Pillai's trace.
    pub moments: Option<Moments>,
}

impl Request for Manova {
    type Input = Source;
    type Output = Modelled;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(&source, job))
    }
}

impl Manova {
    fn analyse(&self, source: &Source, job: &Job) -> Result<Analysis<Modelled>> {
        let mut input = self.common.open(source, job)?;
        let (plan, regressors) = self.model.plan(&mut input)?;
        let mut replay = (!self.no_moments).then(|| Replay::of(&input));
        let mut data = input.summarise_with(&plan, &[], |batch| {
            replay
                .iter_mut()
                .try_for_each(|replay| replay.record(batch))
        })?;
        let regressors = data.coding.span(0..regressors);
        let result = match regressors.len() {
            0 => mixloc_stats::manova(&data.cells, self.common.level())?,
            _ => mixloc_stats::manova_on(&data.cells, &Vec::from_iter(regressors.clone()))?,
        };

        let mut moments = None;
        match replay.map(|replay| (replay, second_pass(&data.cells, regressors.len()))) {
            Some((replay, Ok(mut pass))) => {
                replay.run(&plan, &data.coding, |rows| Ok(pass.extend(rows)?))?;
                moments = Some(pass.finish()?);
            }
            Some((_, Err(reason))) => data
                .notes
                .warnings
                .push(format!("there are no permutation moments: {reason}")),
            None => {}
        }
        data.notes.warn(&result.warnings);
        Ok(Analysis::new(
            Modelled {
                manova: result,
                moments,
            },
            data.notes,
        ))
    }
}

fn second_pass(cells: &Cells, regressors: usize) -> mixloc_stats::Result<MomentPass> {
    let groups: Vec<Summary> = (0..cells.groups().len())
        .filter_map(|group| cells.get(group, 0).cloned())
        .collect();
    match &groups[..] {
        [all] if regressors > 0 => MomentPass::regressors(all, regressors),
        _ => MomentPass::groups(&groups),
    }
}
