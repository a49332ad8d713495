//! Rows on their way to a fit: a summary for each stratum and cell.

use std::collections::HashMap;

use mixloc_dist::{DEFAULT_SEED, stream_seed};
use mixloc_linalg::Summary;

use super::model::Model;
use crate::{Cells, Error, Result, RowSampler};

/// A cell summarises its rows this many at a time. Until then it keeps them, which for the few
/// rows of a matched set takes less room than a summary.
const BLOCK: usize = 128;

/// A row's stratum and the codes of its factors.
pub(super) type Key = Vec<u32>;

/// The rows of a linear model, summarised as they come, in memory that does not grow with them.
///
/// Factors come as codes, which [`Levels`](super::Levels) name at the fit. Parts of a stream may
/// be gathered apart and [merged](Self::merge).
#[derive(Debug, Clone)]
pub struct Data {
    pub(super) model: Model,
    pub(super) responses: Vec<String>,
    /// The products of covariates. A summary holds the covariates, these, and the responses.
    pub(super) products: Vec<Vec<usize>>,
    /// The covariates of the first row. Products are taken about them, so an offset costs nothing.
    pub(super) origin: Option<Vec<f64>>,
    pub(super) cells: HashMap<Key, Cell>,
    pub(super) sample: RowSampler<(Key, Vec<f64>)>,
    /// The index under which the next row is offered to the sample.
    next: u64,
    key: Key,
    row: Vec<f64>,
}

/// The rows of one stratum and cell.
#[derive(Debug, Clone, Default)]
pub(super) struct Cell {
    summary: Option<Box<Summary>>,
    /// The latest rows, which the summary lacks.
    pub(super) pending: Vec<f64>,
}

impl Cell {
    pub(super) fn summary(&self, dim: usize) -> Result<Summary> {
        let mut all = self
            .summary
            .as_deref()
            .cloned()
            .unwrap_or_else(|| Summary::new(dim));
        all.extend(&self.pending)?;
        Ok(all)
    }

    fn summarised(&mut self, dim: usize) -> &mut Summary {
        self.summary
            .get_or_insert_with(|| Box::new(Summary::new(dim)))
    }

    fn push(&mut self, row: &[f64]) -> Result<()> {
        if self.pending.len() == BLOCK * row.len() {
            let mut rows = std::mem::take(&mut self.pending);
            self.summarised(row.len()).extend(&rows)?;
            rows.clear();
            self.pending = rows;
        }
        self.pending.extend_from_slice(row);
        Ok(())
    }
}

impl Data {
    /// Data without rows, for a model and the names of its responses.
    pub fn new(model: &Model, responses: &[impl AsRef<str>]) -> Self {
        Self {
            model: model.clone(),
            responses: responses
                .iter()
                .map(|name| name.as_ref().to_owned())
                .collect(),
            products: model.products(),
            origin: None,
            cells: HashMap::new(),
            sample: RowSampler::new(DEFAULT_SEED),
            next: 0,
            key: Vec::new(),
            row: Vec::new(),
        }
    }

    /// The data of some cells, with states pooled. The model has at most one factor, whose codes
    /// are the indices of the groups. Its covariates are the first variables, and the others are
    /// the responses. The fit makes no checks of normality or spread.
    ///
    /// # Errors
    /// If the model has more factors, more covariates than there are variables, or their products.
    pub fn from_cells(model: &Model, cells: &Cells) -> Result<Self> {
        let (factors, covariates) = (model.factors().len(), model.covariates().len());
        if factors > 1 || covariates > cells.dim() || !model.products().is_empty() {
            return Err(Error::Argument(
                "cells hold one factor at most, and no products of covariates".to_owned(),
            ));
        }
        let mut data = Self::new(model, &cells.variables()[covariates..]);
        for (group, _, summary) in cells.iter() {
            data.origin
                .get_or_insert_with(|| summary.mean()[..covariates].to_vec());
            let cell = data.cells.entry([0, group as u32][..=factors].to_vec());
            cell.or_default().summarised(cells.dim()).merge(summary)?;
        }
        Ok(data)
    }

