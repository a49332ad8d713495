//! A design before it is checked.

use mixloc_stats::Comparison;

use super::{
    check::{check, names},
    checked::Design,
    key::Place,
    parts::{Draft, Group, Population, Spread},
};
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
    draft: Draft,
}

impl Design {
    /// Starts a design in code.
    pub fn builder() -> DesignBuilder {
        DesignBuilder::default()
    }

    /// The same design with other names for its groups.
    ///
    /// # Errors
    /// Unless there is one name for each group, and they differ.
    pub fn with_group_names(&self, given: &[impl AsRef<str>]) -> Result<Self> {
        let key = Place::Top.key("groups");
        Ok(Self {
            names: names(Some(owned(given)), key, 'g', self.groups.len())?,
            ..self.clone()
        })
    }

    /// The model that [`compare`](mixloc_stats::compare()) fitted, so that a pilot study can size the
    /// next. A cell that was empty gets probability 0. A pilot's effects are estimates, and noise
    /// makes them look larger than they are.
    ///
    /// # Errors
    /// If the fit is beyond the limits of a design.
    pub fn from_comparison(comparison: &Comparison) -> Result<Self> {
        let model = &comparison.model;
        let mut builder = Self::builder().covariance(&model.covariance);
        let populations = model.probabilities.iter().zip(&model.means);
        for (&n, (probabilities, means)) in comparison.group_sizes.iter().zip(populations) {
            builder = builder.group(n, probabilities, means);
        }
        let named = |names: &[String]| !names.contains(&String::new());
        if named(&comparison.groups) {
            builder = builder.group_names(&comparison.groups);
        }
        if named(&comparison.states) {
            builder = builder.state_names(&comparison.states);
        }
        if named(&comparison.variables) {
            builder = builder.variable_names(&comparison.variables);
        }
        builder.build()
    }
}

impl DesignBuilder {
    /// The covariance matrix within every cell.
    pub fn covariance(mut self, matrix: &[Vec<f64>]) -> Self {
        self.draft.spread = Spread::Common(matrix.to_vec());
        self
    }

    /// A covariance matrix for each state, in place of a common one.
    pub fn covariances(mut self, matrices: &[Vec<Vec<f64>>]) -> Self {
        self.draft.spread = Spread::ByState(matrices.to_vec());
        self
    }

    /// Adds a group of `n` subjects, with a probability and a row of means for each state.
    pub fn group(mut self, n: u64, probabilities: &[f64], means: &[Vec<f64>]) -> Self {
        self.draft.groups.push(Group {
            n,
            population: Population::new(probabilities.to_vec(), means.to_vec()),
            spread: Spread::Absent,
        });
        self
    }

    /// The standard that a single group is tested against.
    pub fn null(mut self, probabilities: &[f64], means: &[Vec<f64>]) -> Self {
        self.draft.null = Some(Population::new(probabilities.to_vec(), means.to_vec()));
        self
    }

    /// Names the groups.
    pub fn group_names(mut self, names: &[impl AsRef<str>]) -> Self {
        self.draft.names = Some(owned(names));
        self
    }

    /// Names the states.
    pub fn state_names(mut self, names: &[impl AsRef<str>]) -> Self {
        self.draft.states = Some(owned(names));
        self
    }

    /// Names the categorical outcomes, whose levels each state's name must join with `/`.
    pub fn categorical_names(mut self, names: &[impl AsRef<str>]) -> Self {
        self.draft.categorical = owned(names);
        self
    }

    /// Names the continuous variables.
    pub fn variable_names(mut self, names: &[impl AsRef<str>]) -> Self {
        self.draft.variables = Some(owned(names));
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
        check(self.draft)
    }
}

fn owned(names: &[impl AsRef<str>]) -> Vec<String> {
    names.iter().map(|name| name.as_ref().to_owned()).collect()
}
