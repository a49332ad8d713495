//! The linear hypothesis under every test: which variables count, and the effect in error units.

use mixloc_dist::Method;
use mixloc_linalg::{Cholesky, Dependence, Scatter, Spectrum, Summary};

use crate::{Cells, Error, Remedy, Result, Warning, WilksTest, formulas::ln_wilks, warning::Names};

/// One degree of freedom of a hypothesis. The hypothesis matrix is the sum of the outer products.
pub(crate) struct Deviation {
    /// The state that it belongs to.
    pub(crate) state: usize,
    pub(crate) vector: Vec<f64>,
}

/// A hypothesis about cell means, tested against the scatter within the cells.
pub(crate) struct Fit {
    pub(crate) within: Scatter,
    pub(crate) factor: Cholesky,
    pub(crate) deviations: Vec<Deviation>,
    /// The deviations in the kept variables, whitened.
    pub(crate) whitened: Vec<Vec<f64>>,
    pub(crate) df_error: u64,
    /// Whether normal theory can be exact for the kept variables.
    pub(crate) method: Method,
    pub(crate) warnings: Vec<Warning>,
}

impl Fit {
    /// The hypothesis that, within each state, the groups share their means.
    pub(crate) fn between_groups(cells: &Cells) -> Result<Self> {
        // Setting each cell against the earlier ones of its state gives orthogonal contrasts.
        let mut earlier = vec![Summary::new(cells.dim()); cells.states().len()];
        let mut deviations = Vec::new();
        for (_, state, summary) in cells.iter() {
            if earlier[state].count() > 0 {
                deviations.push(Deviation {
                    state,
                    vector: earlier[state].separation(summary)?,
                });
            }
            earlier[state].merge(summary)?;
        }
        let remedy = (cells.states().len() == 1).then_some(Remedy::MaxT);
        Self::new(cells, deviations, remedy, |variable, sources| {
            Error::Separated { variable, sources }
        })
    }

    /// The hypothesis that means, or their differences, take given values.
    pub(crate) fn against_null(cells: &Cells, deviations: Vec<Deviation>) -> Result<Self> {
        Self::new(cells, deviations, None, |variable, sources| {
            Error::Contradiction { variable, sources }
        })
    }

    /// The hypothesis of Hotelling's test and its kin, for cells with one state: that the mean of
    /// ungrouped data, or the first group's mean minus the second's, is `null_mean`; or, without
    /// one, that this mean is zero or that all groups share theirs.
    pub(crate) fn of_means(cells: &Cells, null_mean: Option<&[f64]>) -> Result<Self> {
        let zero = vec![0.0; cells.dim()];
        let null = null_mean.unwrap_or(&zero);
        check_null_mean(cells, null)?;
        let summaries: Vec<&Summary> = cells.iter().map(|(_, _, summary)| summary).collect();
        let deviation = match summaries[..] {
            [_] if cells.is_grouped() => return Err(cells.wrong_groups("at least two groups")),
            [only] => Deviation::from_null(0, only, null)?,
            _ if null == zero => return Self::between_groups(cells)?.with_variables(cells),
            [a, b] => {
                let weight = (1.0 / a.count() as f64 + 1.0 / b.count() as f64)
                    .sqrt()
                    .recip();
                let difference = a.mean_difference(b)?;
                let vector = difference
                    .iter()
                    .zip(null)
                    .map(|(d, m)| (d - m) * weight)
                    .collect();
                Deviation { state: 0, vector }
            }
            _ => return Err(cells.wrong_groups("one sample or two groups to use a null mean")),
        };
        Self::against_null(cells, vec![deviation])?.with_variables(cells)
    }

    /// Rank is decided within cells, where a huge effect cannot make variables look collinear. A
    /// dependent variable may go only if the deviations obey its relation; if not, `conflict` says why.
    fn new(
        cells: &Cells,
        deviations: Vec<Deviation>,
        remedy: Option<Remedy>,
        conflict: fn(String, Vec<String>) -> Error,
    ) -> Result<Self> {
        let within = cells.within()?;
        let factor = within.cholesky();
        let df_error = cells.df_error();
        let no_effect = deviations.iter().flat_map(|d| &d.vector).all(|&x| x == 0.0);
        for relation in factor.dropped() {
            let holds = deviations.iter().all(|d| relation.holds_for(&d.vector));
            let sources = relation.sources();
            // Once the degrees of freedom run out, any variable seems collinear within cells.
            let exhausted = rank_before(&factor, relation.column()) as u64 == df_error;
            let forced = if sources.is_empty() {
                df_error == 0 && !holds
            } else {
                !holds || no_effect
            };
            if exhausted && forced {
                return Err(too_few_rows(cells, cells.count() - df_error, remedy)?);
            }
            if !holds {
                return Err(conflict(
                    cells.variables()[relation.column()].clone(),
                    cells.names(&sources),
                ));
            }
        }
        let whitened = deviations.iter().map(|d| factor.whiten(&d.vector));
        let whitened = whitened.collect::<mixloc_linalg::Result<_>>()?;
        let mut warnings = dropped_warnings(cells, factor.dropped())?;
        let method = normal_theory(cells, factor.kept(), &mut warnings)?;
        Ok(Self {
            within,
            factor,
            deviations,
            whitened,
            df_error,
            method,
            warnings,
        })
    }

    /// Refuses a fit that kept no variable.
    pub(crate) fn with_variables(self, cells: &Cells) -> Result<Self> {
        match self.dim() {
            0 => Err(Error::NothingToTest {
                constant: cells.variables().to_vec(),
            }),
            _ => Ok(self),
        }
    }

    pub(crate) fn kept(&self) -> &[usize] {
        self.factor.kept()
    }

    pub(crate) fn dim(&self) -> usize {
        self.kept().len()
    }

