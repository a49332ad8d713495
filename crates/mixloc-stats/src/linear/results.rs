//! What a fit gives.

use super::options::SumsOfSquares;
use crate::{Checks, FRatio, Interval, PValue, Warning, WilksTest, manova::Criteria};

/// A fitted multivariate linear model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinearModel {
    /// The number of rows used.
    pub n: u64,
    /// The number of strata; 1 without any.
    pub strata: usize,
    /// The subjects of repeated measures.
    pub subjects: Option<Subjects>,
    /// What each term was adjusted for.
    pub sums_of_squares: SumsOfSquares,
    /// The responses, without any that were left out as constant or collinear.
    pub responses: Vec<String>,
    /// The terms of the overall test: those of the formula, or, if repeated measures have none,
    /// the within terms.
    pub tested: Vec<String>,
    /// The test of those terms together. Only repeated measures can lack it, when the subjects
    /// are too few for a multivariate test.
    pub overall: Option<Criteria>,
    /// Each term: the between terms, and then each within term followed by its interactions.
    pub terms: Vec<Term>,
    /// The adjusted means for each term of factors, and the slopes for each term with covariates.
    pub margins: Vec<Margin>,
    /// The pairs of levels of each factor, if they were asked for.
    pub pairs: Vec<Contrast>,
    /// The test that the covariates have the same slopes in all cells, where the model assumes so.
    pub equal_slopes: Option<WilksTest>,
    /// The other checks of the assumptions.
    pub checks: Checks,
    /// The error in the first three responses; `None` with one, or with repeated measures.
    pub spread: Option<Spread>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// Who took part in repeated measures.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subjects {
    /// The number of subjects that have every level.
    pub used: u64,
    /// The labels of the others.
    pub dropped: Vec<String>,
    /// The number of rows that those had.
    pub rows_dropped: u64,
}

/// The tests of one term.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// Its variables, joined by `:`.
    pub name: String,
    /// The rank that its between part adds; 0 if other terms leave it nothing.
    pub df: u64,
    /// Whether it holds a within factor.
    pub is_within: bool,
    /// The multivariate tests; `None` where a warning says why.
    pub test: Option<Criteria>,
    /// The test in each response alone.
    pub responses: Vec<Anova>,
    /// `H` for the responses of [`LinearModel::spread`], each in the unit that makes its diagonal
    /// entry of `E` 1.
    pub hypothesis: Vec<Vec<f64>>,
}

/// The F test of a term in one response.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Anova {
    /// The response's name.
    pub response: String,
    /// The term's sum of squares, which is infinite beyond the range of `f64`.
    pub sum_of_squares: f64,
    /// The error's sum of squares.
    pub error_sum_of_squares: f64,
    /// The F.
    pub f: FRatio,
    /// Its p-value, which for a within term assumes sphericity.
    pub p_value: PValue,
    /// The p-value with Holm's adjustment for all responses; for a within term, that of
    /// Greenhouse and Geisser so adjusted.
    pub adjusted: PValue,
    /// The partial eta².
    pub eta_squared: f64,
    /// The corrections of a within term.
    pub sphericity: Option<Sphericity>,
}

/// The F test with its degrees of freedom shrunk for within contrasts that are not spherical.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sphericity {
    /// The epsilon of Greenhouse and Geisser (1959).
    pub epsilon_gg: f64,
    /// The p-value with it.
    pub p_value_gg: PValue,
    /// The epsilon of Huynh and Feldt (1976), as Lecoutre (1991) corrected it. It may exceed 1.
    pub epsilon_hf: f64,
    /// The p-value with it, or with 1 if that is less.
    pub p_value_hf: PValue,
    /// Mauchly's test; `None` with one contrast, or if the contrasts' error matrix is singular.
    pub mauchly: Option<Mauchly>,
}

/// Mauchly's (1940) test that within contrasts are uncorrelated and have one variance.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Mauchly {
    /// W, which is near 1 for spherical contrasts.
    pub statistic: f64,
    /// The approximate p-value.
    pub p_value: PValue,
}

/// Adjusted means or slopes for each cell of some factors.
///
/// The levels of other factors count equally, strata count by their size, and other covariates
/// stand at their means.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Margin {
    /// The term's name.
    pub term: String,
    /// Its factors, between before within.
    pub factors: Vec<String>,
    /// The covariate, or product of covariates, whose slopes these are; `None` for means.
    pub covariate: Option<String>,
    /// The cells, with the last factor running fastest.
    pub cells: Vec<Estimate>,
}

/// One cell of a [`Margin`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The level of each factor.
    pub levels: Vec<String>,
    /// The number of rows in the cell, or of subjects for repeated measures.
    pub count: u64,
    /// For each response, the estimate with a pointwise t interval; `None` if the data does not
    /// determine it, as when a cell is empty.
    pub values: Option<Vec<Interval>>,
}

/// The difference between the adjusted means of two levels.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Contrast {
    /// The factor's name.
    pub factor: String,
    /// The earlier level.
    pub first: String,
    /// The later level.
    pub second: String,
    /// For each response, the first minus the second with a pointwise t interval; `None` if the
    /// data does not determine it.
    pub differences: Option<Vec<Interval>>,
    /// The test of all responses together, against the model's error.
    pub test: Option<WilksTest>,
    /// Its p-value with Holm's adjustment for the factor's pairs.
    pub adjusted: Option<PValue>,
}

/// The error matrix of the first responses, for drawing it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// The mean of each response.
    pub means: Vec<f64>,
    /// The standard deviation of its residuals.
    pub deviations: Vec<f64>,
    /// The correlations of the residuals.
    pub correlations: Vec<Vec<f64>>,
}
