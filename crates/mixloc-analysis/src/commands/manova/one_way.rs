//! The tests of one set of groups or regressors.

use mixloc_perm::MomentPass;
use mixloc_stats::{
    Cells, Summary,
    linear::{self, Data, Formula, Levels, LinearModel, Model, Options},
};

use super::request::{Manova, Modelled};
use crate::{
    data::{Plan, Replay},
    error::{Error, Result},
    notes::Notes,
    reading::Input,
};

/// With more groups and variables than this, the follow-up tests are made only if pairs are wanted.
const MOST_FOLLOWED: usize = 200;

pub(super) fn simple(
    request: &Manova,
    mut input: Input,
    options: &Options,
) -> Result<(Modelled, Notes)> {
    let plan = plan(request, &mut input)?;
    let mut replay = (!request.no_moments).then(|| Replay::of(&input));
    let mut data = input.summarise_with(&plan, &[], |batch| {
        replay
            .iter_mut()
            .try_for_each(|replay| replay.record(batch))
    })?;
    let regressors = data.coding.span(0..plan.regressors).len();
    let manova = match regressors {
        0 => mixloc_stats::manova(&data.cells, options.alpha)?,
        _ => mixloc_stats::manova_on(&data.cells, &Vec::from_iter(0..regressors))?,
    };

    let mut moments = None;
    match replay.map(|replay| (replay, second_pass(&data.cells, regressors))) {
        Some((replay, Ok(pass))) => {
            moments = Some(replay.run(&plan, &data.coding, &pass)?.finish()?.into());
        }
        Some((_, Err(reason))) => data
            .notes
            .warn([format!("there are no permutation moments: {reason}")]),
        None => {}
    }
    let by = data.notes.roles.iter().find(|(role, _)| *role == "by");
    let by = by.map(|(_, names)| names.join("/")).unwrap_or_default();
    let follow = || follow_up(&data.cells, &by, regressors, options);
    let model = match data.cells.groups().len() + data.cells.variables().len() {
        _ if options.pairwise => Some(follow()?),
        ..=MOST_FOLLOWED => follow().ok(),
        _ => None,
    };
    let result = Modelled::Simple {
        manova: manova.into(),
        moments,
        model: model.map(Box::new),
    };
    Ok((result, data.notes))
}

pub(super) fn unequal(
    request: &Manova,
    mut input: Input,
    options: &Options,
) -> Result<(Modelled, Notes)> {
    let plan = plan(request, &mut input)?;
    let (cells, notes) = if request.adjustment.is_empty() {
        let data = input.summarise(plan)?;
        (data.cells, data.notes)
    } else {
        let (rows, notes) = input.collect(&plan)?;
        if rows.is_paired {
            return Err(Error::data(
                "Johansen's test needs independent groups, but a subject is in several; use \
                 `permute --unequal`, or leave out --unequal",
            ));
        }
        let names: Vec<&str> = rows.responses.names.iter().map(String::as_str).collect();
        let mut units: Vec<_> = rows
            .groups
            .iter()
            .zip(rows.responses.values.chunks(names.len()))
            .collect();
        units.sort_by_key(|&(group, _)| group);
        let units = units
            .into_iter()
            .map(|(&group, values)| (&rows.group_names[group], "", values));
        (Cells::from_rows(&names, units)?, notes)
    };
    Ok((
        Modelled::Unequal(linear::johansen(&cells, options)?.into()),
        notes,
    ))
}

/// A plan whose variables are the regressors and then the responses.
fn plan(request: &Manova, input: &mut Input) -> Result<Plan> {
    let mut plan = Plan::default();
    let responses = input.role("vars", &request.vars)?;
    plan.group_by(input.role("by", request.by.as_slice())?);
    plan.add_scored(input.role("on", &request.on)?);
    plan.regressors = plan.len();
    plan.add_scored(responses);
    if !request.adjustment.is_empty() {
        request.adjustment.plan(input, &mut plan)?;
    }
    input.watch(&mut plan, request.way_to_keep())?;
    Ok(plan)
}

fn follow_up(
    cells: &Cells,
    by: &str,
    regressors: usize,
    options: &Options,
) -> mixloc_stats::Result<LinearModel> {
    let (model, levels) = match regressors {
        0 => (
            Model::new(&Formula::sum(&[by]), &[by])?,
            vec![Levels::new(cells.groups())],
        ),
        _ => (
            Model::new(&Formula::sum(&cells.variables()[..regressors]), &[""; 0])?,
            Vec::new(),
        ),
    };
    linear::fit(&Data::from_cells(&model, cells)?, &levels, options)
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
