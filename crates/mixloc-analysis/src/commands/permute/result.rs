//! What `permute` finds.

use mixloc_perm::PermutationTest;
use mixloc_stats::designs::Outcomes;

use crate::{commands::rearranged::PermutedPair, notes::Adjusted};

/// What [`Permute`](crate::Permute) finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Permuted {
    /// The test.
    pub test: PermutationTest,
    /// How the rows were rearranged and scored.
    pub scheme: Scheme,
    /// The names of the groups, if there are any.
    pub groups: Vec<String>,
    /// What the test was adjusted for.
    pub adjusted: Adjusted,
    /// The steps that EM took to fill the gaps; `None` if there were none.
    pub iterations: Option<usize>,
    /// The test of each pair of groups, if asked for.
    pub pairwise: Vec<PermutedPair>,
    /// Each variable's effect, for a studentised test.
    pub outcomes: Option<Outcomes>,
}

/// How a permutation test rearranges and scores its rows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Scheme {
    /// Rows are exchanged, and the statistic pools their spread.
    Pooled,
    /// Rows are exchanged, and the statistic gives each group its own spread.
    Studentised {
        /// Whether that was asked for, and not only brought by gaps or by subjects' averages.
        is_unequal: bool,
    },
    /// The signs of whole rows are flipped.
    SignFlips {
        /// The centre of each variable or difference under the null.
        null_mean: Vec<f64>,
    },
}
