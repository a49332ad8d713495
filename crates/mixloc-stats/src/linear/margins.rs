//! Adjusted means, slopes, and the differences between levels.

use std::collections::BTreeMap;

use mixloc_dist::{Distribution, Method, StudentsT};

use super::{
    basis::{Column, dot, norm},
    error_matrix::ErrorMatrix,
    frame::{Response, tick},
    levels::Factor,
    model::{Part, grid, grid_size},
    results::{Contrast, Estimate, Margin},
    solution::Solution,
    within::Within,
};
use crate::{Error, Interval, Result, Warning, p_value::holm};

/// A term with more cells than this gets no table.
const MOST_CELLS: usize = 2000;
/// The most levels whose pairs are tested; they make 4,950 pairs.
const MOST_LEVELS: usize = 100;

pub(super) struct Margins<'a> {
    solution: &'a Solution<'a>,
    within: &'a Within,
    /// The contrasts of each response.
    responses: &'a [&'a [Response]],
    multiplier: f64,
    method: Method,
}

/// A response's coordinates in the model, the standard deviation of its residuals, and its unit.
type Fitted = (Vec<f64>, f64, f64);

impl<'a> Margins<'a> {
    pub(super) fn new(
        solution: &'a Solution<'a>,
        within: &'a Within,
        responses: &'a [&'a [Response]],
        alpha: f64,
        method: Method,
    ) -> Result<Self> {
        Ok(Self {
            solution,
            within,
            responses,
            multiplier: StudentsT::new(solution.df_error as f64)?.inverse_sf(alpha / 2.0)?,
            method,
        })
    }

    /// The table of each term, in the order of the tests.
    pub(super) fn all(&self, warnings: &mut Vec<Warning>) -> Result<Vec<Margin>> {
        let (intercept, mut margins) = (Part::default(), Vec::new());
        for inner in self.within.terms() {
            let effects = self
                .solution
                .effects
                .iter()
                .map(|e| (e.name.as_str(), &e.part));
            let own = (!inner.is_empty()).then_some(("", &intercept));
            for (name, part) in own.into_iter().chain(effects) {
                let name = self.within.name(name, &inner);
                let sizes = [
                    self.solution.frame.sizes(&part.factors),
                    self.within.sizes(&inner),
                ];
                if grid_size(&sizes.concat()) > MOST_CELLS {
                    warnings.push(Warning::Note(format!(
                        "'{name}' has more than {MOST_CELLS} cells, so their means are not given"
                    )));
                } else {
                    margins.push(self.margin(name, part, &inner)?);
                }
            }
        }
        Ok(margins)
    }

    fn margin(&self, term: String, part: &Part, inner: &[usize]) -> Result<Margin> {
        let frame = self.solution.frame;
        let between = part.factors.iter().map(|&f| &frame.factors[f]);
        let factors: Vec<&Factor> = between
            .chain(inner.iter().map(|&f| &self.within.factors[f]))
            .collect();
        let mut counts: BTreeMap<Vec<usize>, u64> = BTreeMap::new();
        for (cell, count) in &frame.counts {
            *counts
                .entry(part.factors.iter().map(|&f| cell[f]).collect())
                .or_default() += count;
        }
        let fit = |levels: Vec<usize>| {
            let fitted = self.fitted(&self.combined(&self.within.mean(inner, &levels)));
            (levels, fitted)
        };
        let columns: Vec<_> = grid(self.within.sizes(inner)).map(fit).collect();
        let (sizes, mut cells) = (frame.sizes(&part.factors), Vec::new());
        for (i, levels) in grid(sizes.clone()).enumerate() {
            tick(self.solution.progress, i, grid_size(&sizes));
            let weights = self.weights(&frame.margin(part, &levels)?);
            for (inner_levels, fitted) in &columns {
                let labels = factors.iter().zip(levels.iter().chain(inner_levels));
                let per = frame.unit(&part.covariates);
                cells.push(Estimate {
                    levels: labels
                        .map(|(factor, &level)| factor.labels[level].clone())
                        .collect(),
                    count: counts.get(&levels).copied().unwrap_or(0),
                    values: weights.as_ref().map(|w| self.intervals(w, fitted, per)),
                });
            }
        }
        let has_slopes = !part.covariates.is_empty();
        Ok(Margin {
            term,
            factors: factors.iter().map(|factor| factor.name.clone()).collect(),
            covariate: has_slopes.then(|| frame.model.product_name(&part.covariates)),
            cells,
        })
    }

    /// The pairs of each factor that is tested.
    pub(super) fn pairs(&self) -> Result<Vec<Contrast>> {
        let (frame, mut pairs) = (self.solution.frame, Vec::new());
        let averages = self.combined(&self.within.mean(&[], &[]));
        let error = ErrorMatrix::new(self.solution, &averages, true, self.method).ok();
        for (f, factor) in frame.factors.iter().enumerate() {
            let part = Part {
                factors: vec![f],
                covariates: Vec::new(),
            };
            if self
                .solution
                .effects
                .iter()
                .any(|e| !e.adjusts && e.part.contains(&part))
            {
                pairs.extend(self.family(factor, |a, b, pair| {
                    let row = difference(frame.margin(&part, &[a])?, &frame.margin(&part, &[b])?);
                    self.compare(pair, &row, &averages, error.as_ref())
                })?);
            }
        }
        let row = frame.margin(&Part::default(), &[])?;
        for (f, factor) in self.within.factors.iter().enumerate() {
            pairs.extend(self.family(factor, |a, b, pair| {
                let weights =
                    difference(self.within.mean(&[f], &[a]), &self.within.mean(&[f], &[b]));
                let changes = self.combined(&weights);
                let error = ErrorMatrix::new(self.solution, &changes, false, self.method).ok();
                self.compare(pair, &row, &changes, error.as_ref())
            })?);
        }
        if pairs.is_empty() {
            return Err(Error::Argument(
                "`--pairwise` compares the levels of a factor, and the model has none; name a \
                 column of numeric codes in `--factors`"
                    .to_owned(),
            ));
        }
        Ok(pairs)
    }

    /// Each pair of a factor's levels, as `compare` fills it in, with Holm's adjustment.
    fn family(
        &self,
        factor: &Factor,
        compare: impl Fn(usize, usize, &mut Contrast) -> Result<()>,
    ) -> Result<Vec<Contrast>> {
        let (labels, mut pairs) = (&factor.labels, Vec::new());
        for (a, b) in pairs_of(&factor.name, labels.len())? {
            self.solution
                .progress
                .report(a as f64 / labels.len() as f64);
            let mut pair = Contrast {
                factor: factor.name.clone(),
                first: labels[a].clone(),
                second: labels[b].clone(),
                differences: None,
                test: None,
                adjusted: None,
            };
            compare(a, b, &mut pair)?;
            pairs.push(pair);
        }
        let raw: Vec<_> = pairs
            .iter()
            .filter_map(|pair| Some(pair.test?.p_value))
            .collect();
        let tested = pairs.iter_mut().filter(|pair| pair.test.is_some());
        tested
            .zip(holm(&raw))
            .for_each(|(pair, p)| pair.adjusted = Some(p));
        Ok(pairs)
    }

    fn compare(
        &self,
        pair: &mut Contrast,
        row: &[f64],
        responses: &[Response],
        error: Option<&ErrorMatrix>,
    ) -> Result<()> {
        let Some(weights) = self.weights(row).filter(|weights| norm(weights) > 0.0) else {
            return Ok(());
        };
        pair.differences = Some(self.intervals(&weights, &self.fitted(responses), 1.0));
        let coordinate = |column: &Column| {
            let fitted = self.solution.full.basis.rotate(&column.values);
            vec![dot(&weights, &fitted) / norm(&weights)]
        };
        let test = error.map(|error| error.test_of(coordinate)).transpose()?;
        pair.test = test.map(|test| test.wilks);
        Ok(())
    }

    fn weights(&self, row: &[f64]) -> Option<Vec<f64>> {
        self.solution
            .is_estimable(row)
            .then(|| self.solution.weights(row))
    }

    /// For each response, the sum of its contrasts times their weights.
    fn combined(&self, weights: &[f64]) -> Vec<Response> {
        let sum = |contrasts: &&[Response]| {
            let parts = contrasts.iter().zip(weights.iter().copied());
            let parts: Vec<_> = parts.filter(|(_, weight)| weight.abs() > 1e-14).collect();
            Response::sum(&contrasts[0].name, &parts)
        };
        self.responses.iter().map(sum).collect()
    }

    fn fitted(&self, responses: &[Response]) -> Vec<Fitted> {
        let fit = |response: &Response| {
            let (fitted, residual) = self.solution.split(response);
            let deviation = norm(&residual) / (self.solution.df_error as f64).sqrt();
            (fitted, deviation, response.unit)
        };
        responses.iter().map(fit).collect()
    }

    fn intervals(&self, weights: &[f64], responses: &[Fitted], per: f64) -> Vec<Interval> {
        let interval = |(fitted, deviation, unit): &Fitted| {
            let (estimate, error) = (dot(weights, fitted), norm(weights) * deviation);
            Interval::new(estimate * unit / per, error * unit / per, self.multiplier)
        };
        responses.iter().map(interval).collect()
    }
}

/// The pairs of a factor's levels, in order.
pub(super) fn pairs_of(
    name: &str,
    levels: usize,
) -> Result<impl Iterator<Item = (usize, usize)> + use<>> {
    if levels > MOST_LEVELS {
        return Err(Error::Unsuitable(format!(
            "pairwise tests take at most {MOST_LEVELS} levels, but '{name}' has {levels}; select \
             those of interest with `--where`"
        )));
    }
    Ok((0..levels).flat_map(move |a| (a + 1..levels).map(move |b| (a, b))))
}

fn difference(mut first: Vec<f64>, second: &[f64]) -> Vec<f64> {
    first.iter_mut().zip(second).for_each(|(a, b)| *a -= b);
    first
}
