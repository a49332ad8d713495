//! Johansen's test of equal means in groups whose covariance matrices may differ.

use mixloc_dist::{Distribution, Method, StudentsT};
use mixloc_linalg::Summary;

use super::{
    basis::{Basis, Column, dot},
    margins::pairs_of,
    options::Options,
};
use crate::{
    CellMeans, Cells, Checks, Error, FRatio, Interval, PValue, Remedy, Result, Warning,
    error::check_level, fit::Fit, p_value::holm,
};

/// With fewer rows for each variable in some group, the test rejects too often.
const ROWS_FOR_A_VARIABLE: u64 = 4;

/// The result of [`johansen`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Johansen {
    /// The number of rows.
    pub n: u64,
    /// The labels of the groups.
    pub groups: Vec<String>,
    /// The variables that were used.
    pub variables: Vec<String>,
    /// The test of all variables together.
    pub test: JohansenTest,
    /// The test of each variable alone, which is Welch's (1951) ANOVA, adjusted for the variables.
    pub responses: Vec<JohansenTest>,
    /// The pairs of groups, if they were asked for.
    pub pairs: Vec<JohansenPair>,
    /// The means of each group, with intervals from its own variances.
    pub cells: Vec<CellMeans>,
    /// The checks of the assumptions.
    pub checks: Checks,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// Johansen's statistic and its approximate p-value.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct JohansenTest {
    /// The sum of the groups' squared distances from their weighted mean.
    pub statistic: f64,
    /// The F that it is scaled to.
    pub f: FRatio,
    /// The p-value of that F.
    pub p_value: PValue,
    /// The p-value with Holm's adjustment for its family: the variables, or the pairs.
    pub adjusted: PValue,
}

/// Johansen's test on two groups alone.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct JohansenPair {
    /// The label of the earlier group.
    pub first: String,
    /// The label of the later group.
    pub second: String,
    /// The test.
    pub test: JohansenTest,
}

/// Tests whether groups share their mean vector, without assuming one covariance matrix.
///
/// Each group's mean is weighted by the inverse of its own estimated covariance. The F law is an
/// approximation for normal rows, from Johansen (1980), Biometrika 67, 85-92. States are pooled.
///
/// # Errors
/// With fewer than two groups, or if a group's covariance matrix is singular.
///
/// ```
/// use mixloc_stats::{Cells, linear::{Options, johansen}};
///
/// // With one variable and two groups, the statistic is the square of Welch's t.
/// let rows = [("A", 1.0), ("A", 2.0), ("A", 3.0), ("B", 2.0), ("B", 6.0), ("B", 10.0)];
/// let cells = Cells::from_rows(&["y"], rows.map(|(group, y)| (group, "", [y])))?;
/// assert!((johansen(&cells, &Options::default())?.test.statistic - 48.0 / 17.0).abs() < 1e-12);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn johansen(cells: &Cells, options: &Options) -> Result<Johansen> {
    check_level(options.alpha)?;
    let cells = cells.without_states()?;
    if !cells.is_grouped() {
        return Err(cells.wrong_groups("at least two groups"));
    }
    let fit = Fit::of_means(&cells, None)?;
    let cells = cells.select(fit.kept())?;
    let groups: Vec<Summary> = cells
        .iter()
        .map(|(_, _, summary)| summary.clone())
        .collect();
    let (labels, mut warnings) = (cells.groups(), fit.warnings.clone());
    for (label, group) in labels.iter().zip(&groups) {
        require_full_rank(&cells, label, group)?;
    }
    let alone = |j: usize| {
        let columns = groups.iter().map(|group| group.select(&[j]));
        test(&columns.collect::<mixloc_linalg::Result<Vec<_>>>()?)
    };
    let mut responses = (0..cells.dim()).map(alone).collect::<Result<Vec<_>>>()?;
    adjust(responses.iter_mut().collect());
    let mut pairs = Vec::new();
    if options.pairwise {
        for (a, b) in pairs_of("--by", labels.len())? {
            options.progress.report(a as f64 / labels.len() as f64);
            pairs.push(JohansenPair {
                first: labels[a].clone(),
                second: labels[b].clone(),
                test: test(&[groups[a].clone(), groups[b].clone()])?,
            });
        }
        adjust(pairs.iter_mut().map(|pair| &mut pair.test).collect());
    }
    let checks = Checks::with_own_covariances(&cells)?;
    warnings.extend(checks.warnings(fit.method, None, Remedy::Transform));
    let smallest = labels
        .iter()
        .zip(&groups)
        .min_by_key(|(_, group)| group.count());
    if let Some((label, group)) = smallest
        && cells.dim() > 1
        && group.count() < ROWS_FOR_A_VARIABLE * cells.dim() as u64
    {
        warnings.push(Warning::Note(format!(
            "group '{label}' has only {} rows for {} variables, and with so few Johansen's test \
             rejects too often; `permute --unequal` holds its level better",
            group.count(),
            cells.dim()
        )));
    }
    let means = groups
        .iter()
        .enumerate()
        .map(|(g, group)| own_means(g, group, options.alpha));
    Ok(Johansen {
        n: cells.count(),
        groups: labels.to_vec(),
        variables: cells.variables().to_vec(),
        test: test(&groups)?,
        responses,
        pairs,
        cells: means.collect::<Result<_>>()?,
        checks,
        warnings,
    })
}

