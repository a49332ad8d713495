//! A formula whose variables are known to be factors or covariates.

use std::collections::BTreeSet;

use super::formula::Formula;
use crate::{Error, Result};

/// A product of factors and covariates, each as its index in the model.
///
/// As a part of the design it stands for the products of the factors' sum-to-zero columns, times
/// the covariates. The order puts those without covariates first, and then the simplest.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Part {
    pub(super) factors: Vec<usize>,
    pub(super) covariates: Vec<usize>,
}

impl Ord for Part {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let size = |part: &Self| (part.covariates.len(), part.factors.len());
        (size(self), &self.covariates, &self.factors).cmp(&(
            size(other),
            &other.covariates,
            &other.factors,
        ))
    }
}

impl PartialOrd for Part {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Part {
    pub(super) fn contains(&self, other: &Self) -> bool {
        is_subset(&other.factors, &self.factors) && is_subset(&other.covariates, &self.covariates)
    }

    /// The parts that span this term: it has a mean or a slope for each of its cells.
    pub(super) fn span(&self) -> impl Iterator<Item = Self> {
        subsets(&self.factors).map(|factors| Self {
            factors,
            covariates: self.covariates.clone(),
        })
    }

    /// This part with each subset of its covariates, the whole set last.
    pub(super) fn lower(&self) -> impl Iterator<Item = Self> {
        subsets(&self.covariates).map(|covariates| Self {
            factors: self.factors.clone(),
            covariates,
        })
    }
}

/// A term of the model.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Effect {
    pub(super) name: String,
    pub(super) part: Part,
    /// Whether it is only adjusted for, and no part of the overall test.
    pub(super) adjusts: bool,
}

/// The terms of a linear model, and which of their variables are factors.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Model {
    factors: Vec<String>,
    covariates: Vec<String>,
    pub(super) effects: Vec<Effect>,
}

impl Model {
    /// The model of a formula. Variables that `factors` does not name are covariates.
    ///
    /// # Errors
    /// If a factor is not in the formula.
    pub fn new(formula: &Formula, factors: &[impl AsRef<str>]) -> Result<Self> {
        let names = formula.variables();
        let factors: Vec<&str> = factors.iter().map(AsRef::as_ref).collect();
        if let Some(stray) = factors
            .iter()
            .find(|&f| !names.iter().any(|name| name == f))
        {
            return Err(Error::Argument(format!(
                "'{stray}' is given as a factor, but it is not in the model"
            )));
        }
        let mut model = Self {
            factors: Vec::new(),
            covariates: Vec::new(),
            effects: Vec::new(),
        };
        let add = |name: &String| model.add(name, factors.contains(&name.as_str()));
        let singles = names.iter().map(add).collect::<Result<Vec<_>>>()?;
        for term in formula.terms() {
            let words: Vec<&str> = term.iter().map(|&j| names[j].as_str()).collect();
            let members = || term.iter().map(|&j| &singles[j]);
            model.effects.push(Effect {
                name: words.join(":"),
                part: Part {
                    factors: members().flat_map(|one| one.factors.clone()).collect(),
                    covariates: members().flat_map(|one| one.covariates.clone()).collect(),
                },
                adjusts: false,
            });
        }
        Ok(model)
    }

    /// The model with a further covariate, which the overall test adjusts for and does not test.
    ///
    /// # Errors
    /// If the model has that variable already.
    pub fn adjusted_for_covariate(self, name: &str) -> Result<Self> {
        self.adjusted_for(name, false)
    }

    /// The model with a further factor, which the overall test adjusts for and does not test.
    ///
    /// # Errors
    /// If the model has that variable already.
    pub fn adjusted_for_factor(self, name: &str) -> Result<Self> {
        self.adjusted_for(name, true)
    }

    /// The factors, in the order in which a row gives their codes.
    pub fn factors(&self) -> &[String] {
        &self.factors
    }

    /// The covariates, in the order in which a row gives their values.
    pub fn covariates(&self) -> &[String] {
        &self.covariates
    }

    /// The products of two or more covariates that the terms need.
    pub(super) fn products(&self) -> Vec<Vec<usize>> {
        let all = self.effects.iter().flat_map(|effect| effect.part.lower());
        let sets = all.map(|part| part.covariates).filter(|set| set.len() > 1);
        Vec::from_iter(BTreeSet::from_iter(sets))
    }

    /// The name of a product of covariates.
    pub(super) fn product_name(&self, covariates: &[usize]) -> String {
        let names = covariates.iter().map(|&j| self.covariates[j].as_str());
        names.collect::<Vec<_>>().join(":")
    }

    fn adjusted_for(mut self, name: &str, is_factor: bool) -> Result<Self> {
        let part = self.add(name, is_factor)?;
        self.effects.push(Effect {
            name: name.to_owned(),
            part,
            adjusts: true,
        });
        Ok(self)
    }

    fn add(&mut self, name: &str, is_factor: bool) -> Result<Part> {
        if self
            .factors
            .iter()
            .chain(&self.covariates)
            .any(|known| known == name)
        {
            return Err(Error::Argument(format!("'{name}' is in the model twice")));
        }
        let mut part = Part::default();
        let (names, indices) = if is_factor {
            (&mut self.factors, &mut part.factors)
        } else {
            (&mut self.covariates, &mut part.covariates)
        };
        indices.push(names.len());
        names.push(name.to_owned());
        Ok(part)
    }
}

/// The parts that span some terms and the intercept.
pub(super) fn span<'a>(effects: impl IntoIterator<Item = &'a Effect>) -> BTreeSet<Part> {
    let parts = effects.into_iter().flat_map(|effect| effect.part.span());
    parts.chain([Part::default()]).collect()
}

pub(super) fn is_subset(some: &[usize], all: &[usize]) -> bool {
    some.iter().all(|item| all.contains(item))
}

/// Every subset of a few items, the empty one first and the whole last.
pub(super) fn subsets(items: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..1_usize << items.len()).map(move |mask| {
        let chosen = (0..items.len()).filter(|bit| mask >> bit & 1 == 1);
        chosen.map(|bit| items[bit]).collect()
    })
}

/// Every choice of one index below each of `sizes`, the last running fastest.
pub(super) fn grid(sizes: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    (0..grid_size(&sizes)).map(move |mut rest| {
        let mut choice = vec![0; sizes.len()];
        for (index, size) in choice.iter_mut().zip(&sizes).rev() {
            (*index, rest) = (rest % size, rest / size);
        }
        choice
    })
}

pub(super) fn grid_size(sizes: &[usize]) -> usize {
    sizes.iter().copied().fold(1, usize::saturating_mul)
}
