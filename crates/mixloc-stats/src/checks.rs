//! Checks of a common covariance matrix and of normal residuals.

use mixloc_dist::{Method, StandardNormal};
use mixloc_linalg::{Scatter, Summary};

use crate::{Cells, PValue, Remedy, Result, Warning};

/// Box's M warns below this p-value, the customary one for a test that is so easily upset.
const BOX_LEVEL: f64 = 0.001;
/// Mardia's tests warn when either p-value is below this.
const MARDIA_LEVEL: f64 = 0.005;
/// Skewness costs the cube of the dimension for each row, so it is not tried beyond this.
const MARDIA_MOST_VARIABLES: usize = 100;

/// Checks of the assumptions that make normal theory exact.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Checks {
    /// Whether the cells share one covariance matrix; `None` unless two cells can estimate theirs.
    pub box_m: Option<BoxM>,
    /// Whether the residuals are normal; `None` without enough [rows](Cells::set_rows), or with
    /// more than 100 variables.
    pub mardia: Option<Mardia>,
}

/// Box's (1949) test that covariance matrices are equal.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct BoxM {
    /// M itself.
    pub statistic: f64,
    /// M with Box's correction.
    pub chi_squared: f64,
    /// The degrees of freedom.
    pub df: f64,
    /// The number of cells compared: those with a nonsingular covariance matrix and more than
    /// twice as many rows as variables, without which the chi-square law fails.
    pub cells: usize,
    /// The approximate p-value.
    pub p_value: PValue,
}

/// Mardia's (1970, 1974) tests of multivariate normality, with his small-sample corrections.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Mardia {
    /// The number of variables.
    pub dim: usize,
    /// The skewness `b1`, near 0 for normal data.
    pub skewness: f64,
    /// Its approximate p-value.
    pub skewness_p_value: PValue,
    /// The kurtosis `b2`, near `dim (dim + 2)` for normal data.
    pub kurtosis: f64,
    /// Its approximate two-sided p-value.
    pub kurtosis_p_value: PValue,
    /// The squared Mahalanobis length of each residual used, in increasing order. For normal data
    /// they follow the quantiles of chi-square on `dim` degrees of freedom.
    pub distances: Vec<f64>,
}

impl Checks {
    /// Checks some variables of cells.
    pub(crate) fn new(cells: &Cells, columns: &[usize]) -> Result<Self> {
        let cells = cells.select(columns)?;
        Ok(Self {
            box_m: BoxM::new(&cells)?,
            mardia: Mardia::new(&residuals(&cells)?)?,
        })
    }

    /// Checks groups that need not share a covariance matrix. Each group's residuals are whitened by
    /// its own, since a mixture of spreads would look like heavy tails.
    pub(crate) fn with_own_covariances(cells: &Cells) -> Result<Self> {
        let mut whitened = Vec::new();
        for (group, _, summary) in cells.iter() {
            let (factor, root) = (
                summary.scatter().cholesky(),
                (summary.count() as f64).sqrt(),
            );
            if factor.dropped().is_empty() {
                for residual in residuals(&cells.pair(group, group)?)? {
                    whitened.push(factor.whiten(&residual)?.iter().map(|z| z * root).collect());
                }
            }
        }
        Ok(Self {
            box_m: BoxM::new(cells)?,
            mardia: Mardia::new(&whitened)?,
        })
    }

    pub(crate) fn is_not_normal(&self) -> bool {
        let least = |test: &Mardia| test.skewness_p_value.value.min(test.kurtosis_p_value.value);
        self.mardia
            .as_ref()
            .is_some_and(|test| least(test) < MARDIA_LEVEL)
    }

    /// Warnings for the checks that fail. `covariance` is `None` for a test that allows unequal
    /// matrices. Two-valued variables, which make `method` approximate, have a warning of their own.
    pub(crate) fn warnings(
        &self,
        method: Method,
        covariance: Option<Remedy>,
        normality: Remedy,
    ) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some((test, remedy)) = self.box_m.zip(covariance)
            && test.p_value.value < BOX_LEVEL
        {
            warnings.push(Warning::UnequalCovariances {
                p_value: test.p_value.value,
                remedy,
            });
        }
        if let Some(test) = &self.mardia {
            let (skewness, kurtosis) = (test.skewness_p_value.value, test.kurtosis_p_value.value);
            if method == Method::Exact && self.is_not_normal() {
                warnings.push(Warning::NotNormal {
                    skewness,
                    kurtosis,
                    remedy: normality,
                });
            }
        }
        warnings
    }
}

