//! A design before it is checked.

use super::{Design, Group, Matrix, Population, Spread, check};
use crate::Result;

/// A design in the making. Each method stands for the key of a design file that has its name.
///
/// ```
/// let design = mixloc_power::Design::builder()
///     .covariance(&[vec![1.0]])
///     .group(20, &[0.5, 0.5], &[vec![0.0], vec![5.0]])
///     .group(20, &[0.8, 0.2], &[vec![0.8], vec![5.8]])
///     .group_names(&["control", "treated"])
///     .build()?;
/// assert_eq!(design.sizes(), [20, 20]);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct DesignBuilder {
    pub(super) variables: Option<Vec<String>>,
    pub(super) states: Option<Vec<String>>,
    pub(super) names: Option<Vec<String>>,
    pub(super) spread: Spread,
    pub(super) null: Option<Population>,
    pub(super) groups: Vec<Group>,
}

impl DesignBuilder {
    /// The covariance matrix within every cell.
    pub fn covariance(mut self, matrix: &[Vec<f64>]) -> Self {
        self.spread = Spread::Common(matrix.to_vec());
        self
    }

    /// A covariance matrix for each state, in place of a common one.
    pub fn covariances(mut self, matrices: &[Vec<Vec<f64>>]) -> Self {
        self.spread = Spread::ByState(matrices.to_vec());
        self
    }

    /// Adds a group of `n` subjects, with a probability and a row of means for each state.
    pub fn group(mut self, n: u64, probabilities: &[f64], means: &[Vec<f64>]) -> Self {
        self.groups.push(Group {
            n,
            population: Population::new(probabilities.to_vec(), means.to_vec()),
            spread: Spread::Absent,
        });
        self
    }

    /// The standard that a single group is tested against.
    pub fn null(mut self, probabilities: &[f64], means: &[Vec<f64>]) -> Self {
        self.null = Some(Population::new(probabilities.to_vec(), means.to_vec()));
        self
    }

    /// Names the groups.
    pub fn group_names(mut self, names: &[impl AsRef<str>]) -> Self {
        self.names = Some(owned(names));
        self
    }

    /// Names the states.
    pub fn state_names(mut self, names: &[impl AsRef<str>]) -> Self {
        self.states = Some(owned(names));
        self
    }

    /// Names the continuous variables.
    pub fn variable_names(mut self, names: &[impl AsRef<str>]) -> Self {
        self.variables = Some(owned(names));
        self
    }

    /// Checks the design.
    ///
    /// # Errors
    /// Each names its key: shapes that disagree, probabilities that do not sum to 1 within 1e-6, a
    /// covariance matrix that is not symmetric and positive definite, a name given twice, one group
    /// without a null or several with one, or more than 10,000 groups or states, 200,000 cells,
    /// 1,000 variables or 1e9 subjects in a group.
    pub fn build(self) -> Result<Design> {
        check::check(self)
    }
}

impl Population {
    /// No means at all stands for no continuous variable.
    pub(super) fn new(probabilities: Vec<f64>, mut means: Matrix) -> Self {
        if means.is_empty() {
            means.resize(probabilities.len(), Vec::new());
        }
        Self {
            probabilities,
            means,
        }
    }
}

fn owned(names: &[impl AsRef<str>]) -> Vec<String> {
    names.iter().map(|name| name.as_ref().to_owned()).collect()
}
