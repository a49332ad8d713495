//! What can go wrong, and the checks that constructors share.

/// The result of everything fallible in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a law could not be built or evaluated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter or an argument is outside its range.
    #[error("{name} is {}, but must be {allowed}", shown(*.value))]
    #[non_exhaustive]
    Parameter {
        /// What the number stands for.
        name: &'static str,
        /// The number given.
        value: f64,
        /// The range it must lie in, in words.
        allowed: String,
    },
    /// The parameters are each valid, but together define no law.
    #[error("{0}")]
    Undefined(String),
    /// The algorithm that the caller forced cannot do this job.
    #[error("{0}")]
    OutOfReach(String),
    /// An iteration stopped at its cap, so there is no trustworthy value to give.
    #[error("{0} did not converge; the parameters are too extreme for double precision")]
    NoConvergence(&'static str),
}

/// A number in full, or with an exponent if it would be too long to read.
fn shown(value: f64) -> String {
    if value == 0.0 || (1e-6..1e20).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// Passes `value` on if `valid`, and otherwise says what it must be.
pub(crate) fn require(name: &'static str, value: f64, valid: bool, allowed: &str) -> Result<f64> {
    if valid {
        Ok(value)
    } else {
        Err(Error::Parameter {
            name,
            value,
            allowed: allowed.to_owned(),
        })
    }
}

/// Checks a shape, a scale or a number of degrees of freedom.
pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64> {
    require(
        name,
        value,
        (1e-100..=1e100).contains(&value),
        "positive (from 1e-100 to 1e100)",
    )
}

/// Checks the point at which a law is evaluated.
pub(crate) fn argument(x: f64) -> Result<f64> {
    require("the argument", x, !x.is_nan(), "a number")
}

/// Checks a noncentrality. The cost of a Poisson mixture grows with its square root.
pub(crate) fn noncentrality(value: f64) -> Result<f64> {
    require(
        "the noncentrality",
        value,
        (0.0..=1e12).contains(&value),
        "from 0 to 1e12",
    )
}

/// Checks that a count lies in `least..=most`.
pub(crate) fn count(name: &'static str, value: u64, least: u64, most: u64) -> Result<u64> {
    if (least..=most).contains(&value) {
        return Ok(value);
    }
    Err(Error::Parameter {
        name,
        value: value as f64,
        allowed: format!("from {least} to {most}"),
    })
}
