//! Least squares in a frame: the full model, its hypotheses and its estimates.

use std::collections::BTreeSet;

use mixloc_dist::Progress;

use super::{
    basis::{Basis, Column, dot, norm},
    frame::{Frame, RESIDUAL, Recipe, Response, tick},
    model::{Effect, Part, span},
    options::SumsOfSquares,
};
use crate::{Warning, warning::Names};

/// A design column is left out if all but this share of it is explained, whatever its blur.
const ALIASED: f64 = 1e-11;
/// A slope between columns of the frame matters from this size on.
pub(super) const MATTERS: f64 = 1e-5;

/// The span of some parts of the design.
#[derive(Clone, Default)]
pub(super) struct Span {
    pub(super) basis: Basis,
    /// The independent columns, each with its part.
    pub(super) kept: Vec<(Part, Recipe)>,
    /// The other columns, each with its slopes on those kept before it.
    aliased: Vec<(Recipe, Vec<f64>)>,
}

impl Span {
    /// The span of some parts, in the coordinates of a span that holds them if one is given.
    fn new(
        frame: &Frame,
        parts: &BTreeSet<Part>,
        outer: Option<&Basis>,
        progress: &Progress,
    ) -> Self {
        let (mut span, recipes) = (Self::default(), frame.recipes(parts));
        let count = recipes.len();
        for (i, (part, recipe)) in recipes.into_iter().enumerate() {
            tick(progress, i, count);
            let mut column = frame.column(&recipe);
            if let Some(outer) = outer {
                column.values = outer.rotate(&column.values);
                column.values.truncate(outer.rank());
            }
            match span.basis.take(&column, ALIASED * norm(&column.values)) {
                None => span.kept.push((part.clone(), recipe)),
                Some(slopes) => span.aliased.push((recipe, slopes)),
            }
        }
        span
    }
}

/// What a larger model explains and a smaller one within it does not.
pub(super) struct Hypothesis {
    pub(super) larger: Basis,
    smaller: Basis,
}

impl Hypothesis {
    pub(super) fn df(&self) -> usize {
        self.larger.rank() - self.smaller.rank()
    }

    /// A column's coordinates in the hypothesis, one for each degree of freedom.
    pub(super) fn of(&self, column: &Column) -> Vec<f64> {
        let fitted = &self.larger.rotate(&column.values)[..self.larger.rank()];
        self.smaller.rotate(fitted).split_off(self.smaller.rank())
    }
}

/// The full model.
pub(super) struct Solution<'a> {
    pub(super) frame: &'a Frame,
    /// The terms, without covariates that others determine.
    pub(super) effects: Vec<Effect>,
    pub(super) full: Span,
    pub(super) df_error: u64,
    pub(super) progress: &'a Progress,
}

impl<'a> Solution<'a> {
    pub(super) fn new(
        frame: &'a Frame,
        progress: &'a Progress,
        warnings: &mut Vec<Warning>,
    ) -> Self {
        let effects = without_idle_covariates(frame, warnings);
        let full = Span::new(frame, &span(&effects), None, progress);
        let fitted = (frame.strata + full.basis.rank() - 1) as u64;
        Self {
            frame,
            effects,
            full,
            df_error: frame.total.count().saturating_sub(fitted),
            progress,
        }
    }

    /// The hypothesis of a term, or of the intercept, which every term contains.
    pub(super) fn term(&self, term: &Part, kind: SumsOfSquares) -> Hypothesis {
        let mut others = span(self.effects.iter().filter(|e| !e.part.contains(term)));
        others.remove(term);
        let own: BTreeSet<Part> = term.span().filter(|part| !others.contains(part)).collect();
        match kind {
            SumsOfSquares::Type2 => self.between(&(&others | &own), &others),
            SumsOfSquares::Type3 => {
                let all = span(&self.effects);
                self.between(&all, &(&all - &own))
            }
        }
    }

