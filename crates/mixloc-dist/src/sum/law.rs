//! The public face of the sum.

use super::{
    options::{Algorithm, SumOptions, Tables},
    problem::Problem,
    results::{Evaluation, Quantile},
    sample::null::null_draws,
    solver::Solver,
};
use crate::{
    distribution::Distribution,
    error::{Error, Result, argument},
    laws::chi_squared::ChiSquared,
    method::Method,
    numeric::root::Search,
    tails::Tails,
};

/// The exact null law of `X = −2 ln λ = G² − N ln U`, the likelihood ratio statistic for data with
/// one categorical and `dim` continuous outcomes.
///
/// G² belongs to the table of counts. Given a table with K non-empty cells, U follows [`Wilks`]'
/// law, so `P(X ≥ x)` is a sum over tables of their probability times a Wilks tail. It is exact if
/// the continuous outcomes are normal within each cell, with one covariance matrix.
///
/// The sum is listed, inverted or sampled, whichever [`Algorithm`] is best within the time budget
/// of its [`SumOptions`]. [`evaluate`](Self::evaluate) says which, and with what error; prefer it
/// to the bare numbers of [`Distribution`] for a result that is reported. X can have atoms, and
/// the upper tail includes the point itself.
///
/// The limits are 10,000 groups or states, 200,000 cells, 1,000 variables and 1e12 subjects.
///
/// ```
/// use mixloc_dist::{LikelihoodRatio, Method, Tables};
///
/// let law = LikelihoodRatio::multi_sample(&[55; 7], &[130, 130, 125], 1, Tables::All)?;
/// let result = law.evaluate(48.0)?;
/// assert_eq!(result.method, Method::Exact);
/// assert!((result.tails.sf() - 0.0263839449).abs() < 1e-8);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
///
/// [`Wilks`]: crate::Wilks
#[derive(Debug, Clone)]
pub struct LikelihoodRatio {
    problem: Problem,
    options: SumOptions,
}

impl LikelihoodRatio {
    /// The law for comparing groups, given the sizes of the groups and the totals of the states
    /// (de Leon and Zhu 2008). Tables are hypergeometric, and U is U(dim; K − S, N − K).
    ///
    /// Under [`Tables::All`], a group or state with no subjects is ignored.
    ///
    /// # Errors
    /// If the totals disagree, a limit is passed, or the reference set holds no table.
    pub fn multi_sample(groups: &[u64], states: &[u64], dim: u64, tables: Tables) -> Result<Self> {
        Problem::multi_sample(groups, states, dim, tables).map(Self::of)
    }

    /// The law for testing `n` subjects against a standard with the given state probabilities
    /// (de Leon and Carrière 2000). Counts are multinomial, and U is U(dim; K, n − K).
    ///
    /// # Errors
    /// If the probabilities do not sum to 1, a limit is passed, or the reference set holds no table.
    pub fn one_sample(n: u64, probabilities: &[f64], dim: u64, tables: Tables) -> Result<Self> {
        Problem::one_sample(n, probabilities, dim, tables).map(Self::of)
    }

    fn of(problem: Problem) -> Self {
        Self {
            problem,
            options: SumOptions::default(),
        }
    }

    /// The same law, summed as `options` say.
    #[must_use]
    pub fn with_options(self, options: SumOptions) -> Self {
        Self { options, ..self }
    }

    /// The law when the continuous outcomes are adjusted for `count` covariate columns, with the
    /// same slopes in every cell. U then has that many fewer error degrees of freedom, and tables
    /// that leave too few are left out of the reference set.
    ///
    /// # Errors
    /// If that leaves no table.
    pub fn with_covariates(self, count: u64) -> Result<Self> {
        Ok(Self {
            problem: self.problem.with_covariates(count)?,
            ..self
        })
    }

