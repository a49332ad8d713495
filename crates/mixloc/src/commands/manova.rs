//! `mixloc manova`.

use clap::Args;
use mixloc_perm::MomentPass;
use mixloc_report::Report;
use mixloc_stats::{Cells, Summary};

use crate::{
    data::Replay,
    failure::Result,
    flags::{ModelFlags, TestFlags},
};

/// Test whether responses depend on groups or regressors, by MANOVA
///
/// Wilks' ratio has an exact p-value. Pillai's, Hotelling and Lawley's and Roy's criteria follow,
/// with the permutation moments of Pillai's trace, which show whether normal theory is safe.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixloc manova penguins.csv --vars bill_length_mm..body_mass_g --by species
  mixloc manova field.csv --vars yield,protein --on nitrogen,rainfall")]
pub(crate) struct Manova {
    #[command(flatten)]
    model: ModelFlags,

    /// Leave out the permutation moments, which need a second pass over the rows
    #[arg(long)]
    no_moments: bool,

    #[command(flatten)]
    test: TestFlags,
}

impl Manova {
    pub(super) fn run(self) -> Result<()> {
        let mut input = self.test.open()?;
        let (plan, regressors) = self.model.plan(&mut input)?;
        let mut replay = (!self.no_moments).then(|| Replay::of(&input));
        let mut data = input.summarise_with(&plan, &[], |batch| {
            replay
                .iter_mut()
                .try_for_each(|replay| replay.record(batch))
        })?;
        let regressors = data.coding.span(0..regressors);
        let result = match regressors.len() {
            0 => mixloc_stats::manova(&data.cells, self.test.level())?,
            _ => mixloc_stats::manova_on(&data.cells, &Vec::from_iter(regressors.clone()))?,
        };

        let mut moments = None;
        match replay.map(|replay| (replay, second_pass(&data.cells, regressors.len()))) {
            Some((replay, Ok(mut pass))) => {
                replay.run(&plan, &data.coding, |rows| Ok(pass.extend(rows)?))?;
                moments = Some(pass.finish()?);
            }
            Some((_, Err(reason))) => data
                .context
                .warnings
                .push(format!("there are no permutation moments: {reason}")),
            None => {}
        }
        self.test
            .show(&Report::manova(&result, moments.as_ref(), &data.context))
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
