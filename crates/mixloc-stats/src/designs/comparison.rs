//! The comparison of groups after adjustment, with its follow-ups and pairs.

use mixloc_dist::{SumOptions, Tables, strata::CochranMantelHaenszel};

use super::{
    confounding::check_design,
    diagnostics, follow_up,
    joint::{Crossing, Form, Joint, NullLaw},
    layout, likelihood_ratio,
    options::{DesignOptions, Effects},
    score,
    study::{Factor, Study},
};
use crate::{
    Checks, Error, FollowUp, PValue, Pair, Parts, Result, Statistic, Warning, WilksTest,
    assumptions::{Remedies, weakened},
    compare::{adjust_follow_ups, pairs_of_groups, share_tests, sum_warnings},
};

/// The result of [`compare`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AdjustedComparison {
    /// The statistic that was used.
    pub form: Form,
    /// The differences that it looks for.
    pub effects: Effects,
    /// The reference set, in the likelihood ratio form.
    pub tables: Tables,
    /// The number of rows.
    pub n: u64,
    /// The labels of the groups.
    pub groups: Vec<String>,
    /// The labels of the states that have rows.
    pub states: Vec<String>,
    /// The categorical outcomes that make those states.
    pub factors: Vec<Factor>,
    /// The continuous variables that were used.
    pub variables: Vec<String>,
    /// The count in each group (outer) and state (inner).
    pub counts: Vec<Vec<u64>>,
    /// The statistic and its parts. In the score form, `g2` is Q and `continuous` is w.
    pub statistic: Statistic,
    /// The probability of a statistic as large.
    pub p_value: PValue,
    /// Where `p_value` is only a bound, the score form's tail by chi-square.
    pub large_sample: Option<PValue>,
    /// The law that `p_value` came from.
    pub law: NullLaw,
    /// A test of each part alone.
    pub parts: Parts,
    /// Which states and variables carry the difference.
    pub follow_ups: Vec<FollowUp>,
    /// The test of each pair of groups, if asked for.
    pub pairwise: Vec<Pair>,
    /// The test that each covariate has one slope in all groups.
    pub slopes: Option<WilksTest>,
    /// The checks of the residuals.
    pub checks: Checks,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// Tests whether groups differ in categorical and continuous outcomes, given strata and covariates.
///
/// With strata or [`Effects::Main`] the statistic is `Q + w`. Q is the generalised
/// Cochran-Mantel-Haenszel statistic of the categorical outcomes. w is the point of chi-square that
/// has the p-value of Wilks' test of the continuous ones, given the strata, the covariates and the
/// categorical outcomes. Otherwise it is the likelihood ratio of [`compare`](crate::compare()), with
/// Wilks' ratio adjusted for the covariates.
///
/// Either p-value is exact if the groups are exchangeable within strata and the errors are normal with
/// one covariance matrix. The categorical outcomes are not adjusted for covariates, which is right
/// where the groups were randomised.
///
/// # Errors
/// As for [`check_design`], and with gaps, nothing that varies, or too few rows.
pub fn compare(study: &Study, options: &DesignOptions) -> Result<AdjustedComparison> {
    let mut warnings = check_design(study)?;
    let (crossing, sum) = (Crossing::new(study)?, &options.sum.pooled());
    let (mut joint, counts) = joint(
        study,
        &crossing,
        options,
        &sum.leaving(0.1 + 0.3 * f64::from(options.pairwise)),
    )?;
    let by_state = (&crossing.states.of_rows[..], &crossing.states.names[..]);
    if let (Some((_, responses)), Some(means)) = (&mut joint.fitted, &mut joint.means) {
        let flat_spots = diagnostics::flat_spots(study, by_state, responses)?;
        responses.method = weakened(responses.method, &flat_spots);
        responses
            .fit
            .iter_mut()
            .for_each(|fit| fit.method = responses.method);
        (joint.p_value, means.p_value) = (
            joint.p_value.under(responses.method),
            means.p_value.under(responses.method),
        );
        warnings.extend(flat_spots);
    }
    let (table, states) = (&crossing.table, &crossing.states);
    let (categorical, mut follow_ups) = match &counts {
        Some(law) => (
            match joint.law {
                _ if law.rank() == 0 => None,
                NullLaw::Score { df: 0, .. } => Some(joint.p_value),
                _ => Some(follow_up::side_test(law, sum, 1)?),
            },
            follow_up::shares(study, &crossing, options.effects, sum)?,
        ),
        None => (
            (states.names.len() > 1)
                .then(|| table.side_test(sum, 1))
                .transpose()?,
            share_tests(table, &states.names, sum)?,
        ),
    };
    follow_ups.extend(follow_up::means(&joint, &crossing, options.effects)?);
    adjust_follow_ups(&mut follow_ups);
    let pairwise = options.pairwise.then(|| {
        pairs_of_groups(&study.group_names, sum, |a, b, sum| {
            let pair = study.subset(|row| [a, b].contains(&study.groups[row]));
            main_test(&pair, options, sum)
        })
    });
    let pairwise = pairwise.transpose()?.unwrap_or_default();
    let parts = Parts {
        categorical,
        continuous: joint.means,
    };
    warnings.extend(joint.warnings);
    warnings.extend(sum_warnings(
        &joint.p_value,
        None,
        &parts,
        &follow_ups,
        &pairwise,
    ));

    let (mut checks, mut slopes, mut variables) = (
        Checks {
            box_m: None,
            mardia: None,
        },
        None,
        Vec::new(),
    );
    if let Some((layout, responses)) = joint.fitted {
        if responses.testable().is_some() {
            let by_state = (options.effects == Effects::Full).then_some(by_state);
            let (found, failed) =
                diagnostics::checks(study, by_state, &responses, Remedies::OF_COMPARISON)?;
            checks = found;
            warnings.extend(failed);
            let (test, warning) =
                diagnostics::equal_slopes(study, layout, &responses, &sum.progress);
            slopes = test;
            warnings.extend(warning);
        }
        variables = responses.names;
    }
    let large_sample = match joint.law {
        NullLaw::Score { rank, df, .. } if joint.p_value.is_bound => Some(PValue::chi_squared(
            joint.statistic.value,
            (rank + df) as f64,
        )?),
        _ => None,
    };
    Ok(AdjustedComparison {
        form: if counts.is_some() {
            Form::Score
        } else {
            Form::LikelihoodRatio
        },
        effects: options.effects,
        tables: options.tables,
        n: study.len() as u64,
        groups: study.group_names.clone(),
        states: states.names.clone(),
        factors: states.factors.clone(),
        variables,
        counts: table.counts.clone(),
        statistic: joint.statistic,
        p_value: joint.p_value,
        large_sample,
        law: joint.law,
        parts,
        follow_ups,
        pairwise,
        slopes,
        checks,
        warnings,
    })
}

