//! Which states and variables carry a difference, under the same adjustment.

use mixloc_dist::{SumOptions, strata::CochranMantelHaenszel};

use super::{
    joint::{Crossing, Joint},
    layout::Layout,
    options::Effects,
    projection::dot,
    score::counts_law,
    study::Study,
};
use crate::{
    FollowUp, PValue, Result, Subject,
    fit::{Deviation, Fit},
    table::side_options,
};

/// The most tests of shares, times the rows that each must sort.
const MOST_WORK: usize = 50_000_000;

/// Q as one of a `family` of secondary tests: exact if that is quick, and else by chi-square.
pub(super) fn side_test(
    law: &CochranMantelHaenszel,
    sum: &SumOptions,
    family: usize,
) -> Result<PValue> {
    match law.exact_tail(0.0, 0, &side_options(sum, family))? {
        Some(tail) => Ok(PValue::of_score(&tail)),
        None => PValue::chi_squared(law.statistic(), law.rank() as f64),
    }
}

/// The test within strata of each state's share or, for main effects, of each level's.
pub(super) fn shares(
    study: &Study,
    crossing: &Crossing,
    effects: Effects,
    sum: &SumOptions,
) -> Result<Vec<FollowUp>> {
    let (states, mut tests) = (&crossing.states, Vec::new());
    let family = match (effects, states.names.len()) {
        (Effects::Main, _) => study.shares().count(),
        (Effects::Full, count @ 3..) => count,
        (Effects::Full, count) => count - 1,
    };
    if family * study.len() > MOST_WORK {
        return Ok(tests);
    }
    let mut test = |name: &String, has: &dyn Fn(usize) -> bool| -> Result<()> {
        sum.progress.report(tests.len() as f64 / family as f64);
        let law = counts_law(study, &[vec![], vec![0]], |row| usize::from(has(row)))?;
        if law.rank() > 0 {
            tests.push(FollowUp::new(
                Subject::Share(name.clone()),
                law.statistic(),
                side_test(&law, sum, family)?,
            ));
        }
        Ok(())
    };
    match effects {
        Effects::Main => study
            .shares()
            .try_for_each(|column| test(&column.name, &|row| column.values[row] == 1.0))?,
        Effects::Full => (0..family).try_for_each(|state| {
            test(&states.names[state], &|row| states.of_rows[row] == state)
        })?,
    }
    Ok(tests)
}

/// The test of the means in each state, if the layout has cells, and of each variable.
pub(super) fn means(joint: &Joint, crossing: &Crossing, effects: Effects) -> Result<Vec<FollowUp>> {
    let mut tests = Vec::new();
    let Some((layout, responses)) = &joint.fitted else {
        return Ok(tests);
    };
    let Some(fit) = responses.testable() else {
        return Ok(tests);
    };
    if effects == Effects::Full && crossing.states.names.len() > 1 {
        let mut start = 0;
        for cells in crossing.states_of_cells.chunk_by(|a, b| a == b) {
            let deviations = between(layout, fit, start..start + cells.len());
            if !deviations.is_empty() {
                let (test, state) = (
                    fit.test_of_others(&deviations)?,
                    crossing.states.names[cells[0]].clone(),
                );
                tests.push(FollowUp::new(
                    Subject::State(state),
                    test.wilks,
                    test.p_value,
                ));
            }
            start += cells.len();
        }
    }
    for (name, test) in responses.names.iter().zip(fit.tests_by_variable()?) {
        tests.push(FollowUp::new(
            Subject::Variable(name.clone()),
            test.f_or_wilks(),
            test.p_value,
        ));
    }
    Ok(tests)
}

/// Orthonormal contrasts of some cells' means, as far as the design can tell them.
fn between(layout: &Layout, fit: &Fit, cells: std::ops::Range<usize>) -> Vec<Deviation> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for later in cells.clone() {
        let Some(mut weights) =
            (cells.start..later).find_map(|earlier| layout.contrast(earlier, later))
        else {
            continue;
        };
        for other in &basis {
            let slope = dot(other, &weights);
            weights
                .iter_mut()
                .zip(other)
                .for_each(|(w, b)| *w -= slope * b);
        }
        let length = dot(&weights, &weights).sqrt();
        basis.push(weights.iter().map(|w| w / length).collect());
    }
    let deviation = |weights: &Vec<f64>| {
        let entry = |j: usize| {
            weights
                .iter()
                .zip(&fit.deviations)
                .map(|(w, own)| w * own.vector[j])
                .sum()
        };
        Deviation {
            state: 0,
            vector: (0..fit.dim()).map(entry).collect(),
        }
    };
    basis.iter().map(deviation).collect()
}