fn require_full_rank(cells: &Cells, label: &str, group: &Summary) -> Result<()> {
    let factor = group.scatter().cholesky();
    let why = match factor.dropped().first() {
        None => return Ok(()),
        Some(_) if group.count() <= cells.dim() as u64 => format!(
            "group '{label}' has {} row(s) for {} variable(s)",
            group.count(),
            cells.dim()
        ),
        Some(relation) => format!(
            "'{}' has no spread of its own in group '{label}'",
            cells.variables()[relation.column()]
        ),
    };
    Err(Error::Unsuitable(format!(
        "Johansen's test needs each group's own covariance matrix, but {why}; use fewer \
         variables, or `permute --unequal`, which allows that"
    )))
}

/// The statistic is the residual sum of squares of a common mean, once each group's mean is
/// whitened by its own covariance; a group's share of the weight is its block of the hat matrix.
fn test(groups: &[Summary]) -> Result<JohansenTest> {
    let (dim, units) = (groups[0].dim(), groups[0].scatter().norms());
    let mut columns = vec![Vec::new(); dim + 1];
    for group in groups {
        let (factor, n) = (group.scatter().cholesky(), group.count() as f64);
        let axis = |j: usize| {
            (0..dim)
                .map(|i| if i == j { units[j] } else { 0.0 })
                .collect()
        };
        let vectors = (0..dim)
            .map(axis)
            .chain([group.mean_difference(&groups[0])?]);
        for (column, vector) in columns.iter_mut().zip(vectors) {
            column.extend(
                factor
                    .whiten(&vector)?
                    .iter()
                    .map(|z| z * (n * (n - 1.0)).sqrt()),
            );
        }
    }
    let mut basis = Basis::default();
    if columns[..dim]
        .iter()
        .any(|c| basis.take(&Column::exact(c.clone()), 0.0).is_some())
    {
        return Err(mixloc_linalg::Error::Eigenvalues.into());
    }
    let residual = basis.rotate(&columns[dim]).split_off(dim);
    let (statistic, mut a) = (dot(&residual, &residual), 0.0);
    if !statistic.is_finite() {
        return Err(mixloc_linalg::Error::Eigenvalues.into());
    }
    for (g, group) in groups.iter().enumerate() {
        let row =
            |i: usize| basis.whiten(0, columns[..dim].iter().map(|c| c[g * dim + i]).collect());
        let rows: Vec<Vec<f64>> = (0..dim).map(row).collect();
        let left = |i: usize, j: usize| f64::from(i == j) - dot(&rows[i], &rows[j]);
        let trace: f64 = (0..dim).map(|i| left(i, i)).sum();
        let squares: f64 = (0..dim * dim).map(|k| left(k / dim, k % dim).powi(2)).sum();
        a += (squares + trace * trace) / (2.0 * (group.count() - 1) as f64);
    }
    let df = (dim * (groups.len() - 1)) as f64;
    let f = FRatio {
        value: statistic / (df + 2.0 * a - 6.0 * a / (df + 2.0)),
        df1: df,
        df2: df * (df + 2.0) / (3.0 * a),
    };
    let p_value = f.p_value(Method::Approximate)?;
    Ok(JohansenTest {
        statistic,
        f,
        p_value,
        adjusted: p_value,
    })
}

fn adjust(tests: Vec<&mut JohansenTest>) {
    let adjusted = holm(&Vec::from_iter(tests.iter().map(|test| test.p_value)));
    tests
        .into_iter()
        .zip(adjusted)
        .for_each(|(test, p)| test.adjusted = p);
}

fn own_means(group: usize, summary: &Summary, alpha: f64) -> Result<CellMeans> {
    let n = summary.count() as f64;
    let t = StudentsT::new(n - 1.0)?.inverse_sf(alpha / 2.0)?;
    let interval = |(mean, norm): (f64, f64)| Interval::new(mean, norm / (n * (n - 1.0)).sqrt(), t);
    Ok(CellMeans {
        group,
        state: 0,
        count: summary.count(),
        means: summary
            .mean()
            .into_iter()
            .zip(summary.scatter().norms())
            .map(interval)
            .collect(),
    })
}
