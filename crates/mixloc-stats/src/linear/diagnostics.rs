//! The checks of a linear model: equal slopes, one covariance matrix and normal residuals.

use std::collections::BTreeMap;

use mixloc_dist::Method;
use mixloc_linalg::Spectrum;

use super::{
    basis::{Basis, Column, dot},
    data::{Data, Key},
    error_matrix::ErrorMatrix,
    frame::{RunningMean, tick},
    model::span,
    solution::Solution,
};
use crate::{Cells, Checks, Mardia, Result, WilksTest};

/// With more strata than this, a sample of rows holds too few of each, and whole strata are used.
const FEW_STRATA: usize = 200;
/// About the most rows whose residuals are used.
const MOST_ROWS: usize = 2000;
/// A residual with more leverage mirrors another one, or is nearly zero.
const MOST_LEVERAGE: f64 = 0.45;

/// Wilks' test of the model against the one in which each cell has its own slopes.
pub(super) fn equal_slopes(
    solution: &Solution,
    error: &ErrorMatrix,
    method: Method,
) -> Result<Option<WilksTest>> {
    let own = span(&solution.effects);
    let is_used = |j: &usize| own.iter().any(|part| part.covariates == [*j]);
    let others = solution.frame.other_slopes.iter();
    let others = others.filter(|part| part.covariates.iter().all(is_used));
    let hypothesis = solution.between(&own.iter().chain(others).cloned().collect(), &own);
    let (dim, df) = (error.columns.len() as u64, hypothesis.df() as u64);
    let (mut basis, from) = (hypothesis.larger.clone(), hypothesis.larger.rank());
    if df == 0 || solution.df_error < df + dim || !takes_all(&mut basis, &error.columns) {
        return Ok(None);
    }
    let columns: Vec<Vec<f64>> = error.columns.iter().map(|c| hypothesis.of(c)).collect();
    let whiten = |i: usize| basis.whiten(from, columns.iter().map(|c| c[i]).collect());
    let spectrum = Spectrum::new(&Vec::from_iter((0..hypothesis.df()).map(whiten)))?;
    WilksTest::new(spectrum.ln_wilks(), dim, df, solution.df_error - df, method).map(Some)
}

fn takes_all(basis: &mut Basis, columns: &[Column]) -> bool {
    columns
        .iter()
        .all(|column| basis.take(column, 0.0).is_none())
}

/// Box's M and Mardia's tests of some responses, from the studentised residuals of a sample.
///
/// In strata, the residuals are those of each row's contrast with the earlier rows of its stratum.
/// They belong to no one cell, so there is no Box's M.
pub(super) fn checks(solution: &Solution, data: &Data, responses: &[usize]) -> Result<Checks> {
    let frame = solution.frame;
    let (width, rows) = (frame.width(), (frame.total.count() as f64).sqrt());
    let fit = |&j: &usize| {
        let mut fitted = solution.split(&frame.responses[j]).0;
        fitted[0] -= rows * frame.origin_of(j);
        fitted
    };
    let fitted: Vec<Vec<f64>> = responses.iter().map(fit).collect();
    let tested = solution.effects.iter().filter(|effect| !effect.adjusts);
    let tested: Vec<usize> = tested
        .flat_map(|effect| effect.part.factors.clone())
        .collect();

    let (sample, mut strata, mut residuals) =
        (sample(data, frame.strata), BTreeMap::new(), Vec::new());
    for (i, (key, values)) in sample.iter().enumerate() {
        tick(solution.progress, i, sample.len());
        let mut row = frame.row_of(&key[1..], values);
        if frame.strata > 1 {
            let earlier = strata
                .entry(key[0])
                .or_insert_with(|| RunningMean::new(row.len()));
            let Some(contrast) = earlier.add(1.0, &row) else {
                continue;
            };
            row = contrast;
        }
        let weights = solution.weights(&row);
        let leverage = dot(&weights, &weights);
        if leverage <= MOST_LEVERAGE {
            let residual = |(&j, fitted): (&usize, &Vec<f64>)| {
                (row[width + j] - dot(&weights, fitted)) / (1.0 - leverage).sqrt()
            };
            let cell: String = tested.iter().map(|f| format!("{} ", key[1 + f])).collect();
            residuals.push((
                cell,
                Vec::from_iter(responses.iter().zip(&fitted).map(residual)),
            ));
        }
    }
    let mut box_m = None;
    if frame.strata == 1 && !residuals.is_empty() {
        let names = vec![""; responses.len()];
        let mut cells = Cells::from_rows(&names, residuals.iter().map(|(cell, r)| (cell, "", r)))?;
        cells.set_rows(Vec::new())?;
        box_m = Checks::new(&cells, &Vec::from_iter(0..names.len()))?.box_m;
    }
    let residuals: Vec<Vec<f64>> = residuals
        .into_iter()
        .map(|(_, residual)| residual)
        .collect();
    Ok(Checks {
        box_m,
        mardia: Mardia::new(&residuals)?,
    })
}

fn sample(data: &Data, strata: usize) -> Vec<(Key, Vec<f64>)> {
    if strata <= FEW_STRATA {
        return data.sample.clone().into_rows();
    }
    let mut cells: Vec<_> = data.cells.iter().collect();
    cells.sort_by_key(|&(key, _)| key);
    let rows = cells.into_iter().flat_map(|(key, cell)| {
        let rows = cell.pending.chunks(data.dim());
        rows.map(|row| (key.clone(), row.to_vec()))
    });
    rows.take(MOST_ROWS).collect()
}
