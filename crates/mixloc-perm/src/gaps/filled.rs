//! Columns whose gaps have been filled.

use mixloc_dist::Progress;
use mixloc_stats::{Result, Warning};

use super::{
    em::Em,
    patterns::{Pattern, patterns},
};
use crate::{
    data::columns::{Columns, OwnedColumns, check_values, rounding},
    notes, refusal,
};

/// The most columns whose covariance is fitted. An iteration costs their cube for each pattern.
const MOST_COLUMNS: usize = 100;
/// A fit is singular if a column has less than this share of its variance left by the others.
const SINGULAR: f64 = 1e-6;

/// Columns with each missing value replaced by its conditional mean, given the rest of its row.
///
/// One normal mean and covariance are fitted to all rows by the EM algorithm. The groups play no
/// part, so a permutation test of the filled columns stays exact if the groups are alike in their
/// values and their gaps, whether or not the columns are normal. If gaps depend on the group and on
/// observed values, the test is right only as far as the regressions are linear. Gaps that depend on
/// the missing value itself can bias any test.
///
/// The filled columns serve [`studentised`](crate::studentised) and the other permutation tests.
/// They are no data for estimates or normal theory, which would take the filled values as observed.
///
/// Where the rows cannot settle a covariance matrix, as with a column that is nearly all missing,
/// the correlations are shrunk by one row's weight. Beyond 100 columns each gap gets its column's
/// mean. A warning says so in both cases.
///
/// ```
/// use mixloc_perm::{Design, Filled, Options, Progress, studentised};
///
/// let gap = f64::NAN;
/// let rows = [1.0, 2.5, 2.0, 3.5, 3.0, gap, 4.0, 8.5, 5.0, 9.5, gap, 12.0, 7.0, 14.0];
/// let filled = Filled::new(&["walk", "sleep"], &rows, &Progress::default())?;
/// assert!(filled.converged && filled.missing == [1, 1]);
/// let design = Design::groups(&[0, 0, 0, 1, 1, 1, 1])?;
/// let test = studentised(&filled.columns(), &design, &Options::default())?;
/// assert_eq!((test.n, test.permutations), (7, 35));
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Filled {
    columns: OwnedColumns,
    /// The number of gaps in each column.
    pub missing: Vec<usize>,
    /// The steps that EM took; 0 if none was needed.
    pub iterations: usize,
    /// Whether the fit converged. If not, a warning says why, and tests stay valid.
    pub converged: bool,
    /// What the reader should know of the fit.
    pub warnings: Vec<Warning>,
}

/// A column is `origin + unit * standardised`.
struct Scale {
    column: usize,
    origin: f64,
    unit: f64,
}

impl Filled {
    /// Takes rows that lie one after another, with one value for each name and NaN for a gap.
    ///
    /// # Errors
    /// If the last row is incomplete, a value is infinite or beyond 1e300, or a column has no values.
    pub fn new(names: &[impl AsRef<str>], rows: &[f64], progress: &Progress) -> Result<Self> {
        Self::fit(names, rows, None, progress)
    }

    /// The same with the means held at `means`, for [`SignFlips`](crate::SignFlips) about them.
    /// Flipping a row then flips its filled values and changes no others, so the test stays exact.
    ///
    /// # Errors
    /// If there is not one finite mean for each column, and as for [`new`](Self::new).
    pub fn about(
        names: &[impl AsRef<str>],
        rows: &[f64],
        means: &[f64],
        progress: &Progress,
    ) -> Result<Self> {
        if means.len() != names.len() {
            return Err(refusal::null_means(means.len(), names.len()));
        }
        Columns::new(names, means)?;
        Self::fit(names, rows, Some(means), progress)
    }

