//! Which states and variables carry a difference.

use std::fmt;

use mixloc_dist::{SumOptions, g_squared};

use super::study::Study;
use crate::{PValue, Result, p_value::holm, table::Table};

/// The most tests of shares that may cost a sum over tables each.
const MOST_SUMS: usize = 10;
/// A sum over no more tables than this costs next to nothing, and is always done.
const FREE_SUM: f64 = 1_000.0;

/// What a [`FollowUp`] asks. `Display` gives a short phrase.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// Does this state's share differ between groups? The G test of it against all other states.
    /// Of two states only the first is tested, as the second would repeat it.
    Share(String),
    /// Do the means differ between groups within this state? Wilks' test with the pooled covariance.
    State(String),
    /// Does this variable differ between groups, within states? Its F test.
    Variable(String),
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Share(state) => write!(f, "share of {state}"),
            Self::State(state) => write!(f, "means in {state}"),
            Self::Variable(variable) => f.write_str(variable),
        }
    }
}

/// A test of one piece of the null hypothesis.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FollowUp {
    /// The piece.
    pub subject: Subject,
    /// G2 for a share (Q in the score form), Wilks' ratio for a state, F for a variable.
    pub statistic: f64,
    /// The p-value of this test alone.
    pub p_value: PValue,
    /// The p-value with Holm's adjustment for all the follow-ups of the comparison.
    pub adjusted: PValue,
}

impl FollowUp {
    pub(crate) fn new(subject: Subject, statistic: f64, p_value: PValue) -> Self {
        Self {
            subject,
            statistic,
            p_value,
            adjusted: p_value,
        }
    }
}

pub(super) fn follow_ups(
    Study {
        cells, table, fit, ..
    }: &Study,
    sum: &SumOptions,
) -> Result<Vec<FollowUp>> {
    let states = cells.states();
    let mut tests = share_tests(table, states, sum)?;
    if states.len() > 1 {
        for (state, test) in states.iter().zip(fit.tests_by_state(states.len())?) {
            tests.extend(
                test.map(|t| FollowUp::new(Subject::State(state.clone()), t.wilks, t.p_value)),
            );
        }
    }
    if fit.df_hypothesis() > 0 {
        for (name, test) in cells
            .names(fit.kept())
            .into_iter()
            .zip(fit.tests_by_variable()?)
        {
            tests.push(FollowUp::new(
                Subject::Variable(name),
                test.f_or_wilks(),
                test.p_value,
            ));
        }
    }
    adjust_follow_ups(&mut tests);
    Ok(tests)
}

pub(crate) fn adjust_follow_ups(tests: &mut [FollowUp]) {
    let adjusted = holm(&tests.iter().map(|test| test.p_value).collect::<Vec<_>>());
    for (test, adjusted) in tests.iter_mut().zip(adjusted) {
        test.adjusted = adjusted;
    }
}

/// A share with few tables is summed at once. The others are screened by chi-square, and those
/// that stand out most are tested with care.
pub(crate) fn share_tests(
    table: &Table,
    states: &[String],
    sum: &SumOptions,
) -> Result<Vec<FollowUp>> {
    let count = if states.len() > 2 {
        states.len()
    } else {
        states.len() - 1
    };
    let mut tests = Vec::new();
    for (s, state) in states.iter().enumerate().take(count) {
        let split = table.against_rest(s);
        let p_value = if split.most_tables() <= FREE_SUM {
            split.side_test(sum, 1)?
        } else {
            split.rough_test()?
        };
        tests.push(FollowUp::new(
            Subject::Share(state.clone()),
            g_squared(&split.counts),
            p_value,
        ));
    }
    let is_rough = |&s: &usize| tests[s].p_value.algorithm.is_none();
    let mut order: Vec<usize> = (0..count).filter(is_rough).collect();
    order.sort_by(|&a, &b| tests[b].statistic.total_cmp(&tests[a].statistic));
    order.truncate(MOST_SUMS);
    for &s in &order {
        tests[s].p_value = table.against_rest(s).side_test(sum, order.len())?;
    }
    Ok(tests)
}
