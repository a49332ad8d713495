//! De Leon and Carrière's test of one mixed sample against a standard.

use mixloc_dist::{LikelihoodRatio, Method, SumOptions, Tables, g_squared_of_fit};

use crate::{
    CellMeans, Cells, Checks, Error, PValue, Parts, Remedy, Result, SeparateTests, Standard,
    Statistic, Warning,
    assumptions::{Remedies, weakened},
    error::check_level,
    estimate::cell_means,
    fit::Fit,
    formulas::ln_binomial_tail,
    precision,
    statistic::nonempty_p_value,
    table::side_test_of_fit,
};

/// Options for [`one_sample`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct OneSampleOptions {
    /// The reference set; `all` by default.
    pub tables: Tables,
    /// How to sum over the counts.
    pub sum: SumOptions,
    /// One minus the confidence of the intervals; 0.05 by default.
    pub alpha: f64,
}

impl Default for OneSampleOptions {
    fn default() -> Self {
        Self {
            tables: Tables::All,
            sum: SumOptions::default(),
            alpha: 0.05,
        }
    }
}

/// The result of [`one_sample`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OneSample {
    /// The number of rows.
    pub n: u64,
    /// The continuous variables that were used.
    pub variables: Vec<String>,
    /// The standard for those variables. Its order of states is that of this result.
    pub standard: Standard,
    /// The count in each state.
    pub counts: Vec<u64>,
    /// `-2 ln lambda` and its parts.
    pub statistic: Statistic,
    /// The reference set of `p_value`.
    pub tables: Tables,
    /// The probability of a statistic as large.
    pub p_value: PValue,
    /// The same over the paper's `nonempty` counts; `None` if a state has no rows, or if such
    /// counts are too rare to be summed.
    pub p_value_nonempty: Option<PValue>,
    /// A test of each part alone.
    pub parts: Parts,
    /// The means of each state that has rows.
    pub cells: Vec<CellMeans>,
    /// The paper's competitor; see [`separate_tests`].
    pub separate: SeparateTests,
    /// The checks of the assumptions.
    pub checks: Checks,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

impl OneSample {
    /// The null law of the statistic, for critical values and plots.
    ///
    /// # Errors
    /// Only if the sizes in this result were changed.
    pub fn null_law(&self) -> Result<LikelihoodRatio> {
        let dim = self.variables.len() as u64;
        Ok(LikelihoodRatio::one_sample(
            self.n,
            self.standard.probabilities(),
            dim,
            self.tables,
        )?)
    }
}

/// Tests whether one sample of mixed data has the state probabilities and means of a standard.
///
/// The statistic is `G2 - n ln(|W| / |W + H|)`, with `G2` the multinomial statistic, `W` the sums of
/// squares and products within states and `H` those of the state means about the standard's. Its
/// p-value sums Wilks' law over the multinomial counts, and is exact if rows are independent and,
/// within states, normal with one covariance matrix. Groups are pooled.
///
/// From de Leon and Carrière (2000), who have two states, one continuous variable and no empty state.
///
/// # Errors
/// If the data has a state that the standard lacks, there are too few rows, a variable without
/// spread contradicts the standard, or a state is empty under [`Tables::Nonempty`].
///
/// ```
/// use mixloc_stats::{Cells, OneSampleOptions, Standard, one_sample};
///
/// let rows = [("pass", 52.0), ("pass", 47.5), ("pass", 55.0), ("fail", 21.0), ("fail", 26.5)];
/// let cells = Cells::from_rows(&["strength"], rows.map(|(state, y)| ("", state, [y])))?;
/// let standard = Standard::new(&["pass", "fail"], &[0.7, 0.3], &[vec![50.0], vec![25.0]])?;
/// let result = one_sample(&cells, &standard, &OneSampleOptions::default())?;
/// assert_eq!(result.counts, [3, 2]);
/// assert!(result.p_value.value > 0.5);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn one_sample(
    cells: &Cells,
    standard: &Standard,
    options: &OneSampleOptions,
) -> Result<OneSample> {
    check_level(options.alpha)?;
    let sample = Sample::new(cells, standard)?;
    let Sample {
        cells,
        places,
        counts,
        fit,
        statistic,
        ..
    } = &sample;
    let p_value = sample.p_value(options)?;
    let counts_test = || side_test_of_fit(counts, standard.probabilities(), &options.sum);
    let mut means = cell_means(cells, fit.kept(), options.alpha)?;
    means
        .iter_mut()
        .for_each(|cell| cell.state = places[cell.state]);
    means.sort_by_key(|cell| cell.state);
    let checks = Checks::new(cells, fit.kept())?;
    let remedy = Remedy::Transform;
    let p_value_nonempty = sample.p_value_nonempty(p_value, options);
    let parts = Parts::new(fit, counts.len(), p_value, options.tables, counts_test)?;
    let others = precision::companions(&p_value, p_value_nonempty, parts.categorical);
    Ok(OneSample {
        n: cells.count(),
        variables: cells.names(fit.kept()),
        standard: standard.select(fit.kept()),
        counts: counts.clone(),
        statistic: *statistic,
        tables: options.tables,
        p_value,
        p_value_nonempty,
        parts,
        cells: means,
        separate: sample.separate_tests(&options.sum)?,
        warnings: [
            precision::warnings(Some(&p_value), others),
            fit.warnings.clone(),
            checks.warnings(fit.method, Some(remedy), remedy),
        ]
        .concat(),
        checks,
    })
}

