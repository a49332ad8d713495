//! One-way MANOVA and multivariate regression.

use mixloc_dist::{HotellingLawley, Method, Pillai, Roy};
use mixloc_linalg::{Cholesky, Spectrum, Summary};

use crate::{
    CellMeans, Cells, Checks, Error, FRatio, Mardia, PValue, Remedy, Result, Warning, WilksTest,
    assumptions::Remedies,
    error::check_level,
    estimate::cell_means,
    fit::{Fit, dropped_warnings, normal_theory},
};

/// Closer than this to its largest value, Pillai's trace has too few digits for an exact p-value.
const LEAST_ROOM: f64 = 1e-7;

/// The result of [`manova`] or [`manova_on`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Manova {
    /// The number of rows.
    pub n: u64,
    /// The labels of the groups; none for a regression.
    pub groups: Vec<String>,
    /// The regressors that were used; none for groups.
    pub regressors: Vec<String>,
    /// The responses that were used.
    pub variables: Vec<String>,
    /// Wilks' ratio with the p-value from its exact law.
    pub wilks: WilksTest,
    /// Pillai's trace.
    pub pillai: Criterion,
    /// The Hotelling-Lawley trace.
    pub hotelling_lawley: Criterion,
    /// Roy's largest eigenvalue of `E⁻¹H`.
    pub roy: Criterion,
    /// The eigenvalues of `E⁻¹H`, largest first.
    pub eigenvalues: Vec<f64>,
    /// The partial eta², `1 - wilks^(1/s)` for `s` eigenvalues.
    pub eta_squared: f64,
    /// The means of each group; none for a regression.
    pub cells: Vec<CellMeans>,
    /// The checks of the assumptions.
    pub checks: Checks,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// The four tests of a linear hypothesis.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Criteria {
    /// Wilks' ratio with the p-value from its exact law.
    pub wilks: WilksTest,
    /// Pillai's trace.
    pub pillai: Criterion,
    /// The Hotelling-Lawley trace.
    pub hotelling_lawley: Criterion,
    /// Roy's largest eigenvalue of `E⁻¹H`.
    pub roy: Criterion,
    /// The eigenvalues of `E⁻¹H`, largest first.
    pub eigenvalues: Vec<f64>,
    /// The partial eta², `1 - wilks^(1/s)` for `s` eigenvalues.
    pub eta_squared: f64,
}

/// A MANOVA statistic with its customary F. With one eigenvalue this is Wilks' exact test; with
/// more it is approximate and can be far off, so prefer [`exact_p_value`](Self::exact_p_value).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Criterion {
    /// The statistic.
    pub statistic: f64,
    /// The F; `None` if there are too few rows for it to have positive degrees of freedom.
    pub f: Option<FRatio>,
    /// The p-value of that F.
    pub p_value: Option<PValue>,
    /// Whether the p-value is only a lower bound, as Roy's is with more than one eigenvalue.
    pub lower_bound: bool,
    law: Law,
    /// Wilks' test of the same hypothesis, which has the law's parameters.
    wilks: WilksTest,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Law {
    /// With how far the trace is from its largest value.
    Pillai(f64),
    HotellingLawley,
    Roy,
}

impl Criterion {
    /// The p-value from the statistic's own law. It takes milliseconds, and so is computed on demand.
    ///
    /// It is labelled approximate where the law is beyond its verified range, or a variable has
    /// only two values.
    ///
    /// # Errors
    /// If the law cannot be evaluated, or the effect is so large that Pillai's trace rounds to its
    /// largest value.
    pub fn exact_p_value(&self) -> Result<PValue> {
        let (p, h, e) = (
            self.wilks.dim,
            self.wilks.df_hypothesis,
            self.wilks.df_error,
        );
        let mut method = self.wilks.p_value.method;
        let found = match self.law {
            _ if p.min(h) == 1 => return Ok(self.wilks.p_value),
            Law::Pillai(room) => {
                if room < LEAST_ROOM {
                    method = Method::Approximate;
                }
                Pillai::new(p, h, e)?.labelled_tails(self.statistic)?
            }
            Law::HotellingLawley => {
                HotellingLawley::new(p, h, e)?.labelled_tails(self.statistic)?
            }
            Law::Roy => Roy::new(p, h, e)?.labelled_tails(self.statistic)?,
        };
        if !found.tails.ln_sf().is_finite() {
            return Err(mixloc_linalg::Error::Eigenvalues.into());
        }
        let mut p_value = PValue::from_ln(found.tails.ln_sf(), found.method).under(method);
        p_value.value = found.tails.sf();
        Ok(p_value)
    }
}

