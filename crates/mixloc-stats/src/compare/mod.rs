//! De Leon and Zhu's likelihood ratio test for mixed data.

mod alternatives;
mod follow_up;
mod model;
mod pairwise;

pub use alternatives::{Alternatives, Distance, alternatives};
pub use follow_up::{FollowUp, Subject};
pub use model::{EffectSize, Model};
pub use pairwise::{Pair, PairTest};

use mixloc_dist::{LikelihoodRatio, SumOptions, Tables, g_squared};

use crate::{
    CellMeans, Cells, Checks, PValue, Parts, Remedy, Result, Statistic, Warning,
    error::check_level, estimate::cell_means, fit::Fit, statistic::nonempty_p_value, table::Table,
};

/// Options for [`compare`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The reference set; `all` by default.
    pub tables: Tables,
    /// How to sum over the tables.
    pub sum: SumOptions,
    /// One minus the confidence of the intervals; 0.05 by default.
    pub alpha: f64,
    /// Whether to test each pair of groups too; off by default.
    pub pairwise: bool,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            tables: Tables::All,
            sum: SumOptions::default(),
            alpha: 0.05,
            pairwise: false,
        }
    }
}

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
    let p_value = study.p_value(options.tables, &options.sum)?;
    let parts = Parts::new(fit, table.states.len(), p_value, options.tables, || {
        table.side_test(&options.sum, 1)
    })?;
    let checks = Checks::new(cells, fit.kept())?;
    let remedy = Remedy::PermuteComparison;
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
        p_value_nonempty: study.p_value_nonempty(p_value, options),
        parts,
        effect: EffectSize::new(&study),
        cells: cell_means(cells, fit.kept(), options.alpha)?,
        follow_ups: follow_up::follow_ups(&study, &options.sum)?,
        pairwise: if options.pairwise {
            pairwise::pairwise(&study, options)?
        } else {
            Vec::new()
        },
        alternatives: Alternatives::new(&study),
        model: Model::new(&study)?,
        warnings: [
            p_value.warnings(),
            fit.warnings.clone(),
            checks.warnings(fit.method, Some(remedy), remedy),
        ]
        .concat(),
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

/// Observed cells with their table and fit.
struct Study {
    cells: Cells,
    table: Table,
    fit: Fit,
    statistic: Statistic,
}

impl Study {
    fn new(cells: Cells) -> Result<Self> {
        if cells.groups().len() < 2 {
            return Err(cells.wrong_groups("at least two groups"));
        }
        let table = Table::of(&cells)?;
        let mut fit = Fit::between_groups(&cells)?;
        if table.states.len() == 1 {
            fit = fit.with_variables(&cells)?;
        }
        let statistic = Statistic::new(g_squared(&table.counts), fit.ln_wilks()?, cells.count());
        Ok(Self {
            cells,
            table,
            fit,
            statistic,
        })
    }

    fn law(&self, tables: Tables) -> mixloc_dist::Result<LikelihoodRatio> {
        LikelihoodRatio::multi_sample(
            &self.table.groups,
            &self.table.states,
            self.fit.dim() as u64,
            tables,
        )
    }

    fn p_value(&self, tables: Tables, sum: &SumOptions) -> Result<PValue> {
        if tables == Tables::Nonempty {
            self.table
                .check_full(&self.cells, "the `nonempty` reference set")?;
        }
        let law = self.law(tables)?.with_options(sum.clone());
        Ok(PValue::of_sum(&law, self.statistic.value)?.under(self.fit.method))
    }

    fn p_value_nonempty(&self, main: PValue, options: &CompareOptions) -> Option<PValue> {
        if options.tables == Tables::Nonempty || self.table.states.len() == 1 {
            return Some(main);
        }
        if self.table.counts.iter().flatten().any(|&count| count == 0) {
            return None;
        }
        let (chance, law) = (self.table.chance_of_empty_cell(), || {
            self.law(Tables::Nonempty)
        });
        nonempty_p_value(main, chance, &options.sum, law, self.statistic.value)
            .map(|p| p.under(self.fit.method))
    }
}