/// The statistic of [`one_sample`] alone, without the cost of its p-value.
///
/// # Errors
/// As for [`one_sample`].
pub fn one_sample_statistic(cells: &Cells, standard: &Standard) -> Result<Statistic> {
    Ok(Sample::new(cells, standard)?.statistic)
}

/// The competitor in de Leon and Carrière (2000): a test of the counts and Hotelling's test in each
/// state with the pooled covariance, joined by Bonferroni's bound.
///
/// Two states use the exact binomial test, made two-sided by doubling the smaller tail; more use
/// the G test of fit.
///
/// # Errors
/// As for [`one_sample`].
///
/// ```
/// use mixloc_stats::{Cells, Standard, separate_tests};
///
/// let cells = Cells::from_rows(&[], [("", "fail", []); 5])?;
/// let standard = Standard::new(&["pass", "fail"], &[0.5, 0.5], &[vec![], vec![]])?;
/// assert!((separate_tests(&cells, &standard)?.p_value.value - 2.0 / 32.0).abs() < 1e-15);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn separate_tests(cells: &Cells, standard: &Standard) -> Result<SeparateTests> {
    Sample::new(cells, standard)?.separate_tests(&SumOptions::default())
}

/// Observed cells matched to a standard.
struct Sample<'a> {
    standard: &'a Standard,
    cells: Cells,
    /// The index in the standard of each state of the cells.
    places: Vec<usize>,
    counts: Vec<u64>,
    fit: Fit,
    statistic: Statistic,
}

impl<'a> Sample<'a> {
    fn new(cells: &Cells, standard: &'a Standard) -> Result<Self> {
        let cells = cells.without_groups()?;
        let located = standard.locate(&cells)?;
        let known = |(place, state): (&Option<usize>, &String)| {
            place.ok_or_else(|| Error::UnknownState {
                state: state.clone(),
                known: standard.states().to_vec(),
            })
        };
        let places = located
            .iter()
            .zip(cells.states())
            .map(known)
            .collect::<Result<Vec<_>>>()?;
        let mut counts = vec![0; standard.states().len()];
        for (_, state, summary) in cells.iter() {
            counts[places[state]] = summary.count();
        }
        let mut fit = standard.fit(&cells, &located)?;
        let remedies = Remedies {
            unequal: Remedy::Transform,
            permute: Remedy::SelectStates,
        };
        let flat_spots = remedies.flat_spots(&cells, fit.kept())?;
        fit.method = weakened(fit.method, &flat_spots);
        fit.warnings.extend(flat_spots);
        let g2 = g_squared_of_fit(&counts, standard.probabilities());
        let statistic = Statistic::new(g2, fit.ln_wilks()?, cells.count());
        Ok(Self {
            standard,
            cells,
            places,
            counts,
            fit,
            statistic,
        })
    }

    fn law(&self, tables: Tables) -> mixloc_dist::Result<LikelihoodRatio> {
        LikelihoodRatio::one_sample(
            self.cells.count(),
            self.standard.probabilities(),
            self.fit.dim() as u64,
            tables,
        )
    }

    fn empty_state(&self) -> Option<&String> {
        self.counts
            .iter()
            .position(|&count| count == 0)
            .map(|s| &self.standard.states()[s])
    }

    fn p_value(&self, options: &OneSampleOptions) -> Result<PValue> {
        if let (Tables::Nonempty, Some(state)) = (options.tables, self.empty_state()) {
            let method = "the `nonempty` reference set";
            return Err(Error::EmptyCell {
                method,
                group: String::new(),
                state: state.clone(),
            });
        }
        let law = self.law(options.tables)?.with_options(options.sum.clone());
        Ok(PValue::of_sum(&law, self.statistic.value)?.under(self.fit.method))
    }

    fn p_value_nonempty(&self, main: PValue, options: &OneSampleOptions) -> Option<PValue> {
        if options.tables == Tables::Nonempty || self.counts.len() == 1 {
            return Some(main);
        }
        if self.empty_state().is_some() {
            return None;
        }
        let n = self.cells.count() as f64;
        let chance = self
            .standard
            .probabilities()
            .iter()
            .map(|p| (n * (-p).ln_1p()).exp())
            .sum();
        let law = || self.law(Tables::Nonempty);
        nonempty_p_value(main, chance, &options.sum, law, self.statistic.value)
            .map(|p| p.under(self.fit.method))
    }

    fn separate_tests(&self, sum: &SumOptions) -> Result<SeparateTests> {
        let counts = match (&self.counts[..], self.standard.probabilities()) {
            ([_], _) => None,
            (&[a, b], &[p, q]) => {
                let ln_tail = ln_binomial_tail([a, b], [p, q])?;
                Some(PValue::from_ln(ln_tail, Method::Exact).times(2))
            }
            (counts, probabilities) => Some(side_test_of_fit(counts, probabilities, sum)?),
        };
        SeparateTests::new(counts, &self.fit, self.counts.len())
    }
}