    pub(super) fn between(&self, larger: &BTreeSet<Part>, smaller: &BTreeSet<Part>) -> Hypothesis {
        let larger = if *larger == span(&self.effects) {
            self.full.basis.clone()
        } else {
            Span::new(self.frame, larger, None, self.progress).basis
        };
        let smaller = Span::new(self.frame, smaller, Some(&larger), self.progress).basis;
        Hypothesis { larger, smaller }
    }

    /// A response's coordinates in the model, and those of its residual.
    pub(super) fn split(&self, response: &Response) -> (Vec<f64>, Vec<f64>) {
        let mut fitted = self.full.basis.rotate(&response.column.values);
        let residual = fitted.split_off(self.full.basis.rank());
        (fitted, residual)
    }

    /// The weights that turn a response's coordinates in the model into its estimate at a row of
    /// the design. Their length is its standard error for errors of variance 1.
    pub(super) fn weights(&self, row: &[f64]) -> Vec<f64> {
        self.full.basis.whiten(0, self.kept_values(row))
    }

    /// Whether the data determines the estimate at a row of the design.
    pub(super) fn is_estimable(&self, row: &[f64]) -> bool {
        let kept = self.kept_values(row);
        self.full.aliased.iter().all(|(recipe, slopes)| {
            let size = norm(slopes).max(1.0) * norm(&kept).max(1.0);
            (value(recipe, row) - dot(slopes, &kept)).abs() <= RESIDUAL * size
        })
    }

    fn kept_values(&self, row: &[f64]) -> Vec<f64> {
        self.full
            .kept
            .iter()
            .map(|(_, recipe)| value(recipe, row))
            .collect()
    }
}

fn value(recipe: &Recipe, row: &[f64]) -> f64 {
    recipe.iter().map(|&(j, weight)| row[j] * weight).sum()
}

/// The terms without the covariates that are in no interaction and that earlier ones determine.
/// Left in, such a covariate would leave its sources nothing to be tested on.
fn without_idle_covariates(frame: &Frame, warnings: &mut Vec<Warning>) -> Vec<Effect> {
    let effects = &frame.model.effects;
    let is_slope = |e: &&Effect| e.part.factors.is_empty() && e.part.covariates.len() == 1;
    let is_alone = |e: &Effect| {
        effects
            .iter()
            .filter(|other| other.part.contains(&e.part))
            .count()
            == 1
    };
    let mut slopes: Vec<&Effect> = effects.iter().filter(is_slope).collect();
    // A tested covariate that the adjustment determines has nothing left to test.
    slopes.sort_by_key(|effect| (is_alone(effect), !effect.adjusts));
    let (mut basis, mut kept, mut idle) = (Basis::default(), Vec::<String>::new(), Vec::new());
    basis.take(&frame.column(&vec![(0, 1.0)]), 0.0);
    for effect in slopes {
        let parts = span([effect]);
        let column = frame.column(&frame.recipes(&parts)[1].1);
        match basis.take(&column, ALIASED * norm(&column.values)) {
            None => kept.push(effect.name.clone()),
            Some(slopes) if is_alone(effect) => {
                let sources = kept
                    .iter()
                    .zip(&slopes[1..])
                    .filter(|(_, b)| b.abs() > MATTERS);
                let sources = sources.map(|(name, _)| name.clone()).collect();
                warnings.push(left_out(frame, &effect.name, sources));
                idle.push(effect);
            }
            Some(_) => {}
        }
    }
    effects
        .iter()
        .filter(|effect| !idle.contains(effect))
        .cloned()
        .collect()
}

/// The warning for a variable that `sources` determine.
pub(super) fn left_out(frame: &Frame, name: &str, sources: Vec<String>) -> Warning {
    let variable = name.to_owned();
    match (frame.strata, &sources[..]) {
        (1, []) => Warning::Constant { variable },
        (1, _) => Warning::Collinear { variable, sources },
        (_, []) => Warning::Note(format!(
            "'{name}' is constant within each stratum and was left out"
        )),
        _ => Warning::Note(format!(
            "'{name}' is collinear with {} within the strata and was left out",
            Names(&sources)
        )),
    }
}
