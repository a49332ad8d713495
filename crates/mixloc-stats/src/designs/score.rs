//! The score form: `X = Q + w`, for strata and for main effects.

use mixloc_dist::{
    ChiSquared, Distribution, Method, SumOptions, Tails,
    strata::{CochranMantelHaenszel, Count},
};

use super::{
    joint::{Crossing, Joint, NullLaw, nothing_to_test},
    layout::{Layout, check_size},
    options::Effects,
    projection::Space,
    responses::Responses,
    study::{States, Study},
};
use crate::{Error, PValue, Result, Statistic, Warning, warning::Names};

/// The point of chi-square on `df` degrees of freedom that has the probability `exp(ln_p)` above it.
///
/// Applied to an exact p-value, it gives a variable that is exactly chi-square under the null.
///
/// # Errors
/// If `df` is 0, or `ln_p` is positive or NaN.
pub fn chi_squared_point(ln_p: f64, df: u64) -> Result<f64> {
    Ok(ChiSquared::new(df as f64)?.inverse(Tails::from_ln_sf(ln_p)?)?)
}

/// For each state, the indicators that are 1 in it.
pub(super) fn indicators(states: &States, effects: Effects) -> Vec<Vec<usize>> {
    let of_state = |state: usize| match effects {
        Effects::Full => Vec::from_iter(state.checked_sub(1)),
        Effects::Main => {
            let (mut start, mut own) = (0, Vec::new());
            for factor in &states.factors {
                own.extend(
                    factor.of_states[state]
                        .checked_sub(1)
                        .map(|level| start + level),
                );
                start += factor.levels.len() - 1;
            }
            own
        }
    };
    (0..states.names.len()).map(of_state).collect()
}

/// Q with its law, for a state of each row.
pub(super) fn counts_law(
    study: &Study,
    indicators: &[Vec<usize>],
    state: impl Fn(usize) -> usize,
) -> Result<CochranMantelHaenszel> {
    let count = |row: usize| Count {
        stratum: study.strata[row],
        group: study.groups[row],
        state: state(row),
        rows: 1,
    };
    CochranMantelHaenszel::new(indicators, (0..study.len()).map(count).collect()).map_err(|error| {
        Error::Unsuitable(format!(
            "{error}; use fewer groups or, with many states, --effects main"
        ))
    })
}

pub(super) fn test<'a>(
    study: &'a Study,
    crossing: &Crossing,
    effects: Effects,
    sum: &SumOptions,
) -> Result<(Joint<'a>, CochranMantelHaenszel)> {
    let Crossing { states, table, .. } = crossing;
    let counts = counts_law(study, &indicators(states, effects), |row| {
        states.of_rows[row]
    })?;
    let (mut warnings, mut means, mut df, mut method) = (Vec::new(), None, 0, Method::Exact);
    let fitted = (!study.continuous.is_empty())
        .then(|| fit(study, crossing, effects, sum))
        .transpose()?;
    if let Some((_, responses)) = &fitted {
        let groups = table.groups.len() as u64;
        let contrasts = match effects {
            Effects::Main => groups - 1,
            Effects::Full => table
                .states
                .iter()
                .map(|&total| total.min(groups) - 1)
                .sum(),
        };
        (means, df, method) = (
            responses.test()?,
            responses.names.len() as u64 * contrasts,
            responses.method,
        );
        warnings.clone_from(&responses.warnings);
        match &responses.fit {
            Err(too_few) if counts.rank() == 0 => return Err(too_few.clone()),
            Err(_) => warnings.push(Warning::Note(format!(
                "too few rows are left after adjustment to test {}, so only the categorical outcomes count; use {}fewer variables",
                Names(&responses.names),
                if effects == Effects::Full { "--effects main, or " } else { "" }
            ))),
            Ok(_) if means.is_none() && !responses.names.is_empty() => warnings.push(Warning::NoMeansCompared { variables: responses.names.clone() }),
            Ok(_) => {}
        }
    }
    if counts.rank() == 0 && means.is_none() {
        return Err(nothing_to_test(study));
    }
    let w = means.map_or(Ok(0.0), |test| chi_squared_point(test.p_value.ln_value, df))?;
    let tail = counts.tail(w, df, sum)?;
    let joint = Joint {
        statistic: Statistic {
            value: counts.statistic() + w,
            g2: counts.statistic(),
            continuous: w,
            wilks: means.map_or(1.0, |test| test.wilks),
        },
        p_value: PValue::of_score(&tail).under(method),
        law: NullLaw::Score {
            atoms: tail.atoms,
            rank: counts.rank() as u64,
            df,
            draws: tail.draws,
        },
        means,
        fitted,
        warnings,
    };
    Ok((joint, counts))
}

/// The groups or the cells, given the strata, the indicators and the covariates.
fn fit<'a>(
    study: &'a Study,
    crossing: &Crossing,
    effects: Effects,
    sum: &SumOptions,
) -> Result<(Layout<'a>, Responses)> {
    let (mut space, labels) = match effects {
        Effects::Main => (Space::new(&study.strata, study.shares()), &study.groups),
        Effects::Full => {
            let (mut space, states) = (Space::new(&study.strata, []), &crossing.states);
            check_size(
                study.len(),
                crossing.states_of_cells.len(),
                states.names.len(),
            )?;
            for state in 1..states.names.len() {
                sum.progress
                    .report(state as f64 / states.names.len() as f64);
                space.add_indicator(&states.of_rows, state);
            }
            (space, &crossing.cells)
        }
    };
    for covariate in &study.covariates {
        space.add(&covariate.values);
    }
    let layout = Layout::new(space, labels, &sum.progress)?;
    let responses = Responses::new(&layout, &study.continuous)?;
    Ok((layout, responses))
}
