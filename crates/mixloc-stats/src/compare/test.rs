//! The test with all that is reported beside it.

use mixloc_dist::{LikelihoodRatio, Tables};

use super::{
    alternatives::Alternatives,
    follow_up::{self, FollowUp},
    model::{EffectSize, Model},
    options::CompareOptions,
    pairwise::{self, PAIRS_SHARE, Pair},
    study::Study,
};
use crate::{
    CellMeans, Cells, Checks, PValue, Parts, Result, Statistic, Warning, assumptions::Remedies,
    error::check_level, estimate::cell_means, precision,
};

/// The share of all time that the main sum leaves to the tests of the counts and of the shares.
const SIDE_SHARE: f64 = 0.08;

/// The result of [`compare`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of rows.
    pub n: u64,
    /// The labels of the groups that have rows.
    pub groups: Vec<String>,
    /// The labels of the states that have rows.
    pub states: Vec<String>,
    /// The continuous variables that were used.
    pub variables: Vec<String>,
    /// The count in each group (outer) and state (inner).
    pub counts: Vec<Vec<u64>>,
    /// The count in each group.
    pub group_sizes: Vec<u64>,
    /// The count in each state.
    pub state_totals: Vec<u64>,
    /// `-2 ln lambda` and its parts.
    pub statistic: Statistic,
    /// The reference set of `p_value`.
    pub tables: Tables,
    /// The probability of a statistic as large, given both margins.
    pub p_value: PValue,
    /// The same over the paper's `nonempty` tables; `None` if the data has an empty cell, or if
    /// such tables are too rare to be summed.
    pub p_value_nonempty: Option<PValue>,
    /// A test of each part alone.
    pub parts: Parts,
    /// How large the difference is.
    pub effect: EffectSize,
    /// The means of each cell that has rows, by group and then state.
    pub cells: Vec<CellMeans>,
    /// Which states and variables carry the difference.
    pub follow_ups: Vec<FollowUp>,
    /// The test of each pair of groups, if asked for.
    pub pairwise: Vec<Pair>,
    /// The paper's competing tests.
    pub alternatives: Alternatives,
    /// The fitted location model.
    pub model: Model,
    /// The checks of the assumptions.
    pub checks: Checks,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

impl Comparison {
    /// The null law of the statistic, for critical values and plots.
    ///
    /// # Errors
    /// Only if the margins in this result were changed.
    pub fn null_law(&self) -> Result<LikelihoodRatio> {
        let dim = self.variables.len() as u64;
        Ok(LikelihoodRatio::multi_sample(
            &self.group_sizes,
            &self.state_totals,
            dim,
            self.tables,
        )?)
    }
}

/// Tests whether groups differ in categorical and continuous outcomes taken together.
///
/// The null is that all groups have the same state probabilities, and the same means within each
/// state. The statistic is `G2 - N ln(|W| / |W + B|)`, with `G2` from the table of counts, `W` the
/// sums of squares and products within cells and `W + B` those within states. Its p-value sums
/// Wilks' law over the tables with the observed margins, and is exact if rows are independent and,
/// within cells, normal with one covariance matrix. One state gives one-way MANOVA, and no
/// continuous variable the exact G test.
///
/// From de Leon and Zhu (2008). Their sum leaves out tables with an empty cell; the default here
/// includes them, so that the test is defined for sparse data.
///
/// # Errors
/// With fewer than two groups, nothing that varies, too few rows for the variables, a variable that
/// is constant within cells but not within states, or an empty cell under [`Tables::Nonempty`].
///
/// ```
/// use mixloc_stats::{Cells, CompareOptions, compare};
///
/// // With no continuous variable, this is the exact G test: 2 of the 20 tables are as extreme.
/// let rows = [("A", "yes"), ("A", "yes"), ("A", "yes"), ("B", "no"), ("B", "no"), ("B", "no")];
/// let cells = Cells::from_rows(&[], rows.map(|(group, state)| (group, state, [])))?;
/// let result = compare(&cells, &CompareOptions::default())?;
/// assert!((result.p_value.value - 0.1).abs() < 1e-12);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn compare(cells: &Cells, options: &CompareOptions) -> Result<Comparison> {
    check_level(options.alpha)?;
    let study = Study::new(cells.observed()?)?;
    let Study {
        cells,
        table,
        fit,
        statistic,
    } = &study;
    let pool = options.sum.pooled();
    let sum = pool.leaving(if options.pairwise { PAIRS_SHARE } else { 0.0 });
    let p_value = study.p_value(options.tables, &sum.leaving(SIDE_SHARE))?;
    let parts = Parts::new(fit, table.states.len(), p_value, options.tables, || {
        table.side_test(&sum.leaving(0.5 * SIDE_SHARE), 1)
    })?;
    let checks = Checks::new(cells, fit.kept())?;
    let p_value_nonempty =
        study.p_value_nonempty(p_value, options.tables, &sum.leaving(0.5 * SIDE_SHARE));
    let follow_ups = follow_up::follow_ups(&study, &sum)?;
    let pairwise = options
        .pairwise
        .then(|| pairwise::pairwise(&study, options.tables, &pool));
    let pairwise = pairwise.transpose()?.unwrap_or_default();
    let mut warnings = sum_warnings(&p_value, p_value_nonempty, &parts, &follow_ups, &pairwise);
    warnings.extend(fit.warnings.iter().cloned());
    if parts.continuous.is_some() {
        warnings.extend(Remedies::OF_COMPARISON.warnings(
            &cells.select(fit.kept())?,
            &checks,
            fit.method,
        )?);
    }
    Ok(Comparison {
        n: cells.count(),
        groups: cells.groups().to_vec(),
        states: cells.states().to_vec(),
        variables: cells.names(fit.kept()),
        counts: table.counts.clone(),
        group_sizes: table.groups.clone(),
        state_totals: table.states.clone(),
        statistic: *statistic,
        tables: options.tables,
        p_value,
        p_value_nonempty,
        parts,
        effect: EffectSize::new(&study),
        cells: cell_means(cells, fit.kept(), options.alpha)?,
        follow_ups,
        pairwise,
        alternatives: Alternatives::new(&study),
        model: Model::new(&study)?,
        warnings,
        checks,
    })
}

/// The statistic of [`compare`] alone, without the cost of its p-value.
///
/// # Errors
/// As for [`compare`].
pub fn compare_statistic(cells: &Cells) -> Result<Statistic> {
    Ok(Study::new(cells.observed()?)?.statistic)
}

/// The warnings for each p-value of a comparison that is rough, or only a bound.
pub(crate) fn sum_warnings(
    main: &PValue,
    nonempty: Option<PValue>,
    parts: &Parts,
    follow_ups: &[FollowUp],
    pairs: &[Pair],
) -> Vec<Warning> {
    let mut others = precision::companions(main, nonempty, parts.categorical);
    others.extend(
        follow_ups
            .iter()
            .map(|test| (format!("the {}", test.subject), test.p_value)),
    );
    others.extend(pairs.iter().filter_map(|pair| {
        Some((
            format!("'{}' against '{}'", pair.first, pair.second),
            pair.test.as_ref().ok()?.p_value,
        ))
    }));
    precision::warnings(Some(main), others)
}
