//! Hotelling's T² for one sample, pairs and two samples.

use mixloc_dist::{Distribution, FisherSnedecor, Method};
use mixloc_linalg::{Scatter, Summary};

use crate::{
    CellMeans, Cells, Checks, Error, FRatio, Interval, PValue, Remedy, Result, Warning,
    assumptions::Remedies, error::check_level, estimate::cell_means, fit::Fit,
};

/// Options for [`hotelling`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HotellingOptions {
    /// The mean, or the first group's mean minus the second's, under the null; zero by default.
    pub null_mean: Option<Vec<f64>>,
    /// Whether two groups may have different covariance matrices; off by default.
    pub unequal: bool,
    /// One minus the confidence of the intervals; 0.05 by default.
    pub alpha: f64,
}

impl Default for HotellingOptions {
    fn default() -> Self {
        Self {
            null_mean: None,
            unequal: false,
            alpha: 0.05,
        }
    }
}

/// Which of Hotelling's tests was done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum HotellingForm {
    /// One sample, or the differences within pairs.
    OneSample,
    /// Two samples with a pooled covariance matrix.
    TwoSample,
    /// Two samples, each with its own covariance matrix (Krishnamoorthy and Yu 2004).
    Unequal,
}

/// The result of [`hotelling`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Hotelling {
    /// Which test this is.
    pub form: HotellingForm,
    /// The number of rows.
    pub n: u64,
    /// The labels of the two groups, or the empty label.
    pub groups: Vec<String>,
    /// The variables that were used.
    pub variables: Vec<String>,
    /// The null value of each one's mean or difference.
    pub null_mean: Vec<f64>,
    /// T².
    pub statistic: f64,
    /// The equivalent F.
    pub f: FRatio,
    /// The probability of a statistic as large.
    pub p_value: PValue,
    /// For each variable, its mean or the first group's less the second's. The intervals hold
    /// together, with those of every linear combination, at confidence `1 - alpha`.
    pub intervals: Vec<Interval>,
    /// The Mahalanobis distance of the estimate from the null, by the pooled covariance matrix.
    pub mahalanobis: f64,
    /// The means of each group. Under [`HotellingForm::Unequal`], each has its own variance.
    pub cells: Vec<CellMeans>,
    /// The checks of the assumptions.
    pub checks: Checks,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// Tests a mean vector, if the cells have no groups, or the difference between two groups' means.
///
/// `T² = d' V⁻¹ d`, for `d` the estimate less its null value and `V` its estimated covariance matrix
/// (Hotelling 1931). With `p` variables and `v` degrees of freedom, `T² (v - p + 1) / (v p)` is
/// exactly F for independent normal rows with one covariance matrix. The p-value is approximate if
/// a variable has two values (Khamis, Singh and Higgins 2004), or with `unequal`, which estimates
/// `v` (Krishnamoorthy and Yu 2004). For paired data, pass [`Cells::differences`]. States are pooled.
///
/// # Errors
/// Unless there are no groups or two; with too few rows; or if a variable has no spread of its own
/// but separates the groups or contradicts the null mean.
///
/// ```
/// use mixloc_stats::{Cells, HotellingOptions, hotelling};
///
/// let pairs = [[5.0, 4.0], [7.0, 5.0], [6.5, 3.5]];
/// let cells = Cells::from_rows(&["after", "before"], pairs.map(|row| ("", "", row)))?;
/// let result = hotelling(&cells.differences(&[0], &[1])?, &HotellingOptions::default())?;
/// assert!((result.statistic - 12.0).abs() < 1e-12);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn hotelling(cells: &Cells, options: &HotellingOptions) -> Result<Hotelling> {
    check_level(options.alpha)?;
    let cells = cells.without_states()?;
    let form = match (cells.groups().len(), cells.is_grouped(), options.unequal) {
        (1, false, false) => HotellingForm::OneSample,
        (2, _, false) => HotellingForm::TwoSample,
        (2, _, true) => HotellingForm::Unequal,
        (3.., ..) => return Err(cells.wrong_groups("exactly two groups (`manova` takes more)")),
        _ => return Err(cells.wrong_groups("exactly two groups")),
    };
    let fit = Fit::of_means(&cells, options.null_mean.as_deref())?;
    let null = |&j: &usize| options.null_mean.as_ref().map_or(0.0, |mean| mean[j]);
    let null_mean: Vec<f64> = fit.kept().iter().map(null).collect();
    let cells = cells.select(fit.kept())?;
    let samples: Vec<&Summary> = cells.iter().map(|(_, _, summary)| summary).collect();
    let all: Vec<usize> = (0..cells.dim()).collect();

    let pooled = Reference::pooled(&fit, reciprocal_size(&samples))?;
    let mahalanobis = (pooled.statistic * reciprocal_size(&samples)).sqrt();
    let (reference, means, checks) = match form {
        HotellingForm::Unequal => (
            Reference::unequal(&cells, &fit, &samples)?,
            own_means(&cells, &all, options.alpha)?,
            Checks::with_own_covariances(&cells)?,
        ),
        _ => (
            pooled,
            cell_means(&cells, &all, options.alpha)?,
            Checks::new(&cells, &all)?,
        ),
    };
    let estimate = match samples[..] {
        [a, b] => a.mean_difference(b)?,
        _ => samples[0].mean(),
    };
    let failed = match form {
        HotellingForm::OneSample => checks.warnings(fit.method, None, Remedy::Transform),
        HotellingForm::TwoSample => {
            let remedies = Remedies::with_permute(Remedy::Unequal);
            [
                remedies.flat_spots(&cells, &all)?,
                remedies.warnings(&cells, &checks, fit.method)?,
            ]
            .concat()
        }
        HotellingForm::Unequal => checks.warnings(fit.method, None, Remedy::Permute),
    };
    Ok(Hotelling {
        form,
        n: cells.count(),
        groups: cells.groups().to_vec(),
        variables: cells.variables().to_vec(),
        null_mean,
        statistic: reference.statistic,
        f: reference.f(),
        p_value: reference.f().p_value(reference.method)?,
        intervals: reference.intervals(&estimate, options.alpha)?,
        mahalanobis,
        cells: means,
        checks,
        warnings: [fit.warnings, failed].concat(),
    })
}