/// Tests whether groups share their mean vector.
///
/// Wilks' ratio `|E| / |E + H|` is referred to its exact law, which holds for independent normal
/// rows with one covariance matrix; a two-valued variable makes it approximate. States are pooled.
/// The intervals have confidence `1 - alpha`. From Wilks (1932).
///
/// # Errors
/// With fewer than two groups, too few rows, or a variable that separates the groups perfectly.
///
/// ```
/// use mixloc_stats::{Cells, manova};
///
/// let rows = [("A", 1.0), ("A", 3.0), ("B", 4.0), ("B", 6.0), ("C", 7.0), ("C", 9.0)];
/// let cells = Cells::from_rows(&["y"], rows.map(|(group, y)| (group, "", [y])))?;
/// assert!((manova(&cells, 0.05)?.wilks.wilks - 6.0 / 42.0).abs() < 1e-15);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn manova(cells: &Cells, alpha: f64) -> Result<Manova> {
    check_level(alpha)?;
    let cells = cells.without_states()?;
    if !cells.is_grouped() {
        return Err(cells.wrong_groups("at least two groups"));
    }
    let fit = Fit::of_means(&cells, None)?;
    let checks = Checks::new(&cells, fit.kept())?;
    let remedies = Remedies::with_permute(Remedy::UnequalManova);
    let failed = [
        remedies.flat_spots(&cells, fit.kept())?,
        remedies.warnings(&cells.select(fit.kept())?, &checks, fit.method)?,
    ]
    .concat();
    let (dim, df) = (fit.dim() as u64, fit.df_hypothesis());
    let criteria = Criteria::new(&fit.spectrum()?, dim, df, fit.df_error, fit.method)?;
    Ok(Manova {
        groups: cells.groups().to_vec(),
        variables: cells.names(fit.kept()),
        cells: cell_means(&cells, fit.kept(), alpha)?,
        warnings: [fit.warnings.clone(), failed].concat(),
        ..Manova::new(cells.count(), criteria, checks)
    })
}

/// Tests whether the responses depend linearly on the regressors, in a model with an intercept.
///
/// `regressors` holds indices of variables, and all other variables are responses. Groups and
/// states are pooled. The test is exact if, given the regressors, the rows are independent and
/// normal with one covariance matrix.
///
/// # Errors
/// If no regressor or no response varies, there are too few rows, or a response is fitted exactly.
///
/// ```
/// use mixloc_stats::{Cells, manova_on};
///
/// // With one regressor and one response, Pillai's trace is the squared correlation.
/// let rows = [[1.0, 1.0], [2.0, 3.0], [3.0, 2.0], [4.0, 4.0]];
/// let cells = Cells::from_rows(&["dose", "y"], rows.map(|row| ("", "", row)))?;
/// assert!((manova_on(&cells, &[0])?.pillai.statistic - 0.64).abs() < 1e-15);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn manova_on(cells: &Cells, regressors: &[usize]) -> Result<Manova> {
    let responses: Vec<usize> = (0..cells.dim())
        .filter(|j| !regressors.contains(j))
        .collect();
    if regressors.is_empty() || responses.is_empty() {
        return Err(Error::Argument(
            "a regression needs a regressor and a response".to_owned(),
        ));
    }
    let cells = cells.without_groups()?.without_states()?;
    let mut warnings = Vec::new();
    let x = independent(&cells, regressors, &mut warnings)?;
    let y = independent(&cells, &responses, &mut warnings)?;
    let (n, fitted) = (cells.count(), x.len() as u64 + 1);
    if n < fitted + y.len() as u64 {
        let variables = responses.len();
        return Err(Error::TooFewRows {
            rows: n,
            needed: fitted + variables as u64,
            variables,
            remedy: None,
        });
    }
    let method = normal_theory(&cells, &y, &mut warnings)?;
    let joint = cells.select(&[&x[..], &y].concat())?;
    let total = joint.total()?;
    let factor = total.scatter().cholesky();
    if let Some(relation) = factor.dropped().first() {
        let variable = joint.variables()[relation.column()].clone();
        return Err(Error::ExactFit {
            variable,
            sources: joint.names(&relation.sources()),
        });
    }
    let spectrum = factor.regression(x.len())?;
    let criteria = Criteria::new(
        &spectrum,
        y.len() as u64,
        x.len() as u64,
        n - fitted,
        method,
    )?;
    let checks = Checks {
        box_m: None,
        mardia: Mardia::new(&residuals(&joint, &total, &factor, x.len())?)?,
    };
    warnings.extend(checks.warnings(method, None, Remedy::Permute));
    Ok(Manova {
        regressors: cells.names(&x),
        variables: cells.names(&y),
        warnings,
        ..Manova::new(n, criteria, checks)
    })
}

