//! The groups on the two combinations of all outcomes that separate them best.

use nalgebra::DMatrix;

use super::{
    diagnostics,
    projection::{Space, dot},
    study::{Factor, Study},
};
use crate::{Cells, Result, Row};

/// The most scores of a row, as the work grows with their cube.
const MOST_SCORES: usize = 200;

/// The first canonical variates of the continuous outcomes and the indicators of the categorical ones.
///
/// Each variate has mean 0 and variance 1 over all rows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Canonical {
    /// The correlation of each variate with the groups. With two groups there is one.
    pub correlations: Vec<f64>,
    /// Each group's mean on the variates.
    pub means: Vec<Vec<f64>>,
    /// The group and the values of up to 2,000 rows.
    pub rows: Vec<(usize, Vec<f64>)>,
}

impl Canonical {
    /// The variates of a study's complete rows, after its strata and covariates; `None` if they do
    /// not vary, or have more than 200 scores.
    ///
    /// # Errors
    /// Only if the arithmetic overflows.
    pub fn new(study: &Study) -> Result<Option<Self>> {
        let complete = study.subset(|row| {
            study
                .shares()
                .chain(&study.continuous)
                .all(|column| !column.values[row].is_nan())
        });
        let columns: Vec<_> = complete.shares().chain(&complete.continuous).collect();
        if !(1..=MOST_SCORES).contains(&columns.len()) || complete.group_names != study.group_names
        {
            return Ok(None);
        }
        let space = Space::new(&complete.strata, &complete.covariates);
        let scores: Vec<Vec<f64>> = columns
            .iter()
            .map(|column| space.residual(&column.values))
            .collect();
        let (names, scores) = (
            vec![String::new(); scores.len()],
            Vec::from_iter(scores.iter().map(Vec::as_slice)),
        );
        Self::of_scores(&diagnostics::cells(&complete, None, &names, &scores)?)
    }

    /// The same for cells whose states are made by `factors`.
    ///
    /// # Errors
    /// If a factor lacks a state.
    pub fn of_cells(cells: &Cells, factors: &[Factor]) -> Result<Option<Self>> {
        factors
            .iter()
            .try_for_each(|factor| factor.check(cells.states().len()))?;
        let indicators = |state: usize| {
            let own = factors.iter().flat_map(|factor| {
                (1..factor.levels.len())
                    .map(move |level| f64::from(factor.of_states[state] == level))
            });
            Vec::from_iter(own)
        };
        let count = cells.dim() + indicators(0).len();
        if count > MOST_SCORES {
            return Ok(None);
        }
        let mut scores = Cells::new(&vec![""; count], cells.groups(), &[""])?;
        for (group, state, summary) in cells.iter() {
            scores.add(group, 0, &summary.with_constants(&indicators(state))?)?;
        }
        let row = |row: &Row| {
            Row::new(
                row.group,
                0,
                [&row.values[..], &indicators(row.state)].concat(),
            )
        };
        scores.set_rows(cells.rows().iter().map(row).collect())?;
        Self::of_scores(&scores.observed()?)
    }

    fn of_scores(scores: &Cells) -> Result<Option<Self>> {
        let total = scores.total()?;
        let (factor, scale) = (
            total.scatter().cholesky(),
            (total.count() as f64 - 1.0).sqrt(),
        );
        let (mut means, mut roots) = (Vec::new(), Vec::new());
        for (_, _, group) in scores.iter() {
            means.push(factor.whiten(&group.mean_difference(&total)?)?);
            roots.push((group.count() as f64).sqrt());
        }
        let count = factor.kept().len().min(means.len() - 1).min(2);
        if count == 0 {
            return Ok(None);
        }
        let between = DMatrix::from_fn(means.len(), factor.kept().len(), |g, j| {
            roots[g] * means[g][j]
        });
        let Some((values, Some(axes))) = between
            .try_svd(false, true, 1e-14, 100_000)
            .map(|svd| (svd.singular_values, svd.v_t))
        else {
            return Ok(None);
        };
        // The sign of an axis is free; the first group goes to its negative side.
        let axis = |k: usize| {
            let own = Vec::from_iter(axes.row(k).iter().copied());
            let factor = -scale.copysign(dot(&own, &means[0]));
            Vec::from_iter(own.iter().map(|x| x * factor))
        };
        let axes: Vec<Vec<f64>> = (0..count).map(axis).collect();
        let project =
            |z: &[f64], sign: f64| Vec::from_iter(axes.iter().map(|axis| sign * dot(axis, z)));
        let row = |row: &Row| {
            Ok((
                row.group,
                project(&factor.whiten(&total.mean_minus(&row.values)?)?, -1.0),
            ))
        };
        Ok(Some(Self {
            correlations: values
                .iter()
                .take(count)
                .map(|value| value.min(1.0))
                .collect(),
            means: means.iter().map(|mean| project(mean, 1.0)).collect(),
            rows: scores.rows().iter().map(row).collect::<Result<_>>()?,
        }))
    }
}
