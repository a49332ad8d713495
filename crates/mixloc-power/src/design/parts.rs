//! The pieces that a design is made of.

/// The most subjects in one group.
pub(crate) const MOST_SUBJECTS: u64 = 1_000_000_000;
/// The newest version of the file format.
pub(super) const VERSION: i64 = 1;

pub(crate) type Matrix = Vec<Vec<f64>>;

/// A design as it was given, before it is checked.
#[derive(Debug, Clone, Default)]
pub(super) struct Draft {
    pub(super) variables: Option<Vec<String>>,
    pub(super) states: Option<Vec<String>>,
    pub(super) names: Option<Vec<String>>,
    pub(super) spread: Spread,
    pub(super) null: Option<Population>,
    pub(super) groups: Vec<Group>,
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
