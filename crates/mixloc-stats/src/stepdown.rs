//! Mudholkar and Subbaiah's step-down test on ordered blocks of variables.

use std::fmt;

use mixloc_dist::{ChiSquared, Method};

use crate::{
    Cells, Error, PValue, Result, Warning, WilksTest,
    error::check_level,
    fit::{Fit, check_null_mean, finite, rank_before},
    formulas::{WilksRatio, any_of},
};

/// How the steps' p-values are combined. Displays as `fisher` or `tippett`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Combination {
    /// `-2` times the sum of their logarithms, which is chi-square on twice their number.
    #[default]
    Fisher,
    /// The smallest of them.
    Tippett,
}

impl fmt::Display for Combination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fisher => "fisher",
            Self::Tippett => "tippett",
        })
    }
}

/// Options for [`stepdown`].
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct StepdownOptions {
    /// The mean, or the first of two groups' less the second's, under the null, in the order of the
    /// cells' variables; zero by default.
    pub null_mean: Option<Vec<f64>>,
    /// The combination that gives the result's statistic and p-value.
    pub combination: Combination,
    /// Levels for the classical rule: one for each block, or one for all. None by default.
    pub levels: Vec<f64>,
}

/// The result of [`stepdown`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stepdown {
    /// The number of rows.
    pub n: u64,
    /// The labels of the groups, or the empty label.
    pub groups: Vec<String>,
    /// One step for each block that has a variable left.
    pub steps: Vec<Step>,
    /// The combination that was asked for.
    pub combination: Combination,
    /// Its statistic.
    pub statistic: f64,
    /// Its p-value.
    pub p_value: PValue,
    /// The p-value of Fisher's combination.
    pub fisher: PValue,
    /// The p-value of Tippett's combination.
    pub tippett: PValue,
    /// The test of all the variables at once: Hotelling's, or MANOVA for more groups.
    pub overall: WilksTest,
    /// The classical rule, if levels were given.
    pub classical: Option<Classical>,
    /// The Bahadur slopes at the maximum likelihood estimates.
    pub slopes: Slopes,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// The test of what one block adds to those before it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The index of the block.
    pub block: usize,
    /// Its variables that were used.
    pub variables: Vec<String>,
    /// F, or Wilks' ratio where no exact F exists.
    pub statistic: f64,
    /// The ratio of successive Wilks statistics, with its p-value.
    pub test: WilksTest,
}

/// Roy's (1958) rule: reject at the first step whose p-value is at most its level.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Classical {
    /// The level of each step.
    pub levels: Vec<f64>,
    /// The level of the whole procedure, `1 - prod(1 - level)`.
    pub overall_level: f64,
    /// The index of the first step that rejects, if one does.
    pub rejected_at: Option<usize>,
}

/// Exact Bahadur slopes: the limits of `-2 ln(p) / N`. The ratio of two is an efficiency.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Slopes {
    /// The slope of each step.
    pub steps: Vec<f64>,
    /// That of Fisher's combination, their sum, which is also the slope of Hotelling's test.
    pub fisher: f64,
    /// That of Tippett's combination, their largest.
    pub tippett: f64,
}

impl Slopes {
    fn new(steps: Vec<f64>) -> Self {
        Self {
            fisher: steps.iter().sum(),
            tippett: steps.iter().copied().fold(0.0, f64::max),
            steps,
        }
    }
}

/// The Bahadur slopes where block `i` adds `added[i]` to the squared Mahalanobis length of the mean
/// (Mudholkar and Subbaiah 1980, section 3).
///
/// # Errors
/// If a value is negative or not finite.
///
/// ```
/// let slopes = mixloc_stats::bahadur_slopes(&[1.0, 2.0])?;
/// assert!((slopes.fisher - 4f64.ln()).abs() < 1e-15);
/// assert!((slopes.tippett - 2f64.ln()).abs() < 1e-15);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn bahadur_slopes(added: &[f64]) -> Result<Slopes> {
    let mut before = 1.0;
    let mut steps = Vec::new();
    for &delta in added {
        if !(0.0..f64::INFINITY).contains(&delta) {
            return Err(Error::Argument(format!(
                "a squared distance must be finite and not negative, but {delta} was given"
            )));
        }
        steps.push((delta / before).ln_1p());
        before += delta;
    }
    Ok(Slopes::new(steps))
}

