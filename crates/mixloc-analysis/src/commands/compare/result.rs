//! What `compare` finds.

use mixloc_perm::PermutationTest;
use mixloc_stats::{
    Comparison, PValue,
    designs::{AdjustedComparison, Canonical, Outcomes},
};

use crate::{commands::rearranged::PermutedPair, notes::Adjusted};

/// What [`Compare`](crate::Compare) finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Compared {
    /// The test of all outcomes together.
    pub test: JointTest,
    /// What it was adjusted for.
    pub adjusted: Adjusted,
    /// A second test that needs no normality, if that was asked for.
    pub permutation: Option<PermutationTest>,
    /// Each outcome's summaries and effect.
    pub outcomes: Outcomes,
    /// The groups on the canonical variates, if a page is wanted.
    pub canonical: Option<Canonical>,
}

/// The test of all outcomes together, in the form that suits the study.
#[derive(Debug, Clone)]
pub enum JointTest {
    /// De Leon and Zhu's test, for one factor and independent, complete rows.
    Plain(Box<Comparison>),
    /// The score form, or the likelihood ratio with covariates.
    Adjusted(Box<AdjustedComparison>),
    /// The permutation test for gaps, unequal spread and averaged subjects.
    Studentised(Box<Studentised>),
}

/// The studentised permutation test of all outcomes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Studentised {
    /// The test.
    pub test: PermutationTest,
    /// Whether a covariance matrix for each group was asked for.
    pub is_unequal: bool,
    /// The steps that EM took to fill the gaps; `None` if there were none.
    pub iterations: Option<usize>,
    /// The test of each pair of groups, if asked for.
    pub pairwise: Vec<PermutedPair>,
}

impl Compared {
    /// The p-value of the test of all outcomes together.
    pub fn p_value(&self) -> &PValue {
        match &self.test {
            JointTest::Plain(test) => &test.p_value,
            JointTest::Adjusted(test) => &test.p_value,
            JointTest::Studentised(own) => &own.test.p_value,
        }
    }
}
