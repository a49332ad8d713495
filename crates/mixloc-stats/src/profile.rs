//! Profile analysis of variables that share a scale.

use crate::{
    CellMeans, Cells, Error, Result, Warning, WilksTest,
    error::check_level,
    estimate::cell_means,
    fit::{Deviation, Fit},
};

/// The result of [`profile`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The number of rows.
    pub n: u64,
    /// The labels of the groups, or the empty label.
    pub groups: Vec<String>,
    /// The variables, in order.
    pub variables: Vec<String>,
    /// Whether the groups share their differences between variables; `None` without groups.
    pub parallel: Option<WilksTest>,
    /// Whether the groups share their sum over the variables; `None` without groups, or if that
    /// sum is constant. Most meaningful if the profiles are parallel.
    pub level: Option<WilksTest>,
    /// Whether the variables share their mean over all rows. Most meaningful if the profiles are parallel.
    pub flat: WilksTest,
    /// The profile of each group.
    pub cells: Vec<CellMeans>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// Tests whether the groups' mean profiles are parallel, at one level, and flat.
///
/// The variables must be in the same units, as repeated measurements are. Each test is Wilks' on
/// successive differences or on the sum, with the covariance matrix pooled within groups, and is
/// exact for independent normal rows with one covariance matrix. Any number of groups is allowed;
/// states are pooled. The intervals have confidence `1 - alpha`.
///
/// # Errors
/// With fewer than two variables, a single labelled group, too few rows, or a difference that has no
/// spread and is not zero.
///
/// ```
/// use mixloc_stats::{Cells, profile};
///
/// let cells = Cells::from_rows(&["week 1", "week 2"], [
///     ("A", "", [1.0, 2.0]), ("A", "", [2.0, 4.0]), ("A", "", [3.0, 6.0]),
///     ("B", "", [7.0, 10.0]), ("B", "", [8.5, 9.5]), ("B", "", [9.0, 11.0]),
/// ])?;
/// let result = profile(&cells, 0.05)?;
/// assert!(result.parallel.is_some_and(|test| test.p_value.value > 0.99));
/// assert!(result.level.is_some_and(|test| test.p_value.value < 0.01));
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn profile(cells: &Cells, alpha: f64) -> Result<Profile> {
    check_level(alpha)?;
    let cells = cells.without_states()?;
    let all: Vec<usize> = (0..cells.dim()).collect();
    if all.len() < 2 {
        return Err(Error::Argument(
            "a profile needs at least two variables".to_owned(),
        ));
    }
    let slopes = cells.differences(&all[1..], &all[..all.len() - 1])?;
    let (mut parallel, mut level) = (None, None);
    let mut warnings = Vec::new();
    if cells.is_grouped() {
        parallel = Some(Fit::of_means(&slopes, None)?.test()?);
        let sum = cells.map(&["the sum of the variables"], &[vec![1.0; all.len()]])?;
        let fit = Fit::between_groups(&sum)?;
        match fit.dim() {
            0 => warnings = fit.warnings,
            _ => level = Some(fit.test()?),
        }
    }
    let overall = Deviation::from_null(0, &slopes.total()?, &vec![0.0; slopes.dim()])?;
    let flat = Fit::against_null(&slopes, vec![overall])?.with_variables(&slopes)?;
    Ok(Profile {
        n: cells.count(),
        groups: cells.groups().to_vec(),
        variables: cells.variables().to_vec(),
        parallel,
        level,
        flat: flat.test()?,
        cells: cell_means(&cells, &all, alpha)?,
        warnings: [flat.warnings, warnings].concat(),
    })
}