    pub(crate) fn df_hypothesis(&self) -> u64 {
        self.whitened.len() as u64
    }

    pub(crate) fn spectrum(&self) -> Result<Spectrum> {
        Ok(Spectrum::new(&self.whitened)?)
    }

    /// The log of Wilks' ratio for the whole hypothesis.
    pub(crate) fn ln_wilks(&self) -> Result<f64> {
        finite(ln_wilks(&self.whitened))
    }

    /// Wilks' test of the whole hypothesis.
    pub(crate) fn test(&self) -> Result<WilksTest> {
        self.test_of(&self.whitened)
    }

    /// Wilks' test of other deviations, given in the kept variables, against this fit's error.
    pub(crate) fn test_of_others(&self, deviations: &[Deviation]) -> Result<WilksTest> {
        let whiten = |deviation: &Deviation| {
            let mut full = vec![0.0; self.within.dim()];
            for (&column, &value) in self.kept().iter().zip(&deviation.vector) {
                full[column] = value;
            }
            self.factor.whiten(&full)
        };
        self.test_of(
            &deviations
                .iter()
                .map(whiten)
                .collect::<mixloc_linalg::Result<Vec<_>>>()?,
        )
    }

    /// Wilks' test of each state's part of the hypothesis, against the pooled error.
    pub(crate) fn tests_by_state(&self, states: usize) -> Result<Vec<Option<WilksTest>>> {
        let mut parts = vec![Vec::new(); states];
        for (deviation, z) in self.deviations.iter().zip(&self.whitened) {
            parts[deviation.state].push(z.clone());
        }
        let test = |part: &Vec<_>| {
            (self.dim() > 0 && !part.is_empty())
                .then(|| self.test_of(part))
                .transpose()
        };
        parts.iter().map(test).collect()
    }

    /// The F test of the hypothesis for each kept variable alone.
    pub(crate) fn tests_by_variable(&self) -> Result<Vec<WilksTest>> {
        let norms = self.within.norms();
        let test = |&j: &usize| {
            let scaled: Vec<_> = self
                .deviations
                .iter()
                .map(|d| vec![d.vector[j] / norms[j]])
                .collect();
            self.test_of(&scaled)
        };
        self.kept().iter().map(test).collect()
    }

    fn test_of(&self, whitened: &[Vec<f64>]) -> Result<WilksTest> {
        let dim = whitened.first().map_or(0, Vec::len);
        WilksTest::new(
            finite(ln_wilks(whitened))?,
            dim as u64,
            whitened.len() as u64,
            self.df_error,
            self.method,
        )
    }
}

impl Deviation {
    /// How far a cell's mean is from its null mean.
    pub(crate) fn from_null(state: usize, summary: &Summary, null: &[f64]) -> Result<Self> {
        let weight = (summary.count() as f64).sqrt();
        let vector = summary
            .mean_minus(null)?
            .iter()
            .map(|d| d * weight)
            .collect();
        Ok(Self { state, vector })
    }
}

/// Refuses the log of a ratio whose effect overflowed.
pub(crate) fn finite(ln_wilks: f64) -> Result<f64> {
    if ln_wilks.is_finite() {
        return Ok(ln_wilks);
    }
    Err(mixloc_linalg::Error::Eigenvalues.into())
}

/// Checks that a null mean has one finite value for each variable.
pub(crate) fn check_null_mean(cells: &Cells, null: &[f64]) -> Result<()> {
    if null.len() == cells.dim() && null.iter().all(|x| x.abs() <= 1e300) {
        return Ok(());
    }
    Err(Error::Argument(format!(
        "a null mean needs one finite value for each of the {} variable(s), {}, but {null:?} was given",
        cells.dim(),
        Names(cells.variables())
    )))
}

/// The number of kept columns before `column`.
pub(crate) fn rank_before(factor: &Cholesky, column: usize) -> usize {
    factor.kept().partition_point(|&j| j < column)
}

/// The error for cells whose variables need more rows, once `fitted` rows have gone into means.
fn too_few_rows(cells: &Cells, fitted: u64, remedy: Option<Remedy>) -> Result<Error> {
    let variables = cells
        .total()?
        .scatter()
        .norms()
        .iter()
        .filter(|&&norm| norm > 0.0)
        .count()
        .max(1);
    Ok(Error::TooFewRows {
        rows: cells.count(),
        needed: fitted + variables as u64,
        variables,
        remedy,
    })
}

/// A warning for each variable that was left out.
pub(crate) fn dropped_warnings(cells: &Cells, dropped: &[Dependence]) -> Result<Vec<Warning>> {
    if dropped.is_empty() {
        return Ok(Vec::new());
    }
    let overall = cells.total()?.scatter().norms();
    let warning = |relation: &Dependence| {
        let variable = cells.variables()[relation.column()].clone();
        let sources = cells.names(&relation.sources());
        if !sources.is_empty() {
            Warning::Collinear { variable, sources }
        } else if cells.states().len() > 1 && overall[relation.column()] > 0.0 {
            Warning::ConstantWithinStates { variable }
        } else {
            Warning::Constant { variable }
        }
    };
    Ok(dropped.iter().map(warning).collect())
}

/// Whether normal theory can be exact for these variables; adds a warning if not.
pub(crate) fn normal_theory(
    cells: &Cells,
    columns: &[usize],
    warnings: &mut Vec<Warning>,
) -> Result<Method> {
    let two_valued = cells.two_valued()?;
    let columns: Vec<usize> = columns.iter().copied().filter(|&j| two_valued[j]).collect();
    if columns.is_empty() {
        return Ok(Method::Exact);
    }
    warnings.push(Warning::TwoValued {
        variables: cells.names(&columns),
    });
    Ok(Method::Approximate)
}
