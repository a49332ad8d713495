//! The tests that de Leon and Zhu set against theirs.

use mixloc_dist::{Method, WeightedChiSquared};
use mixloc_linalg::Summary;

use super::Study;
use crate::{Cells, PValue, Result, SeparateTests};

/// The competing tests of de Leon and Zhu (2008), each with its result or the reason that it is
/// undefined. All their p-values are approximate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Alternatives {
    /// The generalised Mahalanobis distance, for two groups without an empty cell.
    pub mahalanobis: Result<Distance>,
    /// Matusita's distance, which for more than two groups is Morales' statistic; no empty cell.
    pub matusita: Result<Distance>,
    /// Pearson's chi-square for the counts and Wilks' test in each state.
    pub bonferroni: Result<SeparateTests>,
}

/// A large-sample test that rests on a distance between the groups' distributions.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The distance. Matusita's is 2 minus twice the affinity of the groups.
    pub distance: f64,
    /// The distance scaled to its limiting law.
    pub statistic: f64,
    /// The degrees of freedom of that chi-square law. With three or more unequal groups the law is
    /// a weighted sum of chi-squares, with this many in all.
    pub df: f64,
    /// The approximate p-value.
    pub p_value: PValue,
}

/// The competing tests alone, without the cost of the exact sum in [`compare`](crate::compare()).
///
/// # Errors
/// As for [`compare`](crate::compare()).
///
/// ```
/// use mixloc_stats::{Cells, alternatives};
///
/// let cells = Cells::from_rows(&["y"], [
///     ("A", "no", [1.0]), ("A", "no", [2.0]), ("A", "yes", [4.0]),
///     ("B", "no", [3.0]), ("B", "no", [5.0]), ("B", "no", [4.5]),
/// ])?;
/// let tests = alternatives(&cells)?;
/// assert!(tests.matusita.unwrap_err().to_string().contains("'B' has no rows in state 'yes'"));
/// assert_eq!(tests.bonferroni?.tests, 2);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn alternatives(cells: &Cells) -> Result<Alternatives> {
    Ok(Alternatives::new(&Study::new(cells.observed()?)?))
}

impl Alternatives {
    pub(super) fn new(study: &Study) -> Self {
        Self {
            mahalanobis: mahalanobis(study),
            matusita: matusita(study),
            bonferroni: bonferroni(study),
        }
    }
}

fn bonferroni(Study { table, fit, .. }: &Study) -> Result<SeparateTests> {
    let counts = (table.df() > 0.0).then(|| PValue::chi_squared(table.pearson(), table.df()));
    SeparateTests::new(counts.transpose()?, fit, table.states.len())
}

fn mahalanobis(study: &Study) -> Result<Distance> {
    let Study {
        cells, table, fit, ..
    } = study;
    let [n1, n2] = table.groups[..] else {
        return Err(cells.wrong_groups("exactly two groups"));
    };
    table.check_full(cells, "the Mahalanobis distance")?;
    let mut distance = 0.0;
    for state in 0..table.states.len() {
        let (p1, p2) = (share(study, 0, state), share(study, 1, state));
        // Two means are each half their distance from their midpoint.
        let squared = 2.0 * fit.df_error as f64 * spread(study, state)?;
        distance += (p1 - p2) * (p1 / p2).ln() + (p1 + p2) * squared / 2.0;
    }
    let (statistic, df) = (
        distance * n1 as f64 * n2 as f64 / table.n(),
        parameters(study),
    );
    Ok(Distance {
        distance,
        statistic,
        df,
        p_value: PValue::chi_squared(statistic, df)?,
    })
}

fn matusita(study: &Study) -> Result<Distance> {
    let table = &study.table;
    table.check_full(&study.cells, "the Matusita distance")?;
    let (groups, n) = (table.groups.len(), table.n());
    let mut distance = 0.0;
    for state in 0..table.states.len() {
        // The arithmetic means sum to 1, so the distance is a sum of terms that are not negative.
        let shares = || (0..groups).map(|group| share(study, group, state));
        let arithmetic = shares().sum::<f64>() / groups as f64;
        let ln_ratio = shares()
            .map(|p| (p / arithmetic).ln())
            .sum::<f64>()
            .min(0.0);
        let ln_affinity = (ln_ratio - n * spread(study, state)? / 2.0) / groups as f64;
        distance -= 2.0 * arithmetic * ln_affinity.exp_m1();
    }
    let (weights, each) = (morales_weights(&table.groups), parameters(study));
    let df = (groups - 1) as f64 * each;
    if let [(weight, _)] = weights[..] {
        let statistic = n * distance / weight;
        return Ok(Distance {
            distance,
            statistic,
            df,
            p_value: PValue::chi_squared(statistic, df)?,
        });
    }
    let terms: Vec<_> = weights
        .iter()
        .map(|&(weight, times)| (weight, times * each))
        .collect();
    let p_value = PValue::upper(
        &WeightedChiSquared::new(&terms)?,
        n * distance,
        Method::Approximate,
    )?;
    Ok(Distance {
        distance,
        statistic: n * distance,
        df,
        p_value,
    })
}

/// The number of free parameters of one group, the covariance aside.
fn parameters(study: &Study) -> f64 {
    (study.table.states.len() * (study.fit.dim() + 1) - 1) as f64
}

fn share(study: &Study, group: usize, state: usize) -> f64 {
    study.table.counts[group][state] as f64 / study.table.groups[group] as f64
}

/// The sum over groups of `d' W⁻¹ d`, for `d` a cell's mean less the plain average of its state's.
fn spread(Study { cells, fit, .. }: &Study, state: usize) -> Result<f64> {
    let summaries: Vec<_> = (0..cells.groups().len())
        .filter_map(|group| cells.get(group, state))
        .collect();
    let mut means = Summary::new(fit.dim());
    for summary in &summaries {
        means.push(&fit.factor.whiten(&summary.mean_difference(summaries[0])?)?)?;
    }
    Ok(means.scatter().norms().iter().map(|norm| norm * norm).sum())
}

/// The weights of the limit of `N` times the distance, each with its multiplicity.
///
/// Near the null that is `N/G` times the sum of squares of the groups' estimates about their plain
/// average, in the metric of the information. The weights are therefore the nonzero eigenvalues of
/// `diag(a)`, `a = N / (G n)`, after centring: a value that `m` groups share occurs `m - 1` times,
/// and one root of `sum 1 / (a - x)` lies between each two distinct values.
fn morales_weights(sizes: &[u64]) -> Vec<(f64, f64)> {
    let average = sizes.iter().sum::<u64>() as f64 / sizes.len() as f64;
    let mut a: Vec<f64> = sizes.iter().map(|&n| average / n as f64).collect();
    a.sort_by(f64::total_cmp);
    let distinct: Vec<_> = a
        .chunk_by(|x, y| x == y)
        .map(|run| (run[0], run.len() as f64))
        .collect();
    let root = |pair: &[(f64, f64)]| {
        let (mut low, mut high) = (pair[0].0, pair[1].0);
        for _ in 0..100 {
            let x = low.midpoint(high);
            let value: f64 = distinct.iter().map(|(a, m)| m / (a - x)).sum();
            if value < 0.0 { low = x } else { high = x }
        }
        (low, 1.0)
    };
    let repeated = distinct
        .iter()
        .filter(|(_, m)| *m > 1.0)
        .map(|&(a, m)| (a, m - 1.0));
    repeated.chain(distinct.windows(2).map(root)).collect()
}
