//! The pieces that a design is made of.

/// The most subjects in one group.
pub(crate) const MOST_SUBJECTS: u64 = 1_000_000_000;
/// The newest version of the file format.
pub(super) const VERSION: i64 = 2;
/// The most groups, and the most states.
pub(super) const MOST_LEVELS: usize = 10_000;
pub(super) const MOST_VARIABLES: usize = 1_000;

pub(crate) type Matrix = Vec<Vec<f64>>;

/// A design as it was given, before it is checked.
#[derive(Debug, Clone, Default)]
pub(super) struct Draft {
    pub(super) variables: Option<Vec<String>>,
    pub(super) states: Option<Vec<String>>,
    pub(super) categorical: Vec<String>,
    pub(super) conduct: Conduct,
    pub(super) names: Option<Vec<String>>,
    pub(super) spread: Spread,
    pub(super) null: Option<Population>,
    pub(super) groups: Vec<Group>,
}

/// How a study is run. Start from the default, which has none of these, and set fields. Each is the
/// key of a design file that has its name.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Conduct {
    /// The number of normal covariates, which are independent of the group and the state. By default
    /// there is one for each continuous outcome, such as its baseline.
    pub covariates: Option<usize>,
    /// The share of each continuous outcome's variance within a state that the covariates explain.
    pub covariate_r2: Option<f64>,
    /// For matched pairs, the correlation between their members in each categorical outcome, and in
    /// each continuous one given the states.
    pub pair_correlation: Option<f64>,
    /// The share of each group, or of the pairs, that is lost for reasons unrelated to the outcomes.
    pub dropout: Option<f64>,
}

/// One categorical outcome: its number of levels, and the level of each state.
#[derive(Debug, Clone)]
pub(crate) struct Factor {
    pub(crate) levels: usize,
    pub(crate) of_states: Vec<usize>,
}

/// State probabilities, and a row of means for each state.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Population {
    pub(super) probabilities: Vec<f64>,
    pub(crate) means: Matrix,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Group {
    pub(super) n: u64,
    pub(crate) population: Population,
    pub(super) spread: Spread,
}

/// The covariance matrices that one table of a design gives.
#[derive(Debug, Clone, PartialEq, Default)]
pub(super) enum Spread {
    #[default]
    Absent,
    Common(Matrix),
    ByState(Vec<Matrix>),
}

impl Spread {
    pub(super) fn of_state(&self, state: usize) -> Option<&Matrix> {
        match self {
            Self::Absent => None,
            Self::Common(matrix) => Some(matrix),
            Self::ByState(matrices) => matrices.get(state),
        }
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

    /// The probabilities, scaled to sum to 1.
    pub(crate) fn shares(&self) -> Vec<f64> {
        let sum: f64 = self.probabilities.iter().sum();
        self.probabilities.iter().map(|p| p / sum).collect()
    }
}