/// The variance of the estimate, as a multiple of one row's.
fn reciprocal_size(samples: &[&Summary]) -> f64 {
    samples
        .iter()
        .map(|sample| (sample.count() as f64).recip())
        .sum()
}

/// Each group's means, with intervals from its own variance.
fn own_means(cells: &Cells, columns: &[usize], alpha: f64) -> Result<Vec<CellMeans>> {
    let mut means = Vec::new();
    for group in 0..cells.groups().len() {
        let own = cell_means(&cells.pair(group, group)?, columns, alpha)?;
        means.extend(own.into_iter().map(|cell| CellMeans { group, ..cell }));
    }
    Ok(means)
}

/// A T² with what its law and its intervals need.
pub(crate) struct Reference {
    pub(crate) statistic: f64,
    df: f64,
    standard_errors: Vec<f64>,
    method: Method,
}

impl Reference {
    /// For an estimate whose variance is `variance` times one row's.
    pub(crate) fn pooled(fit: &Fit, variance: f64) -> Result<Self> {
        let (df, norms) = (fit.df_error as f64, fit.within.norms());
        let factor = (variance / df).sqrt();
        Ok(Self {
            statistic: df * fit.spectrum()?.hotelling_lawley(),
            df,
            standard_errors: fit.kept().iter().map(|&j| norms[j] * factor).collect(),
            method: fit.method,
        })
    }

    fn unequal(cells: &Cells, fit: &Fit, samples: &[&Summary]) -> Result<Self> {
        let dim = cells.dim();
        let weight =
            |sample: &Summary| (sample.count() as f64 * (sample.count() as f64 - 1.0)).recip();
        let mut covariance = Scatter::new(dim);
        for (group, sample) in cells.groups().iter().zip(samples) {
            if sample.count() <= dim as u64 {
                return Err(Error::Unsuitable(format!(
                    "too few rows: with unequal covariances each group needs more rows than the \
                     {dim} variable(s), but '{group}' has {}; use fewer variables, or {}",
                    sample.count(),
                    Remedy::MaxT
                )));
            }
            covariance.add_weighted(sample.scatter(), weight(sample))?;
        }
        let factor = covariance.cholesky();
        if let Some(relation) = factor.dropped().first() {
            return Err(Error::Unsuitable(format!(
                "'{}' is too nearly collinear with the other variables; leave it out",
                cells.variables()[relation.column()]
            )));
        }
        let mut denominator = 0.0;
        for sample in samples {
            let share = factor.whiten_scatter(sample.scatter())?;
            let trace: f64 = (0..dim).map(|i| share[i][i] * weight(sample)).sum();
            let trace_of_square: f64 = share
                .iter()
                .flatten()
                .map(|x| (x * weight(sample)).powi(2))
                .sum();
            denominator += (trace_of_square + trace * trace) / (sample.count() as f64 - 1.0);
        }
        let deviation: Vec<f64> = fit
            .kept()
            .iter()
            .map(|&j| fit.deviations[0].vector[j])
            .collect();
        Ok(Self {
            statistic: factor
                .whiten(&deviation)?
                .iter()
                .map(|z| z * z)
                .sum::<f64>()
                * reciprocal_size(samples),
            df: (dim * (dim + 1)) as f64 / denominator,
            standard_errors: covariance.norms(),
            method: Method::Approximate,
        })
    }

    pub(crate) fn f(&self) -> FRatio {
        let p = self.standard_errors.len() as f64;
        FRatio::from_ratio(self.statistic / self.df, p, self.df - p + 1.0)
    }

    /// The shadows of the confidence ellipsoid on the axes.
    pub(crate) fn intervals(&self, estimate: &[f64], alpha: f64) -> Result<Vec<Interval>> {
        let FRatio { df1, df2, .. } = self.f();
        let multiplier =
            (FisherSnedecor::new(df1, df2)?.inverse_sf(alpha)? * self.df * df1 / df2).sqrt();
        let interval = |(&estimate, &error)| Interval::new(estimate, error, multiplier);
        Ok(estimate
            .iter()
            .zip(&self.standard_errors)
            .map(interval)
            .collect())
    }
}
