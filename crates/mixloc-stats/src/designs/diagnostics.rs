//! Checks of an adjusted fit: normal residuals, one covariance matrix, and equal slopes.

use mixloc_dist::{DEFAULT_SEED, Progress};
use mixloc_linalg::Summary;

use super::{layout::Layout, responses::Responses, study::Study};
use crate::{
    Cells, Checks, Mardia, Result, Row, RowSampler, Warning, WilksTest, assumptions::Remedies,
    warning::Short,
};

/// Slopes are said to differ below this p-value.
const SLOPES_LEVEL: f64 = 0.01;
/// Equal slopes are not tested if that takes more columns than this.
const MOST_SLOPES: usize = 100;

/// Summaries of some columns by group and state, with a sample of their rows.
pub(super) fn cells(
    study: &Study,
    states: Option<(&[usize], &[String])>,
    names: &[String],
    columns: &[&[f64]],
) -> Result<Cells> {
    let mut cells = Cells::new(
        names,
        &study.group_names,
        states.map_or(&[], |(_, names)| names),
    )?;
    let place = |row: usize| {
        (
            study.groups[row],
            states.map_or(0, |(of_rows, _)| of_rows[row]),
        )
    };
    let values = |row: usize| columns.iter().map(move |column| column[row]);
    let mut order: Vec<usize> = (0..study.len()).collect();
    order.sort_by_key(|&row| place(row));
    for block in order
        .chunk_by(|&a, &b| place(a) == place(b))
        .flat_map(|rows| rows.chunks(4096))
    {
        let ((group, state), rows) = (
            place(block[0]),
            Vec::from_iter(block.iter().flat_map(|&row| values(row))),
        );
        cells.add(group, state, &Summary::from_rows(columns.len(), &rows)?)?;
    }
    let mut sampler = RowSampler::new(DEFAULT_SEED);
    (0..study.len()).for_each(|row| {
        sampler.offer(row as u64, || {
            Row::new(place(row).0, place(row).1, values(row).collect())
        })
    });
    cells.set_rows(sampler.into_rows())?;
    Ok(cells)
}

impl Study {
    /// The summaries of the continuous outcomes in each group, with no adjustment.
    ///
    /// # Errors
    /// If there is a gap.
    pub fn cells(&self) -> Result<Cells> {
        let own = self
            .continuous
            .iter()
            .map(|column| (column.name.clone(), &column.values[..]));
        let (names, columns): (Vec<String>, Vec<&[f64]>) = own.unzip();
        cells(self, None, &names, &columns)
    }
}

/// The checks of the residuals, by group and, if given, state, and the warnings that they give.
pub(super) fn checks(
    study: &Study,
    states: Option<(&[usize], &[String])>,
    responses: &Responses,
    remedies: Remedies,
) -> Result<(Checks, Vec<Warning>)> {
    let columns: Vec<&[f64]> = responses
        .splits
        .iter()
        .map(|split| &split.residuals[..])
        .collect();
    let cells = cells(study, states, &responses.names, &columns)?.observed()?;
    let mut checks = Checks::new(&cells, &Vec::from_iter(0..columns.len()))?;
    if study.strata_name.is_some() {
        checks.mardia = Mardia::new(&within_strata(study, &columns))?;
    }
    let warnings = remedies.warnings(&cells, &checks, responses.method)?;
    Ok((checks, warnings))
}

/// A warning for each outcome that has no spread in some state or group, before any adjustment.
pub(super) fn flat_spots(
    study: &Study,
    states: (&[usize], &[String]),
    responses: &Responses,
) -> Result<Vec<Warning>> {
    let kept = study
        .continuous
        .iter()
        .filter(|column| responses.names.contains(&column.name));
    let (names, columns): (Vec<String>, Vec<&[f64]>) = kept
        .map(|column| (column.name.clone(), &column.values[..]))
        .unzip();
    Remedies::OF_COMPARISON.flat_spots(
        &cells(study, Some(states), &names, &columns)?,
        &Vec::from_iter(0..names.len()),
    )
}

/// A sample of Helmert's contrasts of the residuals within strata. The residuals themselves are not
/// independent: those of a pair mirror each other.
fn within_strata(study: &Study, columns: &[&[f64]]) -> Vec<Vec<f64>> {
    let (mut seen, mut sampler) = (
        vec![0.0f64; study.strata_count()],
        RowSampler::new(DEFAULT_SEED),
    );
    let mut sums = vec![0.0; seen.len() * columns.len()];
    for (row, &stratum) in study.strata.iter().enumerate() {
        let (count, sums) = (
            seen[stratum],
            &mut sums[stratum * columns.len()..][..columns.len()],
        );
        if count > 0.0 {
            let contrast = |(column, sum): (&&[f64], &f64)| {
                (column[row] - sum / count) * (count / (count + 1.0)).sqrt()
            };
            sampler.offer(row as u64, || {
                columns.iter().zip(&*sums).map(contrast).collect()
            });
        }
        sums.iter_mut()
            .zip(columns)
            .for_each(|(sum, column)| *sum += column[row]);
        seen[stratum] += 1.0;
    }
    sampler.into_rows()
}

/// Wilks' test that each covariate has one slope in all groups, with a warning if it has not.
pub(super) fn equal_slopes(
    study: &Study,
    layout: Layout,
    responses: &Responses,
    progress: &Progress,
) -> (Option<WilksTest>, Option<Warning>) {
    let others = study.group_names.len() - 1;
    if study.covariates.is_empty() || study.covariates.len() * others > MOST_SLOPES {
        return (None, None);
    }
    let products = study.covariates.iter().flat_map(|covariate| {
        (1..=others).map(move |group| {
            let rows = covariate.values.iter().zip(&study.groups);
            Vec::from_iter(rows.map(|(x, &own)| {
                if own == group {
                    x - covariate.values[0]
                } else {
                    0.0
                }
            }))
        })
    });
    let kept = study
        .continuous
        .iter()
        .filter(|column| responses.names.contains(&column.name));
    let wider = Layout::of_columns(layout.space, products, progress);
    let test = Responses::new(&wider, &Vec::from_iter(kept.cloned()))
        .and_then(|own| own.test())
        .ok()
        .flatten();
    let warning = test.filter(|test| test.p_value.value < SLOPES_LEVEL).map(|test| {
        Warning::Note(format!(
            "the covariates' slopes seem to differ between the groups ({}), so the difference between groups \
             depends on the covariates, and what is reported is an average; `manova` with the product of \
             group and covariate in its --model tests that",
            Short(test.p_value.value)
        ))
    });
    (test, warning)
}