    /// Adds a row: a code for each of the model's factors, and the values of its covariates
    /// followed by the responses.
    ///
    /// # Errors
    /// If a list has the wrong length, or a value is not finite or beyond 1e300.
    pub fn push(&mut self, codes: &[u32], values: &[f64]) -> Result<()> {
        self.push_in_stratum(0, codes, values)
    }

    /// Adds a row of a stratum. Each stratum has a mean of its own, which is taken out by centring.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_in_stratum(&mut self, stratum: u32, codes: &[u32], values: &[f64]) -> Result<()> {
        check_row(&self.model, 0, &self.responses, codes, values)?;
        let (covariates, responses) = values.split_at(self.model.covariates().len());
        let origin = self.origin.get_or_insert_with(|| covariates.to_vec());
        self.row.clear();
        self.row.extend_from_slice(covariates);
        for set in &self.products {
            let product = set.iter().map(|&j| covariates[j] - origin[j]).product();
            check_value(product, || self.model.product_name(set))?;
            self.row.push(product);
        }
        self.row.extend_from_slice(responses);
        self.key.clear();
        self.key.push(stratum);
        self.key.extend_from_slice(codes);
        self.sample
            .offer(self.next, || (self.key.clone(), self.row.clone()));
        self.next = self.next.wrapping_add(1);
        match self.cells.get_mut(&self.key) {
            Some(cell) => cell.push(&self.row),
            None => self
                .cells
                .entry(self.key.clone())
                .or_default()
                .push(&self.row),
        }
    }

    /// Data without rows for another part of the same stream; `part` tells the parts apart.
    ///
    /// If the model multiplies covariates, this data must have a row already.
    pub fn fork(&self, part: u64) -> Self {
        Self {
            origin: self.origin.clone(),
            next: stream_seed(DEFAULT_SEED, part),
            ..Self::new(&self.model, &self.responses)
        }
    }

    /// Takes in the rows of a [fork](Self::fork).
    ///
    /// # Errors
    /// If the other data is not one.
    pub fn merge(&mut self, other: Self) -> Result<()> {
        let origins = self.origin.as_ref().zip(other.origin.as_ref());
        let is_apart = !self.products.is_empty() && origins.is_some_and(|(a, b)| a != b);
        if self.model != other.model || self.responses != other.responses || is_apart {
            return Err(Error::Argument(
                "only a fork can be merged, and one made after the first row if the model \
                 multiplies covariates"
                    .to_owned(),
            ));
        }
        let dim = self.dim();
        self.origin = self.origin.take().or(other.origin);
        self.sample.merge(other.sample);
        for (key, theirs) in other.cells {
            let own = self.cells.entry(key).or_default();
            if let Some(summary) = &theirs.summary {
                own.summarised(dim).merge(summary)?;
            }
            theirs
                .pending
                .chunks(dim)
                .try_for_each(|row| own.push(row))?;
        }
        Ok(())
    }

    /// The number of variables in a summary.
    pub(super) fn dim(&self) -> usize {
        self.model.covariates().len() + self.products.len() + self.responses.len()
    }
}

/// Checks a row that has `more` codes after those of the model's factors.
pub(super) fn check_row(
    model: &Model,
    more: usize,
    responses: &[String],
    codes: &[u32],
    values: &[f64],
) -> Result<()> {
    let (factors, covariates) = (model.factors().len() + more, model.covariates());
    if responses.is_empty() {
        return Err(Error::Argument("a model needs a response".to_owned()));
    }
    if codes.len() != factors || values.len() != covariates.len() + responses.len() {
        return Err(Error::Argument(format!(
            "a row needs {factors} code(s) and {} value(s), but one has {} and {}",
            covariates.len() + responses.len(),
            codes.len(),
            values.len()
        )));
    }
    let mut named = values.iter().zip(covariates.iter().chain(responses));
    named.try_for_each(|(&value, name)| check_value(value, || name.clone()))
}

fn check_value(value: f64, name: impl FnOnce() -> String) -> Result<()> {
    if value.abs() <= 1e300 {
        return Ok(());
    }
    let variable = name();
    Err(Error::Value { variable, value })
}