    /// Random values of X, for a picture of the law: `count` of them, or as many as about 0.3
    /// seconds of counted work give. Tables are resampled by their weights, so where the reference
    /// set is a rare one, several values can share a table.
    ///
    /// # Errors
    /// If no drawn table is in the reference set.
    pub fn draws(&self, count: usize, seed: u64) -> Result<Vec<f64>> {
        null_draws(&self.problem, count, seed)
    }

    /// Both tails at `x`, with their method and error.
    ///
    /// # Errors
    /// If `x` is NaN, no table leaves enough error degrees of freedom, or a forced algorithm cannot
    /// do the job. Size alone is never an error otherwise.
    pub fn evaluate(&self, x: f64) -> Result<Evaluation> {
        Solver::new(&self.problem, &self.options, 1.0).evaluate(argument(x)?)
    }

    /// The least `x` with `P(X > x) ≤ alpha`. A test at that level rejects above it.
    ///
    /// # Errors
    /// As [`evaluate`](Self::evaluate), and if `alpha` is outside `[0, 1]`.
    pub fn critical_value(&self, alpha: f64) -> Result<Quantile> {
        self.locate(Tails::from_sf(alpha)?)
    }

    /// The least `x` with `P(X ≤ x) ≥ p`.
    ///
    /// # Errors
    /// As [`evaluate`](Self::evaluate), and if `p` is outside `[0, 1]`.
    pub fn quantile(&self, p: f64) -> Result<Quantile> {
        self.locate(Tails::from_cdf(p)?)
    }

    /// The least `x` whose tails reach `target`, which may lie below 1e-308.
    ///
    /// # Errors
    /// As [`evaluate`](Self::evaluate), and if the time budget allows too few draws to bound it.
    pub fn locate(&self, target: Tails) -> Result<Quantile> {
        let goal = target.log_odds();
        if goal.is_infinite() {
            return Ok(Quantile {
                value: goal.max(0.0),
                method: Method::Exact,
                algorithm: Algorithm::Enumerate,
            });
        }
        let typical = self.problem.typical_statistic();
        let start = ChiSquared::new(typical)?.inverse(target)?.ln();
        let step = 0.3 / typical.sqrt();
        let mut solver = Solver::new(&self.problem, &self.options, 1.0 + 2.0 * step);
        // The search may pass through tails far beyond the target, which are not worth more draws.
        solver.persists = false;
        let found = search(&mut solver, goal, start, step)?;
        if found.method != Method::Approximate || self.problem.dim > 0 {
            return Ok(found);
        }
        solver.persists = true;
        solver.forget();
        let again = search(
            &mut solver,
            goal,
            found.value.ln().min(start) - 0.1 * step,
            0.1 * step,
        )?;
        Ok(if again.method == Method::Approximate {
            found
        } else {
            again
        })
    }
}

/// The point whose log odds are `goal`, by a search on its log.
fn search(solver: &mut Solver, goal: f64, start: f64, step: f64) -> Result<Quantile> {
    let (mut method, mut algorithm) = (Method::Exact, Algorithm::Enumerate);
    let search = Search {
        start,
        step,
        within: [-700.0, 700.0],
        tolerance: 1e-13,
    };
    let zero = search.zero_of(|v| {
        let evaluation = solver.evaluate(v.exp())?;
        (method, algorithm) = (evaluation.method, evaluation.algorithm);
        // Where a step of a discrete law meets the target exactly, the left end is wanted.
        Ok(evaluation.tails.log_odds() - goal + 1e-13)
    })?;
    if method == Method::Approximate && zero >= 699.0 {
        return Err(Error::OutOfReach(
            "the time budget allows too few draws to place this quantile; raise it".into(),
        ));
    }
    Ok(Quantile {
        value: solver.snapped(zero.exp()),
        method,
        algorithm,
    })
}

impl Distribution for LikelihoodRatio {
    fn tails(&self, x: f64) -> Result<Tails> {
        self.evaluate(x).map(|evaluation| evaluation.tails)
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        self.locate(tails).map(|quantile| quantile.value)
    }
}
