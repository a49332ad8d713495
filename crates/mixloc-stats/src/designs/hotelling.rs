//! Hotelling's two-sample T² after strata and covariates: paired T², or MANCOVA of two groups.

use mixloc_dist::Progress;

use super::{
    confounding::check_design,
    diagnostics,
    joint::nothing_to_test,
    layout::Layout,
    projection::{Space, dot},
    responses::Responses,
    study::{Column, Study},
};
use crate::{
    Error, Hotelling, HotellingForm, HotellingOptions, Remedy, Result, assumptions::Remedies,
    error::check_level, estimate::cell_means, hotelling::Reference,
};

/// Tests the difference between two groups' means of the continuous outcomes, given the strata and
/// the covariates. With strata of two it is the paired test.
///
/// It is exact for normal errors with one covariance matrix and one set of slopes. The result's
/// `intervals` are adjusted; its `cells` are the groups' plain means.
///
/// # Errors
/// As for [`check_design`] and [`hotelling`](crate::hotelling()), and with `unequal`.
pub fn hotelling(study: &Study, options: &HotellingOptions) -> Result<Hotelling> {
    check_level(options.alpha)?;
    if study.group_names.len() != 2 {
        return Err(Error::Groups {
            needed: "exactly two groups (`manova` takes more)",
            found: study.group_names.clone(),
        });
    }
    if options.unequal {
        return Err(Error::Argument(
            "Krishnamoorthy and Yu's test has no strata, covariates or pairs; `permute --unequal` takes them".to_owned(),
        ));
    }
    let mut warnings = check_design(study)?;
    study.states()?;
    let cells = study.cells()?;
    let names = cells.variables();
    let null = options.null_mean.clone().unwrap_or(vec![0.0; names.len()]);
    crate::fit::check_null_mean(&cells, &null)?;
    // With the null difference taken from the first group, the hypothesis is that of no difference.
    let shifted = |(column, null): (&Column, &f64)| {
        let values = column
            .values
            .iter()
            .zip(&study.groups)
            .map(|(x, &group)| if group == 0 { x - null } else { *x });
        Column {
            name: column.name.clone(),
            values: values.collect(),
        }
    };
    let progress = Progress::default();
    let layout = Layout::new(
        Space::new(&study.strata, &study.covariates),
        &study.groups,
        &progress,
    )?;
    let responses = Responses::new(
        &layout,
        &Vec::from_iter(study.continuous.iter().zip(&null).map(shifted)),
    )?;
    responses.fit.as_ref().map_err(Error::clone)?;
    let (fit, weights) = responses
        .testable()
        .zip(layout.contrast(0, 1))
        .ok_or_else(|| nothing_to_test(study))?;

    let kept: Vec<usize> = (0..names.len())
        .filter(|&j| responses.names.contains(&names[j]))
        .collect();
    let null_mean: Vec<f64> = kept.iter().map(|&j| null[j]).collect();
    let estimates = responses
        .splits
        .iter()
        .zip(&null_mean)
        .map(|(split, null)| dot(&weights, &split.effects) + null);
    let variance = dot(&weights, &weights);
    let (checks, failed) = diagnostics::checks(
        study,
        None,
        &responses,
        Remedies::with_permute(Remedy::UnequalPermute),
    )?;
    let reference = Reference::pooled(fit, variance)?;
    warnings.extend(responses.warnings.iter().cloned());
    warnings.extend(failed);
    warnings.extend(diagnostics::equal_slopes(study, layout, &responses, &progress).1);
    Ok(Hotelling {
        form: HotellingForm::TwoSample,
        n: study.len() as u64,
        groups: study.group_names.clone(),
        statistic: reference.statistic,
        f: reference.f(),
        p_value: reference.f().p_value(responses.method)?,
        intervals: reference.intervals(&Vec::from_iter(estimates), options.alpha)?,
        mahalanobis: (reference.statistic * variance).sqrt(),
        cells: cell_means(&cells, &kept, options.alpha)?,
        variables: responses.names.clone(),
        null_mean,
        checks,
        warnings,
    })
}