/// Tests means block by block, each block given those before it, and combines the steps.
///
/// `blocks` holds indices of variables, most important first; the order must be fixed before seeing
/// the data. The null is that of [`hotelling`](crate::hotelling()), or of
/// [`manova`](crate::manova()) for more than two groups. Each step is a ratio of successive Wilks
/// statistics. For independent normal rows with one covariance matrix the steps are independent
/// under the null, so both combinations are exact (Mudholkar and Subbaiah 1980). For paired data,
/// pass [`Cells::differences`]. States are pooled.
///
/// # Errors
/// If a block is empty or the levels do not match the blocks, and as for
/// [`hotelling`](crate::hotelling()).
///
/// ```
/// use mixloc_stats::{Cells, StepdownOptions, stepdown};
///
/// let rows = [[1.0, 0.5], [2.0, -1.0], [3.0, 0.7], [2.5, 0.1], [1.2, -0.4]];
/// let cells = Cells::from_rows(&["primary", "secondary"], rows.map(|row| ("", "", row)))?;
/// let result = stepdown(&cells, &[vec![0], vec![1]], &StepdownOptions::default())?;
/// assert!(result.steps[0].test.p_value.value < 0.01);
/// assert!(result.steps[1].test.p_value.value > 0.5);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn stepdown(
    cells: &Cells,
    blocks: &[Vec<usize>],
    options: &StepdownOptions,
) -> Result<Stepdown> {
    check_blocks(blocks, &options.levels)?;
    let order = blocks.concat();
    let ordered = cells.select(&order)?.without_states()?;
    let mut null_mean = None;
    if let Some(mean) = &options.null_mean {
        check_null_mean(cells, mean)?;
        null_mean = Some(order.iter().map(|&j| mean[j]).collect::<Vec<_>>());
    }
    let fit = Fit::of_means(&ordered, null_mean.as_deref())?;
    let steps = steps(&ordered, &fit, blocks)?;

    let logs = || steps.iter().map(|step| step.test.p_value.ln_value);
    let (chi_squared, ln_smallest) = (2.0 * logs().sum::<f64>().abs(), logs().fold(0.0, f64::min));
    let k = steps.len() as f64;
    let fisher = PValue::upper(&ChiSquared::new(2.0 * k)?, chi_squared, fit.method)?;
    let tippett = tippett(ln_smallest, k, fit.method);
    let (statistic, p_value) = match options.combination {
        Combination::Fisher => (chi_squared, fisher),
        Combination::Tippett => (ln_smallest.exp(), tippett),
    };
    Ok(Stepdown {
        n: ordered.count(),
        groups: ordered.groups().to_vec(),
        combination: options.combination,
        statistic,
        p_value,
        fisher,
        tippett,
        overall: fit.test()?,
        classical: classical(&steps, &options.levels),
        slopes: Slopes::new(steps.iter().map(|step| step.test.ln_wilks.abs()).collect()),
        steps,
        warnings: fit.warnings,
    })
}

fn check_blocks(blocks: &[Vec<usize>], levels: &[f64]) -> Result<()> {
    if blocks.is_empty() || blocks.iter().any(Vec::is_empty) {
        return Err(Error::Argument(
            "a step-down test needs blocks, each with a variable".to_owned(),
        ));
    }
    if levels.len() > 1 && levels.len() != blocks.len() {
        return Err(Error::Argument(format!(
            "give one level for each of the {} block(s), or one for all, but not {}",
            blocks.len(),
            levels.len()
        )));
    }
    levels.iter().copied().try_for_each(check_level)
}

fn steps(cells: &Cells, fit: &Fit, blocks: &[Vec<usize>]) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    // The factor is triangular, so the leading whitened coordinates are the leading variables.
    let mut ratio = WilksRatio::default();
    ratio.reset_to_identity(fit.dim());
    fit.whitened.iter().for_each(|z| ratio.add(&mut z.clone()));
    let (mut columns, mut done) = (0, 0);
    for (block, members) in blocks.iter().enumerate() {
        columns += members.len();
        let rank = rank_before(&fit.factor, columns);
        if rank == done {
            continue;
        }
        let (dim, df_error) = ((rank - done) as u64, fit.df_error - done as u64);
        let test = WilksTest::new(
            finite(ratio.ln_step(done..rank))?,
            dim,
            fit.df_hypothesis(),
            df_error,
            fit.method,
        )?;
        let variables = cells.names(&fit.kept()[done..rank]);
        steps.push(Step {
            block,
            variables,
            statistic: test.f_or_wilks(),
            test,
        });
        done = rank;
    }
    Ok(steps)
}

/// `1 - (1 - p)^k` from `ln p`.
fn tippett(ln_smallest: f64, k: f64, method: Method) -> PValue {
    // Below 1e-20 this is k p to every digit, and p itself may underflow.
    if ln_smallest < -46.0 {
        return PValue::from_ln(ln_smallest + k.ln(), method);
    }
    PValue::new(any_of(ln_smallest.exp(), k), method)
}

fn classical(steps: &[Step], given: &[f64]) -> Option<Classical> {
    let first = given.first()?;
    let levels: Vec<f64> = steps
        .iter()
        .map(|step| *given.get(step.block).unwrap_or(first))
        .collect();
    Some(Classical {
        overall_level: -levels
            .iter()
            .map(|level| (-level).ln_1p())
            .sum::<f64>()
            .exp_m1(),
        rejected_at: steps
            .iter()
            .zip(&levels)
            .position(|(step, &level)| step.test.p_value.value <= level),
        levels,
    })
}
