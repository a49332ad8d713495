//! Separate tests of the counts and of each state's means, joined by Bonferroni's bound.

use mixloc_dist::Method;

use crate::{Error, PValue, Result, WilksTest, fit::Fit};

/// One test of the counts and one of the means in each state, each at an equal share of the level.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SeparateTests {
    /// The test of the counts; `None` with one state.
    pub counts: Option<PValue>,
    /// The test of the means in each state, against the covariance pooled over all cells; `None`
    /// where a state has nothing to compare.
    pub states: Vec<Option<WilksTest>>,
    /// The number of tests that exist.
    pub tests: usize,
    /// The smallest p-value times `tests`, at most 1. Approximate, being an upper bound.
    pub p_value: PValue,
}

impl SeparateTests {
    pub(crate) fn new(counts: Option<PValue>, fit: &Fit, states: usize) -> Result<Self> {
        let states = fit.tests_by_state(states)?;
        let all = || {
            counts
                .into_iter()
                .chain(states.iter().flatten().map(|test| test.p_value))
        };
        let smallest = all().min_by(|a, b| a.ln_value.total_cmp(&b.ln_value));
        let smallest = smallest.ok_or(Error::NothingToTest {
            constant: Vec::new(),
        })?;
        let tests = all().count();
        Ok(Self {
            p_value: smallest.times(tests).under(Method::Approximate),
            counts,
            states,
            tests,
        })
    }
}
