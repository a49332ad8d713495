//! A linear model, from rows as they stream by.

use foldhash::HashMap;
use mixloc_stats::linear::{self, Data, Levels, LinearModel, Options, Repeated};
use mixloc_table::Kind;

use super::{
    columns::Columns,
    request::{Manova, Modelled},
    rows,
};
use crate::{
    data::Plan,
    error::{Error, Result},
    notes::Notes,
    reading::{Field, Input},
};

pub(super) fn analyse(
    request: &Manova,
    mut input: Input,
    options: &Options,
) -> Result<(Modelled, Notes)> {
    let columns = Columns::claim(request, &mut input)?;
    let scored = columns.responses.iter().find(|field| !field.is_numeric);
    let is_combined = columns
        .tested
        .iter()
        .any(|variable| variable.fields.len() > 1);
    let (model, notes) = match (scored, columns.within.is_empty()) {
        (Some(Field { name, .. }), false) => {
            return Err(Error::data(format!(
                "repeated measures must be numbers, but '{name}' holds text; give its labels numbers with --score"
            )));
        }
        (None, false) if is_combined => {
            return Err(Error::usage(
                "with --within, give several factors in --model, not in --by",
            ));
        }
        (None, false) => repeated(request, &columns, input, options)?,
        (None, true) if columns.subject.is_empty() && !is_combined => {
            streamed(request, &columns, input, options)?
        }
        (_, true) => rows::fit(request, &columns, input, options)?,
    };
    Ok((Modelled::Linear(model.into()), notes))
}

fn streamed(
    request: &Manova,
    columns: &Columns,
    input: Input,
    options: &Options,
) -> Result<(LinearModel, Notes)> {
    let mut plan = plan(columns, columns.strata.clone());
    input.watch(&mut plan, request.way_to_keep())?;
    let model = columns.model()?;
    let (factors, mut strata) = (model.factors().len(), Combinations::default());
    let (mut data, mut codes) = (
        Data::new(&model, &names(&columns.responses)),
        Codes::new(request, columns),
    );
    let (levels, mut notes) = input.stream(&plan, |labels, values| {
        let stratum = strata.code(&labels[factors..][..columns.strata.len()]);
        codes.watch(values);
        Ok(data.push_in_stratum(stratum, &labels[..factors], values)?)
    })?;
    notes.warn(codes.warnings());
    Ok((
        linear::fit(&data, &ranked(&levels[..factors]), options)?,
        notes,
    ))
}

fn repeated(
    request: &Manova,
    columns: &Columns,
    input: Input,
    options: &Options,
) -> Result<(LinearModel, Notes)> {
    let plan = plan(columns, [&columns.within[..], &columns.subject].concat());
    let model = columns.model()?;
    let factors = model.factors().len() + columns.within.len();
    let mut rows = Repeated::new(&model, &names(&columns.within), &names(&columns.responses));
    let (mut subjects, mut codes) = (Combinations::default(), Codes::new(request, columns));
    let (levels, mut notes) = input.stream(&plan, |labels, values| {
        codes.watch(values);
        Ok(rows.push(
            subjects.code(&labels[factors..]),
            &labels[..factors],
            values,
        )?)
    })?;
    notes.warn(codes.warnings());
    let result = rows.fit(
        &subjects.levels(&levels[factors..]),
        &ranked(&levels[..factors]),
        options,
    )?;
    notes.dropped += result
        .subjects
        .as_ref()
        .map_or(0, |subjects| subjects.rows_dropped);
    Ok((result, notes))
}

/// A plan whose labels are the factors and then `others`, and whose numbers are the covariates and
/// then the responses.
fn plan(columns: &Columns, others: Vec<Field>) -> Plan {
    let mut plan = Plan::default();
    plan.group_by(columns.fields(true));
    plan.stratify_by(others);
    plan.add_numbers(columns.fields(false));
    plan.regressors = plan.len();
    plan.add_numbers(columns.responses.clone());
    plan
}

fn names(fields: &[Field]) -> Vec<&str> {
    fields.iter().map(|field| field.name.as_str()).collect()
}

fn ranked(columns: &[mixloc_table::Levels]) -> Vec<Levels> {
    columns
        .iter()
        .map(|own| Levels::ranked(own.sorted(), own.ranks()))
        .collect()
}

/// Numbers the combinations of some columns' codes as they first appear.
#[derive(Default)]
struct Combinations(HashMap<Vec<u32>, u32>);

impl Combinations {
    fn code(&mut self, codes: &[u32]) -> u32 {
        let next = self.0.len() as u32;
        match self.0.get(codes) {
            Some(&known) => known,
            None => *self.0.entry(codes.to_vec()).or_insert(next),
        }
    }

    fn levels(&self, columns: &[mixloc_table::Levels]) -> Levels {
        let mut labels = vec![String::new(); self.0.len()];
        for (codes, &code) in &self.0 {
            let parts = codes.iter().zip(columns);
            let parts = parts
                .map(|(&code, own)| own.sorted()[own.ranks()[code as usize] as usize].as_str());
            labels[code as usize] = parts.collect::<Vec<_>>().join("/");
        }
        Levels::new(&labels)
    }
}

/// The covariates of `--model` that look like codes, each with its place and its first few values.
/// Two values make the same model whether they are codes or not.
struct Codes(Vec<(String, usize, Vec<f64>)>);

impl Codes {
    fn new(request: &Manova, columns: &Columns) -> Self {
        let numeric = columns
            .tested
            .iter()
            .filter(|variable| request.model.is_some() && !variable.is_factor);
        let coded = numeric
            .enumerate()
            .filter(|(_, variable)| variable.fields[0].kind == Kind::Discrete);
        Self(
            coded
                .map(|(place, variable)| (variable.name.clone(), place, Vec::new()))
                .collect(),
        )
    }

    fn watch(&mut self, values: &[f64]) {
        for (_, place, seen) in &mut self.0 {
            if seen.len() < 3 && !seen.contains(&values[*place]) {
                seen.push(values[*place]);
            }
        }
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter(|(_, _, seen)| seen.len() > 2).map(|(name, ..)| {
            format!(
                "'{name}' holds a few whole numbers, and was given one slope; if they are the codes \
                 of groups, name it in --factors"
            )
        })
    }
}