/// The p-value of [`compare`] alone, without the cost of its follow-ups and checks.
///
/// # Errors
/// As for [`compare`].
pub fn p_value(study: &Study, options: &DesignOptions) -> Result<PValue> {
    Ok(main_test(study, options, &options.sum)?.1)
}

/// Roughly the seconds that [`compare`] takes to fit the cells, which no time budget limits. It is 0
/// where that is sure to be under a second.
pub fn fit_seconds(study: &Study, options: &DesignOptions) -> f64 {
    let (rows, groups) = (study.len(), study.group_names.len());
    let seconds = |cells| layout::seconds(rows, cells, study.covariates.len());
    let levels = study.categorical.iter().map(|own| own.levels.len());
    let most = levels.fold(groups, usize::saturating_mul);
    let cells = match options.effects {
        _ if study.continuous.is_empty() => None,
        Effects::Main => Some(groups + study.shares().count()),
        Effects::Full if seconds(most).is_some_and(|most| most < 1.0) => None,
        Effects::Full => Crossing::new(study)
            .ok()
            .map(|own| own.states_of_cells.len()),
    };
    cells.and_then(seconds).unwrap_or(0.0)
}

fn main_test(
    study: &Study,
    options: &DesignOptions,
    sum: &SumOptions,
) -> Result<(Statistic, PValue)> {
    check_design(study)?;
    let crossing = Crossing::new(study)?;
    let (joint, _) = joint(study, &crossing, options, sum)?;
    Ok((joint.statistic, joint.p_value))
}

/// The test in the form that suits the study and, in the score form, the law of Q.
fn joint<'a>(
    study: &'a Study,
    crossing: &'a Crossing,
    options: &DesignOptions,
    sum: &SumOptions,
) -> Result<(Joint<'a>, Option<CochranMantelHaenszel>)> {
    if study.strata_name.is_none() && options.effects == Effects::Full {
        return Ok((
            likelihood_ratio::test(study, crossing, options.tables, sum)?,
            None,
        ));
    }
    if options.tables != Tables::All {
        return Err(Error::Argument(
            "--tables belongs to the likelihood ratio; with strata, pairs or main effects every arrangement counts, so leave it out".to_owned(),
        ));
    }
    let (joint, counts) = score::test(study, crossing, options.effects, sum)?;
    Ok((joint, Some(counts)))
}