    /// The columns, without gaps.
    pub fn columns(&self) -> Columns<'_> {
        self.columns.borrow()
    }

    fn fit(
        names: &[impl AsRef<str>],
        rows: &[f64],
        means: Option<&[f64]>,
        progress: &Progress,
    ) -> Result<Self> {
        let dim = names.len();
        check_values(names, rows, |_| false)?;
        let n = rows
            .len()
            .checked_div(dim)
            .ok_or_else(refusal::no_columns)?;
        let mut filled = Self {
            columns: OwnedColumns::new(names, rows.to_vec()),
            missing: Vec::new(),
            iterations: 0,
            converged: true,
            warnings: Vec::new(),
        };
        let mut scales = Vec::new();
        for (j, name) in names.iter().enumerate() {
            let column = rows.iter().skip(j).step_by(dim).copied();
            let observed: Vec<f64> = column.filter(|x| !x.is_nan()).collect();
            if observed.is_empty() {
                return Err(refusal::no_values(name.as_ref()));
            }
            filled.missing.push(n - observed.len());
            let (origin, unit) = scale(&observed, means.map(|means| means[j]));
            let column = filled.columns.values.iter_mut().skip(j).step_by(dim);
            column.filter(|x| x.is_nan()).for_each(|x| *x = origin);
            scales.extend(unit.map(|unit| Scale {
                column: j,
                origin,
                unit,
            }));
        }
        if scales.iter().all(|scale| filled.missing[scale.column] == 0) {
            return Ok(filled);
        }
        if scales.len() > MOST_COLUMNS {
            filled.warnings.push(notes::filled_by_means(MOST_COLUMNS));
        } else {
            filled.regress(rows, &scales, means.is_none(), progress);
        }
        Ok(filled)
    }

    /// Improves on the columns' means, for the columns that vary.
    fn regress(&mut self, rows: &[f64], scales: &[Scale], fits_means: bool, progress: &Progress) {
        let (width, dim) = (self.missing.len(), scales.len());
        let mut values = Vec::with_capacity(rows.len());
        for row in rows.chunks_exact(width) {
            values.extend(scales.iter().map(|s| (row[s.column] - s.origin) / s.unit));
        }
        let patterns = patterns(&values, dim);
        let n = values.len() / dim;
        let rarest = scales.iter().map(|scale| scale.column);
        let rarest = rarest.max_by_key(|&j| self.missing[j]).unwrap_or(0);
        let (name, seen) = (&self.columns.names[rarest], n - self.missing[rarest]);
        let complete = patterns
            .iter()
            .find(|p| p.observed == dim)
            .map_or(0, |p| p.rows.len());

        let mut em = Em {
            patterns: &patterns,
            dim,
            fits_means,
            ridge: 0.0,
            progress,
        };
        // So few rows lie in a plane, on which the likelihood grows without bound.
        let is_artefact = |fit: &_| complete <= dim && em.least_variance(fit) < SINGULAR;
        let plain = (seen > dim).then(|| em.fit());
        self.iterations = plain.as_ref().map_or(0, |fit| fit.steps);
        let fit = plain.filter(|fit| fit.converged && !is_artefact(fit));
        let fit = fit.unwrap_or_else(|| {
            em.ridge = 1.0;
            let fit = em.fit();
            self.iterations += fit.steps;
            self.warnings.push(notes::shrunk(name, seen, complete, n));
            fit
        });
        self.converged = fit.converged;
        self.warnings
            .extend((!fit.converged).then(|| notes::unconverged(self.iterations, name)));
        let name = |place: usize| self.columns.names[scales[place].column].as_str();
        let apart: Vec<_> = never_together(&patterns, dim)
            .map(|pair| pair.map(name))
            .collect();
        self.warnings.extend(notes::never_together(&apart));

        em.fill(&fit, &mut values);
        for (i, row) in values.chunks_exact(dim).enumerate() {
            for (z, scale) in row.iter().zip(scales) {
                let at = i * width + scale.column;
                if rows[at].is_nan() {
                    self.columns.values[at] = scale.origin + scale.unit * z;
                }
            }
        }
    }
}

/// The mean, unless it is given, and the spread about it; `None` if that is only rounding.
fn scale(observed: &[f64], mean: Option<f64>) -> (f64, Option<f64>) {
    let (first, n) = (mean.unwrap_or(observed[0]), observed.len() as f64);
    let reach = observed
        .iter()
        .fold(0.0f64, |top, x| top.max((x - first).abs()));
    if reach <= 2.0 * rounding(observed.iter().copied()) {
        return (first, None);
    }
    let shrunk = || observed.iter().map(|x| (x - first) / reach);
    let shift = mean.map_or_else(|| shrunk().sum::<f64>() / n, |_| 0.0);
    let variance = shrunk().map(|x| (x - shift).powi(2)).sum::<f64>() / n;
    (first + reach * shift, Some(reach * variance.sqrt()))
}

/// The pairs of columns that no row has both of.
fn never_together(patterns: &[Pattern], dim: usize) -> impl Iterator<Item = [usize; 2]> {
    let mut partners = vec![0u128; dim];
    for pattern in patterns {
        let observed = &pattern.order[..pattern.observed];
        let all = observed.iter().fold(0, |all, &j| all | 1 << j);
        observed.iter().for_each(|&j| partners[j] |= all);
    }
    let pairs = (0..dim).flat_map(move |i| (i + 1..dim).map(move |j| [i, j]));
    pairs.filter(move |&[i, j]| partners[i] >> j & 1 == 0)
}
