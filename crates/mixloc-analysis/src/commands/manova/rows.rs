//! A linear model from rows in memory: those that are averaged by subject, or have text responses.

use mixloc_stats::linear::{self, Data, Levels, LinearModel, Options};

use super::{
    columns::{Columns, Variable},
    request::Manova,
};
use crate::{
    data::{Plan, Rows},
    error::{Error, Result},
    notes::Notes,
    reading::Input,
};

pub(super) fn fit(
    request: &Manova,
    columns: &Columns,
    input: Input,
    options: &Options,
) -> Result<(LinearModel, Notes)> {
    // The groups are read as groups, so that a subject may be seen in several.
    let (groups, terms) = columns.tested.split_at(usize::from(request.by.is_some()));
    let variables = || terms.iter().chain(&columns.adjusted);
    let mut plan = Plan::default();
    plan.group_by(
        groups
            .iter()
            .flat_map(|groups| groups.fields.clone())
            .collect(),
    );
    for variable in variables() {
        match variable.is_factor {
            true => plan.add_labelled(variable.fields.clone()),
            false => plan.add_numbers(variable.fields.clone()),
        }
    }
    plan.regressors = plan.len();
    plan.add_scored(columns.responses.clone());
    plan.stratify_by(columns.strata.clone());
    plan.identify_by(columns.subject.clone());
    input.watch(&mut plan, request.way_to_keep())?;
    let (rows, notes) = input.collect(&plan)?;

    let (mut model, mut levels) = (columns.tested_model()?, Vec::new());
    let (mut factors, mut covariates) = (Vec::<Vec<u32>>::new(), Vec::new());
    if !groups.is_empty() {
        levels.push(Levels::new(&rows.group_names));
        factors.push(rows.groups.iter().map(|&group| group as u32).collect());
    }
    for (i, (variable, (_, span, labels))) in variables().zip(&rows.regressors.origins).enumerate()
    {
        let adjusts = i >= terms.len();
        let values = rows.regressors.values.chunks(rows.regressors.names.len());
        let codes =
            values.map(|row| code(&row[span.clone()], labels.len()).filter(|_| variable.is_factor));
        match codes.collect() {
            Some(codes) => {
                levels.push(Levels::new(labels));
                factors.push(codes);
                if adjusts {
                    model = model.adjusted_for_factor(&variable.name)?;
                }
            }
            None if variable.is_factor && !adjusts => return Err(changes_within(variable)),
            // A factor that a subject's rows differ in is adjusted for by their share of each level.
            None => {
                covariates.extend(span.clone());
                for name in rows.regressors.names[span.clone()]
                    .iter()
                    .filter(|_| adjusts)
                {
                    model = model.adjusted_for_covariate(name)?;
                }
            }
        }
    }
    let mut data = Data::new(&model, &rows.responses.names);
    push_all(&mut data, &rows, &factors, &covariates)?;
    Ok((linear::fit(&data, &levels, options)?, notes))
}

/// Adds the rows, given each factor's codes and the regressors that are covariates.
fn push_all(
    data: &mut Data,
    rows: &Rows,
    factors: &[Vec<u32>],
    covariates: &[usize],
) -> Result<()> {
    let (regressors, responses) = (&rows.regressors, &rows.responses);
    for (i, own) in responses.values.chunks(responses.names.len()).enumerate() {
        let codes: Vec<u32> = factors.iter().map(|codes| codes[i]).collect();
        let values = covariates
            .iter()
            .map(|j| &regressors.values[i * regressors.names.len() + j]);
        let values: Vec<f64> = values.chain(own).copied().collect();
        data.push_in_stratum(rows.states[i] as u32, &codes, &values)?;
    }
    Ok(())
}

/// The level that the indicators of all levels but the first stand for, unless they are a mixture.
fn code(indicators: &[f64], levels: usize) -> Option<u32> {
    match indicators.iter().position(|&x| x != 0.0) {
        Some(place) if levels > 1 => (indicators[place] == 1.0).then_some(place as u32 + 1),
        _ => Some(0),
    }
}

fn changes_within(variable: &Variable) -> Error {
    Error::data(format!(
        "'{}' changes within a subject, so a subject's rows cannot be averaged; give it in --within, \
         or give the subjects as --strata",
        variable.name
    ))
}