/// Those of `columns` that are not constant or collinear with earlier ones; warns of the others.
fn independent(
    cells: &Cells,
    columns: &[usize],
    warnings: &mut Vec<Warning>,
) -> Result<Vec<usize>> {
    let part = cells.select(columns)?;
    let factor = part.within()?.cholesky();
    if factor.kept().is_empty() {
        return Err(Error::NothingToTest {
            constant: part.variables().to_vec(),
        });
    }
    warnings.extend(dropped_warnings(&part, factor.dropped())?);
    Ok(factor.kept().iter().map(|&j| columns[j]).collect())
}

/// The residuals of the kept rows: their whitened coordinates after those of the regressors.
fn residuals(
    cells: &Cells,
    total: &Summary,
    factor: &Cholesky,
    regressors: usize,
) -> Result<Vec<Vec<f64>>> {
    let residual = |values| {
        Ok(factor
            .whiten(&total.mean_minus(values)?)?
            .split_off(regressors))
    };
    cells
        .rows()
        .iter()
        .map(|row| residual(&row.values))
        .collect()
}

impl Manova {
    /// The statistics, without labels.
    fn new(n: u64, criteria: Criteria, checks: Checks) -> Self {
        Self {
            n,
            groups: Vec::new(),
            regressors: Vec::new(),
            variables: Vec::new(),
            wilks: criteria.wilks,
            pillai: criteria.pillai,
            hotelling_lawley: criteria.hotelling_lawley,
            roy: criteria.roy,
            eigenvalues: criteria.eigenvalues,
            eta_squared: criteria.eta_squared,
            cells: Vec::new(),
            checks,
            warnings: Vec::new(),
        }
    }
}

impl Criteria {
    pub(crate) fn new(
        spectrum: &Spectrum,
        dim: u64,
        df_hypothesis: u64,
        df_error: u64,
        method: Method,
    ) -> Result<Self> {
        let wilks = WilksTest::new(spectrum.ln_wilks(), dim, df_hypothesis, df_error, method)?;
        let (p, h, e) = (dim as f64, df_hypothesis as f64, df_error as f64);
        let (s, larger) = (p.min(h), p.max(h));
        let criterion = |law, statistic, ratio, df1, df2| {
            let (f, p_value) = match FRatio::from_ratio(ratio, df1, df2) {
                _ if s == 1.0 => (wilks.f, Some(wilks.p_value)),
                f if df2 > 0.0 => (Some(f), Some(f.p_value(Method::Approximate)?)),
                _ => (None, None),
            };
            Ok::<_, Error>(Criterion {
                statistic,
                f,
                p_value,
                lower_bound: false,
                law,
                wilks,
            })
        };
        let (pillai, trace, roy) = (
            spectrum.pillai(),
            spectrum.hotelling_lawley(),
            spectrum.roy(),
        );
        // This is s minus Pillai's trace, without the cancellation.
        let unexplained: f64 = spectrum
            .eigenvalues()
            .iter()
            .map(|root| (1.0 + root).recip())
            .sum();
        Ok(Self {
            wilks,
            pillai: criterion(
                Law::Pillai(unexplained),
                pillai,
                pillai / unexplained,
                p * h,
                s * (e - p + s),
            )?,
            hotelling_lawley: criterion(
                Law::HotellingLawley,
                trace,
                trace / s,
                p * h,
                s * (e - p - 1.0) + 2.0,
            )?,
            roy: Criterion {
                lower_bound: s > 1.0,
                ..criterion(Law::Roy, roy, roy, larger, e - larger + h)?
            },
            eigenvalues: spectrum.eigenvalues().to_vec(),
            eta_squared: (wilks.ln_wilks / s).exp_m1().abs(),
        })
    }
}
