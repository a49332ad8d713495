//! The columns of a linear model, and which of them are factors.

use mixloc_stats::linear::{Formula, Model};

use super::request::Manova;
use crate::{
    error::{Error, Result, usage},
    reading::{Field, Input},
};

/// A variable of the model.
pub(super) struct Variable {
    /// Its name in the terms.
    pub(super) name: String,
    /// Its column; the groups may have several.
    pub(super) fields: Vec<Field>,
    pub(super) is_factor: bool,
}

pub(super) struct Columns {
    pub(super) responses: Vec<Field>,
    pub(super) formula: Formula,
    /// The variables of the formula, in its order.
    pub(super) tested: Vec<Variable>,
    /// Those of `--covariates`.
    pub(super) adjusted: Vec<Variable>,
    pub(super) strata: Vec<Field>,
    pub(super) subject: Vec<Field>,
    pub(super) within: Vec<Field>,
}

impl Columns {
    pub(super) fn claim(request: &Manova, input: &mut Input) -> Result<Self> {
        let formula = request.model.as_deref().map(Formula::parse).transpose()?;
        let responses = input.role("vars", &request.vars)?;
        let mut tested = match &formula {
            Some(formula) => variables(formula, input)?,
            None => Vec::new(),
        };
        input.describe("model", &fields_of(&tested));
        let by = input.role("by", request.by.as_slice())?;
        if !by.is_empty() {
            let names: Vec<&str> = by.iter().map(|field| field.name.as_str()).collect();
            tested.push(Variable {
                is_factor: true,
                ..Variable::new(&names.join("/"), by.clone())
            });
        }
        let alone = |field: Field| Variable::new(&field.name.clone(), vec![field]);
        tested.extend(input.role("on", &request.on)?.into_iter().map(alone));
        let covariates = input.role("covariates", &request.adjustment.covariates)?;
        let names: Vec<&str> = tested
            .iter()
            .map(|variable| variable.name.as_str())
            .collect();
        let mut columns = Self {
            responses,
            formula: formula.unwrap_or_else(|| Formula::sum(&names)),
            tested,
            adjusted: covariates.into_iter().map(alone).collect(),
            strata: input.role("strata", &request.adjustment.strata)?,
            subject: input.role("subject", &request.adjustment.subject)?,
            within: input.role("within", &request.within)?,
        };
        for coded in input.shared_role("factors", &request.factors)? {
            let is_it = |field: &Field| field.name == coded.name;
            let mut variables = columns.tested.iter_mut().chain(&mut columns.adjusted);
            match variables.find(|variable| variable.fields.iter().any(is_it)) {
                Some(variable) => variable.is_factor = true,
                None if columns.within.iter().chain(&columns.strata).any(is_it) => {}
                None => {
                    return usage(format!(
                        "'{}' is in --factors, but not in the model; add it to --model or --covariates",
                        coded.name
                    ));
                }
            }
        }
        Ok(columns)
    }

    /// The model of the formula alone.
    pub(super) fn tested_model(&self) -> Result<Model> {
        let factors = self.tested.iter().filter(|variable| variable.is_factor);
        Ok(Model::new(
            &self.formula,
            &Vec::from_iter(factors.map(|variable| &variable.name)),
        )?)
    }

    pub(super) fn model(&self) -> Result<Model> {
        let adjust = |model: Model, variable: &Variable| match variable.is_factor {
            true => model.adjusted_for_factor(&variable.name),
            false => model.adjusted_for_covariate(&variable.name),
        };
        Ok(self
            .adjusted
            .iter()
            .try_fold(self.tested_model()?, adjust)?)
    }

    /// The columns of the model's factors, or of its covariates, in its order.
    pub(super) fn fields(&self, are_factors: bool) -> Vec<Field> {
        let all = self.tested.iter().chain(&self.adjusted);
        fields_of(all.filter(|variable| variable.is_factor == are_factors))
    }
}

impl Variable {
    fn new(name: &str, fields: Vec<Field>) -> Self {
        Self {
            name: name.to_owned(),
            is_factor: fields.iter().any(|field| !field.is_numeric),
            fields,
        }
    }
}

/// The variables of a formula. One that the table lacks is shown at its place.
fn variables(formula: &Formula, input: &mut Input) -> Result<Vec<Variable>> {
    let claim = |(place, name): (usize, &String)| {
        let problem = match input.claim("model", std::slice::from_ref(name)) {
            Ok(fields) if fields.len() == 1 => return Ok(Variable::new(name, fields)),
            Ok(_) => Error::usage("a term takes one column; join several by `+`"),
            Err(error) => error,
        };
        Err(Error::new(
            problem.kind(),
            formula.error_at(place, &problem).to_string(),
        ))
    };
    formula.variables().iter().enumerate().map(claim).collect()
}

fn fields_of<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> Vec<Field> {
    variables
        .into_iter()
        .flat_map(|variable| variable.fields.clone())
        .collect()
}
