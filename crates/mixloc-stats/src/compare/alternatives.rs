//! The tests that de Leon and Zhu set against theirs.

use mixloc_dist::{Method, WeightedChiSquared};
use mixloc_linalg::Summary;

use super::study::Study;
use crate::{
    Cells, PValue, Result, SeparateTests,
    formulas::{self, Pool},
};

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
    table.check_full(cells.groups(), cells.states(), "the Mahalanobis distance")?;
    let shares = |state| [0, 1].map(|group| share(study, group, state));
    let states = (0..).map(shares).zip(spreads(study)?);
    let distance = formulas::mahalanobis(states, fit.df_error);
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
    table.check_full(
        study.cells.groups(),
        study.cells.states(),
        "the Matusita distance",
    )?;
    let (groups, n) = (table.groups.len(), table.n());
    let shares = |state| (0..groups).map(move |group| share(study, group, state));
    let distance = formulas::matusita((0..).map(shares).zip(spreads(study)?), study.cells.count());
    let (weights, each) = (formulas::morales_weights(&table.groups), parameters(study));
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

fn parameters(study: &Study) -> f64 {
    formulas::free_parameters(study.table.states.len() as u64, study.fit.dim() as u64) as f64
}

fn share(study: &Study, group: usize, state: usize) -> f64 {
    study.table.counts[group][state] as f64 / study.table.groups[group] as f64
}

/// The [`formulas::spread`] of each state.
fn spreads(Study { cells, fit, .. }: &Study) -> Result<Vec<f64>> {
    let of_state = |state| {
        let summaries: Vec<_> = (0..cells.groups().len())
            .filter_map(|group| cells.get(group, state))
            .collect();
        let whiten = |cell: &&Summary| fit.factor.whiten(&cell.mean_difference(summaries[0])?);
        let means = summaries
            .iter()
            .map(whiten)
            .collect::<mixloc_linalg::Result<Vec<_>>>()?;
        Ok(formulas::spread(
            means.iter().map(Vec::as_slice),
            &mut Pool::default(),
            |_| (),
        ))
    };
    (0..cells.states().len()).map(of_state).collect()
}
