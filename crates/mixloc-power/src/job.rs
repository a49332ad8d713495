//! The data of one power calculation.

use mixloc_dist::Tables;

use crate::{Design, Options, Test, model::Model};

/// A test of a model at given group sizes.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) design: &'a Design,
    pub(crate) model: &'a Model,
    pub(crate) sizes: &'a [u64],
    pub(crate) test: Test,
    pub(crate) options: &'a Options,
}

impl Job<'_> {
    pub(crate) fn subjects(self) -> u64 {
        self.sizes.iter().sum()
    }

    pub(crate) fn is_nonempty(self) -> bool {
        self.options.tables == Tables::Nonempty
    }

    /// The fewest subjects, in each group and in all, with which the test can be done on some study
    /// that shows every state.
    pub(crate) fn least_sizes(self) -> (u64, u64) {
        let (states, dim) = (self.model.states, self.model.width());
        let groups = self.sizes.len();
        if self.design.is_paired() {
            return (1, 2 * (dim as u64 + 1));
        }
        let full = self.is_nonempty() || matches!(self.test, Test::Mahalanobis | Test::Matusita);
        let each = if full { states } else { 1 };
        let all = match self.test {
            Test::MaxT => groups + 1,
            _ if self.test.scores_states() => groups + states - 1 + dim,
            _ => groups * each + dim,
        };
        (each as u64, all as u64)
    }
}
