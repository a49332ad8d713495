//! The populations and sample sizes of a planned study.

mod builder;
mod check;
mod key;
mod read;
mod write;

pub use builder::DesignBuilder;
use mixloc_stats::Comparison;

use self::key::Place;
use crate::Result;

/// The most subjects in one group.
pub(crate) const MOST_SUBJECTS: u64 = 1_000_000_000;
/// The newest version of the file format.
const VERSION: i64 = 1;

pub(crate) type Matrix = Vec<Vec<f64>>;

/// A planned study under the general location model (Olkin and Tate 1961): each subject falls in a
/// state with its group's probabilities, and then has normal outcomes with the means of that cell.
///
/// Two or more groups are compared with each other; one group is tested against a null. A design is
/// checked when it is made, and does not change afterwards.
///
/// ```
/// let design = mixloc_power::Design::from_toml(
///     "covariance = [[25.0]]
///
///      [null]
///      probabilities = [0.7, 0.3]
///      means = [[50.0], [25.0]]
///
///      [[group]]
///      n = 15
///      probabilities = [0.65, 0.35]
///      means = [[52.5], [22.5]]",
/// )?;
/// assert!(design.is_one_sample());
/// assert_eq!(mixloc_power::Design::from_toml(&design.to_toml())?, design);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    variables: Vec<String>,
    states: Vec<String>,
    names: Vec<String>,
    spread: Spread,
    pub(crate) null: Option<Population>,
    pub(crate) groups: Vec<Group>,
}

/// State probabilities, and a row of means for each state.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Population {
    probabilities: Vec<f64>,
    pub(crate) means: Matrix,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Group {
    n: u64,
    pub(crate) population: Population,
    spread: Spread,
}

/// The covariance matrices that one table of a design gives.
#[derive(Debug, Clone, PartialEq, Default)]
enum Spread {
    #[default]
    Absent,
    Common(Matrix),
    ByState(Vec<Matrix>),
}

impl Spread {
    fn of_state(&self, state: usize) -> Option<&Matrix> {
        match self {
            Self::Absent => None,
            Self::Common(matrix) => Some(matrix),
            Self::ByState(matrices) => matrices.get(state),
        }
    }
}

impl Population {
    /// The probabilities, scaled to sum to 1.
    pub(crate) fn shares(&self) -> Vec<f64> {
        let sum: f64 = self.probabilities.iter().sum();
        self.probabilities.iter().map(|p| p / sum).collect()
    }
}

impl Design {
    /// Starts a design in code.
    pub fn builder() -> DesignBuilder {
        DesignBuilder::default()
    }

    /// Reads the text of a design file, of this version of the format or any earlier one.
    ///
    /// # Errors
    /// If the text is not TOML, is of a newer version or has an unknown key, and as for
    /// [`DesignBuilder::build`].
    pub fn from_toml(text: &str) -> Result<Self> {
        read::read(text)?.build()
    }

    /// The text of a design file that reads back to this design, to the last bit.
    pub fn to_toml(&self) -> String {
        write::write(self)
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

    /// The same populations with other group sizes.
    ///
    /// # Errors
    /// Unless there is one size, from 1 to 1e9, for each group.
    pub fn with_sizes(&self, sizes: &[u64]) -> Result<Self> {
        if sizes.len() != self.groups.len() {
            let problem = format!("is needed for each of the {} group(s)", self.groups.len());
            return Err(Place::Top.key("n").error(problem));
        }
        let mut design = self.clone();
        for (index, (group, &n)) in design.groups.iter_mut().zip(sizes).enumerate() {
            check::size(n, Place::Group(index))?;
            group.n = n;
        }
        Ok(design)
    }

    /// The number of subjects in each group.
    pub fn sizes(&self) -> Vec<u64> {
        self.groups.iter().map(|group| group.n).collect()
    }

    /// The names of the groups; `g1`, `g2` and so on unless given.
    pub fn groups(&self) -> &[String] {
        &self.names
    }

    /// The names of the states; `s1`, `s2` and so on unless given.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// The names of the continuous variables; `y1`, `y2` and so on unless given.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Whether one group is tested against a null.
    pub fn is_one_sample(&self) -> bool {
        self.null.is_some()
    }

    /// The covariance matrix of a cell, which has no rows if there is no continuous variable.
    pub(crate) fn covariance(&self, group: usize, state: usize) -> &[Vec<f64>] {
        let own = self.groups[group].spread.of_state(state);
        own.or(self.spread.of_state(state)).map_or(&[], |m| m)
    }
}
