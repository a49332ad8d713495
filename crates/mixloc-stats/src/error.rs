//! Why a test cannot be done.

use crate::{Remedy, warning::Names};

/// The result of a fallible call in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a test cannot be done. Each message names the cause and, where there is one, the way out.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument or option is wrong whatever the data, as the text explains.
    #[error("{0}")]
    Argument(String),
    /// The data does not suit the test, as the text explains.
    #[error("{0}")]
    Unsuitable(String),
    /// A value is NaN, infinite or beyond 1e300.
    #[error("'{variable}' holds {value:e}; values must be finite and at most 1e300 in size")]
    Value {
        /// The variable's name.
        variable: String,
        /// The value.
        value: f64,
    },
    /// There are no rows.
    #[error("there are no rows to analyse")]
    NoRows,
    /// The test needs another number of groups.
    #[error("this test needs {needed}, but the rows have {}", groups_found(.found))]
    Groups {
        /// What the test needs, in words.
        needed: &'static str,
        /// The labels of the groups that have rows.
        found: Vec<String>,
    },
    /// No variable is left once the constant ones are out.
    #[error("there is nothing to test: {}", nothing_varies(.constant))]
    NothingToTest {
        /// The variables that were given.
        constant: Vec<String>,
    },
    /// The covariance matrix cannot be estimated from so few rows.
    #[error(
        "too few rows: {variables} variable(s) need at least {needed} rows here, but there are \
         {rows}; {}",
        way_to_enough_rows(*.rows, .needed.saturating_sub(*.variables as u64), *.remedy)
    )]
    TooFewRows {
        /// The number of rows.
        rows: u64,
        /// The number of rows needed.
        needed: u64,
        /// The number of variables that are not constant.
        variables: usize,
        /// A test that can do with so few.
        remedy: Option<Remedy>,
    },
    /// A variable has no spread within groups, yet differs between them.
    #[error(
        "'{variable}' is {} within each cell but not across them, so it separates the groups \
         perfectly and there is no error to test against; leave it out, or, if it is a label, \
         make it a categorical variable of `compare`",
        relation(.sources)
    )]
    Separated {
        /// The variable's name.
        variable: String,
        /// The variables that determine it within cells; none if it is constant there.
        sources: Vec<String>,
    },
    /// A variable has no spread of its own, and its null mean is not the value that it takes.
    #[error(
        "'{variable}' is {} in the data, and the null means contradict that, so there is no error \
         to test against; correct its null mean or leave it out",
        relation(.sources)
    )]
    Contradiction {
        /// The variable's name.
        variable: String,
        /// The variables that determine it; none if it is constant.
        sources: Vec<String>,
    },
    /// The regressors explain a response completely.
    #[error(
        "the response '{variable}' is {}, so there is no error to test against; leave it out",
        relation(.sources)
    )]
    ExactFit {
        /// The response's name.
        variable: String,
        /// The regressors and responses that determine it.
        sources: Vec<String>,
    },
    /// A method needs rows in every cell.
    #[error(
        "{method} is undefined with an empty cell, and {} has no rows in state '{state}'; the \
         likelihood ratio test over `all` tables allows empty cells",
        if .group.is_empty() { "the sample".to_owned() } else { format!("group '{}'", .group) }
    )]
    EmptyCell {
        /// The method, in words.
        method: &'static str,
        /// The group's label; empty for one sample.
        group: String,
        /// The state's label.
        state: String,
    },
    /// The data has a state that the standard lacks.
    #[error("the data has the state '{state}', but the standard has only {}; add it to the standard", Names(.known))]
    UnknownState {
        /// The state's label.
        state: String,
        /// The standard's labels.
        known: Vec<String>,
    },
    /// A distribution could not be evaluated.
    #[error(transparent)]
    Distribution(#[from] mixloc_dist::Error),
    /// A summary or a factorisation failed.
    #[error(transparent)]
    Algebra(#[from] mixloc_linalg::Error),
}

/// What to do when `rows` are too few, of which `fitted` go into means and slopes.
fn way_to_enough_rows(rows: u64, fitted: u64, remedy: Option<Remedy>) -> String {
    match remedy {
        _ if rows == 1 => "one row shows no spread to test against".to_owned(),
        _ if rows <= fitted => {
            "every row has a fitted value of its own, which leaves no spread to test \
             against; an identifier or a measurement used as a label is the usual cause"
                .to_owned()
        }
        Some(remedy) => format!("use fewer variables, or {remedy}"),
        None => "use fewer variables".to_owned(),
    }
}

fn relation(sources: &[String]) -> String {
    match sources {
        [] => "constant".to_owned(),
        _ => format!("a linear function of {}", Names(sources)),
    }
}

fn groups_found(labels: &[String]) -> String {
    match labels {
        [only] if only.is_empty() => "no groups".to_owned(),
        _ => format!("{}: {}", labels.len(), Names(labels)),
    }
}

fn nothing_varies(constant: &[String]) -> String {
    match constant {
        [] => "no outcome takes more than one value".to_owned(),
        _ => format!("there is no variation in {}", Names(constant)),
    }
}

/// Checks a significance level.
pub(crate) fn check_level(alpha: f64) -> Result<()> {
    if 0.0 < alpha && alpha < 1.0 {
        return Ok(());
    }
    Err(Error::Argument(format!(
        "a significance level must lie strictly between 0 and 1, but {alpha} was given"
    )))
}
