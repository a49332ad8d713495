//! The power of Pillai's trace by the F approximation that G*Power uses (Faul and others 2007).

use mixloc_dist::{Distribution, FisherSnedecor, NoncentralF};
use mixloc_stats::formulas::Pool;
use nalgebra::DMatrix;

use crate::{Result, job::Job, outcome::Finding};

/// The largest noncentrality that the law takes.
const MOST_NONCENTRALITY: f64 = 1e8;

/// With `s` the lesser of the variables and the groups less one, and V the trace in the population,
/// the F statistic is taken to have the noncentrality `N s V / (s − V)`.
pub(crate) fn power(job: Job) -> Result<Finding> {
    let (n, dim, mut pool) = (job.subjects() as f64, job.model.dim, Pool::default());
    pool.reset(dim);
    let mut contrasts: Vec<f64> = Vec::new();
    for (group, &size) in job.sizes.iter().enumerate() {
        let contrast = pool.add(size as f64 / n, job.model.mean(group));
        contrasts.extend(contrast.iter().flat_map(|own| own.iter()));
    }
    let hypothesis = job.sizes.len() - 1;
    let mut contrasts = DMatrix::from_vec(dim, hypothesis, contrasts);
    if dim > hypothesis {
        contrasts = contrasts.transpose();
    }
    let roots = (&contrasts * contrasts.transpose()).symmetric_eigenvalues();
    let total = |term: fn(f64) -> f64| roots.iter().map(|&root| term(root.max(0.0))).sum::<f64>();
    let f2 = total(|root| root / (1.0 + root)) / total(|root| 1.0 / (1.0 + root));
    let s = roots.len() as f64;
    let error = n - (job.sizes.len() + job.model.covariates) as f64;
    let (df1, df2) = ((dim * hypothesis) as f64, s * (error - dim as f64 + s));
    let limit = FisherSnedecor::new(df1, df2)?.inverse_sf(job.options.alpha)?;
    Ok(Finding {
        power: NoncentralF::new(df1, df2, (f2 * n * s).min(MOST_NONCENTRALITY))?.sf(limit)?,
        is_approximate: true,
        seconds: 1e-4 + 1e-9 * s * s * (dim + hypothesis) as f64,
        ..Finding::default()
    })
}
