//! The power of one test, of every test, and over a range of sizes.

use crate::{
    Design, Error, Options, Power, Result, Test, critical, job::Job, model::Model, run::run,
    scale::Scale, search::rough_crossing,
};

/// An automatic curve goes about as far as this power, in at most about so many points.
const TOP_OF_CURVE: f64 = 0.97;
const POINTS: u64 = 20;
/// A total budget may cut them down to about so many.
const FEWEST_POINTS: u64 = 6;
/// The points of a curve share this many time budgets.
const CURVE_BUDGETS: f64 = 2.0;

/// The probability that `test` rejects on a study of this design.
///
/// It is exact for the likelihood ratio test, and for T² and Wilks' test with one state, provided
/// that all cells share a covariance matrix, that the differences in the means lie along one line (as
/// they do with one continuous variable, or with one state and at most two groups), and that the sum
/// over tables fits the time budget. The score test's is exact with one state, and with no continuous
/// outcome if its tables fit. Otherwise it is simulated, and has a standard error.
///
/// # Errors
/// If an option is out of range, or the test cannot be done with these groups or so few subjects.
///
/// ```
/// use mixloc_power::{Design, Method, Options, Tables, Test, power};
///
/// // Case (b) in Table II of de Leon and Carrière (2000), which prints 0.3005.
/// let design = Design::builder()
///     .covariance(&[vec![25.0]])
///     .null(&[0.7, 0.3], &[vec![50.0], vec![25.0]])
///     .group(15, &[0.65, 0.35], &[vec![52.5], vec![22.5]])
///     .build()?;
/// let result = power(&design, Test::Lrt, &Options::default().with_tables(Tables::Nonempty))?;
/// assert_eq!(result.method, Method::Exact);
/// assert!((result.power - 0.3005627).abs() < 1e-7);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
pub fn power(design: &Design, test: Test, options: &Options) -> Result<Power> {
    let (model, sizes) = (&Model::new(design)?, &design.sizes());
    let job = Job {
        design,
        model,
        sizes,
        test,
        options,
    };
    Ok(run(job)?.0)
}

/// One test's line in [`side_by_side`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The test.
    pub test: Test,
    /// Its power, or why it has none.
    pub power: Result<Power>,
}

/// The [`power`] of each test [that suits](Test::suiting) the design.
///
/// # Errors
/// If an option is out of range.
///
/// ```
/// use mixloc_power::{Design, Options, side_by_side};
///
/// let design = Design::builder().null(&[0.5, 0.5], &[]).group(30, &[0.8, 0.2], &[]).build()?;
/// let entries = side_by_side(&design, &Options::default().with_replicates(1000))?;
/// let names: Vec<_> = entries.iter().map(|entry| entry.test.name()).collect();
/// assert_eq!(names, ["lrt", "hotelling", "fisher", "tippett", "bonferroni"]);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
pub fn side_by_side(design: &Design, options: &Options) -> Result<Vec<Entry>> {
    let tests = Test::suiting(design, options.effects);
    let count = tests.len() as f64;
    let seconds = options.seconds / if options.is_total { count } else { 1.0 };
    let options = &options.for_each_of(count, seconds);
    let entry = |test| match power(design, test, options) {
        Err(error @ Error::Argument(_)) => Err(error),
        power => Ok(Entry { test, power }),
    };
    tests.into_iter().map(entry).collect()
}

/// The [`power`] at each of several sizes of the smallest group, the other groups being in the
/// design's proportions, rounded up.
///
/// Given no sizes, it takes up to about 20 round ones, past the design's own and on to where the power
/// nears 1. The points share twice the time budget, or the total one.
///
/// # Errors
/// If a size is out of range or state totals are given, and as for [`power`].
///
/// ```
/// use mixloc_power::{Design, Options, Test, power_curve};
///
/// let design = Design::builder()
///     .covariance(&[vec![1.0]])
///     .group(10, &[1.0], &[vec![0.0]])
///     .group(20, &[1.0], &[vec![0.5]])
///     .build()?;
/// let curve = power_curve(&design, Test::Lrt, &[20, 40], &Options::default())?;
/// assert_eq!(curve[1].n, [40, 80]);
/// assert!(curve[0].power < curve[1].power);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
pub fn power_curve(
    design: &Design,
    test: Test,
    smallest: &[u64],
    options: &Options,
) -> Result<Vec<Power>> {
    options.check_sizes_are_free()?;
    let (model, sizes) = (&Model::new(design)?, &design.sizes());
    let (job, scale) = (
        Job {
            design,
            model,
            sizes,
            test,
            options,
        },
        Scale::by_smallest(sizes),
    );
    if let Some(size) = smallest
        .iter()
        .find(|size| !(1..=scale.last()).contains(size))
    {
        return Err(Error::Argument(format!(
            "a size on the curve must be from 1 to {}, but {size} was given",
            scale.last()
        )));
    }
    let steps = if smallest.is_empty() {
        round_sizes(job, &scale)?
    } else {
        smallest.to_vec()
    };
    let count = steps.len() as f64;
    let budgets = if options.is_total { 1.0 } else { CURVE_BUDGETS };
    let options = &options.for_each_of(count, options.seconds * (budgets / count).min(1.0));
    let point = |&step: &u64| match run(Job {
        sizes: &scale.sizes(step),
        options,
        ..job
    }) {
        Err(Error::AllExcluded { .. }) if smallest.is_empty() => None,
        found => Some(found.map(|(power, _)| power)),
    };
    steps.iter().filter_map(point).collect()
}

fn round_sizes(job: Job, scale: &Scale) -> Result<Vec<u64>> {
    let (own, first) = (scale.step_of(job.sizes), scale.first(job));
    let wanted = job.model.has_effect(job.test) && job.options.alpha < TOP_OF_CURVE;
    let top = match wanted.then(|| rough_crossing(job, scale, TOP_OF_CURVE)) {
        None | Some(Err(Error::Unreachable(_) | Error::Unsuitable(_))) => 2 * own,
        Some(top) => top?,
    };
    let top = top.max(own).max(2 * first);
    let mut spacings = (0..10).flat_map(|digits| [1, 2, 5].map(|lead| lead * 10_u64.pow(digits)));
    let affordable = (job.options.seconds / critical::least_price(job)) as u64;
    let points = affordable.clamp(FEWEST_POINTS, POINTS);
    let spacing = spacings
        .find(|spacing| spacing * points >= top)
        .unwrap_or(top);
    let steps = (1..=top.div_ceil(spacing)).map(|i| (i * spacing).min(scale.last()));
    Ok(steps.filter(|&step| step >= first).collect())
}
