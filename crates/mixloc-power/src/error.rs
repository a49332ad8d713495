//! Why a study cannot be planned.

/// The result of a fallible call in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a study cannot be planned. Each message names the cause and, where there is one, the way out.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is outside its range, as the text explains.
    #[error("{0}")]
    Argument(String),
    /// The text of a design is not TOML.
    #[error("the design is not valid TOML: line {line}, column {column}: {problem}")]
    #[non_exhaustive]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// The character in that line, from 1.
        column: usize,
        /// What is wrong there.
        problem: String,
    },
    /// A key of a design is missing, unknown or wrong.
    #[error("{key} {problem}")]
    #[non_exhaustive]
    Design {
        /// The key and its table, such as `` `means` of group 2 ``.
        key: String,
        /// What is wrong with it.
        problem: String,
    },
    /// The test cannot be run on this design, as the text explains.
    #[error("{0}")]
    Unsuitable(String),
    /// Under the reference set `nonempty`, no simulated study was left to test.
    #[error(
        "each of the {replicates} simulated studies has an empty cell; use the reference set `all`, \
         or more subjects"
    )]
    #[non_exhaustive]
    AllExcluded {
        /// The number of studies drawn.
        replicates: u64,
    },
    /// No sample size reaches the target, as the text explains.
    #[error("{0}")]
    Unreachable(String),
    /// A distribution could not be evaluated.
    #[error(transparent)]
    Distribution(#[from] mixloc_dist::Error),
    /// A test failed on a simulated study.
    #[error(transparent)]
    Test(#[from] mixloc_stats::Error),
}