impl BoxM {
    fn new(cells: &Cells) -> Result<Option<Self>> {
        let p = cells.dim() as f64;
        let mut pooled = Scatter::new(cells.dim());
        // The degrees of freedom and the log-determinant of each covariance matrix.
        let mut parts = Vec::new();
        for (_, _, summary) in cells
            .iter()
            .filter(|(_, _, cell)| cell.count() as f64 > 2.0 * p)
        {
            let (factor, df) = (summary.scatter().cholesky(), summary.count() as f64 - 1.0);
            if factor.dropped().is_empty() {
                pooled.add(summary.scatter())?;
                parts.push((df, factor.ln_det() - p * df.ln()));
            }
        }
        let factor = pooled.cholesky();
        if p == 0.0 || parts.len() < 2 || !factor.dropped().is_empty() {
            return Ok(None);
        }
        let total: f64 = parts.iter().map(|(df, _)| df).sum();
        let ln_pooled = factor.ln_det() - p * total.ln();
        let statistic = parts
            .iter()
            .map(|(df, ln_det)| df * (ln_pooled - ln_det))
            .sum::<f64>()
            .max(0.0);
        let others = parts.len() as f64 - 1.0;
        let reciprocals = parts.iter().map(|(df, _)| df.recip()).sum::<f64>() - total.recip();
        let correction = reciprocals * (2.0 * p * p + 3.0 * p - 1.0) / (6.0 * (p + 1.0) * others);
        let (chi_squared, df) = (statistic * (1.0 - correction), others * p * (p + 1.0) / 2.0);
        let p_value = PValue::chi_squared(chi_squared, df)?;
        Ok(Some(Self {
            statistic,
            chi_squared,
            df,
            cells: parts.len(),
            p_value,
        }))
    }
}

/// The rows less their cell means, scaled to a common variance. Cells of one or two rows are left
/// out, as their residuals are zero or mirror each other.
fn residuals(cells: &Cells) -> Result<Vec<Vec<f64>>> {
    let mut residuals = Vec::new();
    for row in cells.rows() {
        if let Some(cell) = cells
            .get(row.group, row.state)
            .filter(|cell| cell.count() > 2)
        {
            let n = cell.count() as f64;
            let factor = -(n / (n - 1.0)).sqrt();
            residuals.push(
                cell.mean_minus(&row.values)?
                    .iter()
                    .map(|r| r * factor)
                    .collect(),
            );
        }
    }
    Ok(residuals)
}

impl Mardia {
    pub(crate) fn new(residuals: &[Vec<f64>]) -> Result<Option<Self>> {
        let dim = residuals.first().map_or(0, Vec::len);
        if dim == 0 || dim > MARDIA_MOST_VARIABLES || residuals.len() < 2 * dim + 4 {
            return Ok(None);
        }
        let summary = Summary::from_rows(dim, &residuals.concat())?;
        let factor = summary.scatter().cholesky();
        if !factor.dropped().is_empty() {
            return Ok(None);
        }
        let (n, p) = (residuals.len() as f64, dim as f64);
        let mut standardised = Vec::new();
        for residual in residuals {
            let z = factor.whiten(&summary.mean_minus(residual)?)?;
            standardised.push(z.iter().map(|z| z * n.sqrt()).collect::<Vec<_>>());
        }
        let mut distances: Vec<f64> = standardised
            .iter()
            .map(|z| z.iter().map(|z| z * z).sum())
            .collect();
        distances.sort_by(f64::total_cmp);

        let skewness = skewness(&standardised, dim);
        let factor = (p + 1.0) * (n + 1.0) * (n + 3.0) / (6.0 * ((n + 1.0) * (p + 1.0) - 6.0));
        let skewness_p_value =
            PValue::chi_squared(factor * skewness, p * (p + 1.0) * (p + 2.0) / 6.0)?;

        let kurtosis = distances.iter().map(|d| d * d).sum::<f64>() / n;
        let mean = p * (p + 2.0) * (n - 1.0) / (n + 1.0);
        let variance = 8.0 * p * (p + 2.0) * (n - 3.0) * (n - p - 1.0) * (n - p + 1.0)
            / ((n + 1.0).powi(2) * (n + 3.0) * (n + 5.0));
        let z = (kurtosis - mean).abs() / variance.sqrt();
        let kurtosis_p_value = PValue::upper(&StandardNormal, z, Method::Approximate)?.times(2);
        Ok(Some(Self {
            dim,
            skewness,
            skewness_p_value,
            kurtosis,
            kurtosis_p_value,
            distances,
        }))
    }
}

/// The sum of the squared third moments, which equals Mardia's double sum over rows.
fn skewness(rows: &[Vec<f64>], dim: usize) -> f64 {
    let mut total = 0.0;
    for i in 0..dim {
        for j in 0..=i {
            let mut sums = vec![0.0; j + 1];
            for z in rows {
                let product = z[i] * z[j];
                sums.iter_mut()
                    .zip(z)
                    .for_each(|(sum, z)| *sum += product * z);
            }
            for (k, sum) in sums.iter().enumerate() {
                let orderings = [6.0, 3.0, 1.0][usize::from(i == j) + usize::from(j == k)];
                total += orderings * sum * sum;
            }
        }
    }
    total / (rows.len() as f64).powi(2)
}
