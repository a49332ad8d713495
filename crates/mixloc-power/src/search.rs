//! The smallest design that reaches a target.

use std::{collections::BTreeMap, time::Duration};

use mixloc_dist::{Method, StandardNormal};

use crate::{
    Design, Error, Options, Power, Result, Test, design::MOST_SUBJECTS, job::Job, model::Model,
    run::run, scale::Scale, sim,
};

/// The share of the time budget, and the replicates, of each power in a first, rough search.
const ROUGH_SHARE: f64 = 0.02;
const ROUGH_REPLICATES: u64 = 2_000;
/// A simulated size is not refined below one part in this many, which its noise exceeds.
const RESOLUTION: u64 = 1_000;
/// The most time budgets that may go into looking below a crossing.
const MOST_BUDGETS: f64 = 4.0;
/// A search takes about this many powers. Each may have that part of a total budget, and the second
/// part of what is left of it, but always the third share of the first.
const POWERS: f64 = 6.0;
const PART_OF_REST: f64 = 3.0;
const LEAST_PART: f64 = 0.2;
/// The max t test needs at least about this share of the subjects that separate tests need.
const MAX_T_SHARE: f64 = 0.8;

/// The result of [`sample_size`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SampleSize {
    /// The power that was asked for.
    pub target: f64,
    /// The smallest design found that reaches it, with its power.
    pub power: Power,
    /// Whether every smaller design is known to fall short: the power is exact, and it either rises
    /// with the size or was found for each. If not, only the designs next below were tried.
    pub exhaustive: bool,
}

/// The smallest design, in the proportions of the one given, whose power is at least `target`.
///
/// A ratio of sizes whose smallest term is at most 5, such as 2 : 3, is kept exactly. Otherwise the
/// smallest group grows by one at a time and the others are rounded up.
///
/// Counts are discrete, so power can fall as the size grows. Having found a size at which power crosses
/// the target, the search therefore goes on below it: through every smaller size if that fits the time
/// budget, and otherwise until a run of sizes longer than a tooth of the saw has fallen short. A larger
/// design than the answer can still fall short. Where power is simulated, so is the answer,
/// and under a total time budget the search ends at a power within one standard error above the target.
///
/// # Errors
/// If the target is not between the level and 1, the design has no effect that the test can see, or
/// no group size up to 1e9 suffices; if state totals are given; and as for [`power`](crate::power()).
///
/// ```
/// use mixloc_power::{Design, Options, Test, sample_size};
///
/// // Half a standard deviation between two means needs 64 subjects in each group.
/// let design = Design::builder()
///     .covariance(&[vec![1.0]])
///     .group(10, &[1.0], &[vec![0.0]])
///     .group(10, &[1.0], &[vec![0.5]])
///     .build()?;
/// assert_eq!(sample_size(&design, Test::Hotelling, 0.8, &Options::default())?.power.n, [64, 64]);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
pub fn sample_size(
    design: &Design,
    test: Test,
    target: f64,
    options: &Options,
) -> Result<SampleSize> {
    options.check_sizes_are_free()?;
    test.check(design)?;
    let (model, sizes) = (&Model::new(design)?, &design.sizes());
    let job = Job {
        design,
        model,
        sizes,
        test,
        options,
    };
    check_target(job, target)?;
    let scale = Scale::new(sizes);
    if test == Test::MaxT {
        check_max_t(job, &scale, target)?;
    }
    // If the rough search fails, so may the real one, and then with the right figures in its message.
    let start = rough_crossing(job, &scale, target).unwrap_or(scale.step_of(sizes));
    let mut search = Search::new(job, &scale, target);
    let crossing = search.crossing(start)?;
    search.lowest(crossing)
}

/// About the step at which power crosses the target, found cheaply.
pub(crate) fn rough_crossing(job: Job, scale: &Scale, target: f64) -> Result<u64> {
    let options = &Options {
        seconds: ROUGH_SHARE
            * job.options.seconds
            * if job.options.is_total { POWERS } else { 1.0 },
        replicates: job
            .options
            .replicates
            .map(|given| given.min(ROUGH_REPLICATES)),
        ..job.options.clone()
    };
    Search::new(Job { options, ..job }, scale, target).crossing(scale.step_of(job.sizes))
}

/// Refuses a search that would end at a size too large to simulate. Separate tests, or else Wilks',
/// show that size at a cost that does not grow with it.
fn check_max_t(job: Job, scale: &Scale, target: f64) -> Result<()> {
    let quick = &Options::default()
        .with_alpha(job.options.alpha)
        .with_total_time_budget(Duration::from_secs(1));
    let test = match job.model.roots.are_equal() {
        true => Test::Separate,
        false => Test::Manova,
    };
    let like = Job {
        test,
        options: quick,
        ..job
    };
    let step = match rough_crossing(like, scale, target) {
        Ok(step) => (MAX_T_SHARE * step as f64).ceil() as u64,
        Err(Error::Unreachable(_)) => scale.last(),
        Err(_) => return Ok(()),
    };
    let search = Search::new(job, scale, target);
    sim::check_price(Job {
        sizes: &job.design.completers(&scale.sizes(step)),
        options: &search.options(),
        ..job
    })
}

fn check_target(job: Job, target: f64) -> Result<()> {
    let alpha = job.options.alpha;
    if target <= alpha {
        return Err(Error::Argument(format!(
            "the target {target} must be above the level {alpha}, which a test reaches with no effect at all"
        )));
    }
    if target.is_nan() || target >= 1.0 {
        return Err(Error::Argument(format!(
            "the target {target} must be a probability below 1, such as 0.8; no finite study is certain to reject"
        )));
    }
    let why = if !job.model.has_effect(Test::Lrt) {
        let alike = if job.design.is_one_sample() {
            "those of the null"
        } else {
            "the same in every group"
        };
        format!("the design has no effect: its probabilities and means are {alike}")
    } else if !job.model.has_effect(job.test) {
        format!(
            "the test `{}` sees no effect: the differences cancel over the states, and only `lrt` and its kin see them",
            job.test
        )
    } else {
        return Ok(());
    };
    Err(Error::Unreachable(format!(
        "{why}, so no sample size raises the power to {target}"
    )))
}

struct Search<'a> {
    job: Job<'a>,
    scale: &'a Scale,
    target: f64,
    first: u64,
    /// By step, with the price; no power where every study was set aside.
    tried: BTreeMap<u64, Option<(Power, f64)>>,
}

impl<'a> Search<'a> {
    fn new(job: Job<'a>, scale: &'a Scale, target: f64) -> Self {
        Self {
            job,
            scale,
            target,
            first: scale.first(job),
            tried: BTreeMap::new(),
        }
    }

    /// The seconds that the powers so far have left of the time budget.
    fn left(&self) -> f64 {
        let spent: f64 = self.tried.keys().map(|&step| self.price(step)).sum();
        (self.job.options.seconds - spent).max(0.0)
    }

    /// The options for the next power.
    fn options(&self) -> Options {
        let (options, most) = (self.job.options, self.job.options.seconds / POWERS);
        let seconds = match options.is_total {
            true => (self.left() / PART_OF_REST).clamp(LEAST_PART * most, most),
            false => options.seconds,
        };
        options.for_each_of(POWERS, seconds)
    }

    fn power(&mut self, step: u64) -> Result<f64> {
        if !self.tried.contains_key(&step) {
            let (sizes, options) = (&self.scale.sizes(step), &self.options());
            let found = match run(Job {
                sizes,
                options,
                ..self.job
            }) {
                Err(Error::AllExcluded { .. }) => None,
                found => Some(found?),
            };
            self.tried.insert(step, found);
        }
        Ok(self.tried[&step]
            .as_ref()
            .map_or(0.0, |(found, _)| found.power))
    }

    fn is_sampled(&self, step: u64) -> bool {
        self.tried[&step]
            .as_ref()
            .is_none_or(|(found, _)| found.method == Method::Sampled)
    }

    /// Whether a step reaches the target by less than its standard error, so that no other can be told
    /// to be nearer.
    fn is_within_noise(&self, step: u64) -> bool {
        self.tried[&step].as_ref().is_some_and(|(found, _)| {
            let error = found.standard_error.unwrap_or(0.0);
            (self.target..self.target + error).contains(&found.power)
        })
    }

    fn price(&self, step: u64) -> f64 {
        self.tried[&step]
            .as_ref()
            .map_or(0.05, |&(_, seconds)| seconds)
    }

    /// How far a power is above the level, on a scale that is nearly linear in the root of the size.
    fn height(&self, power: f64) -> Result<f64> {
        let probit = |p: f64| StandardNormal.inverse_cdf(p.clamp(1e-100, 1.0 - 1e-12));
        Ok(probit(power)? - probit(self.job.options.alpha)?)
    }

    /// A step that reaches the target, where the one before does not.
    fn crossing(&mut self, start: u64) -> Result<u64> {
        let goal = self.height(self.target)?;
        // The nearest steps on either side, with their heights.
        let (mut short, mut enough) = (None, None);
        let (mut step, mut stride) = (start.max(self.first).min(self.scale.last()), 1);
        for round in 0.. {
            let power = self.power(step)?;
            if self.job.options.is_total && self.is_within_noise(step) {
                return Ok(step);
            }
            let height = self.height(power)?;
            *(if power >= self.target {
                &mut enough
            } else {
                &mut short
            }) = Some((step, height));
            let factor = (goal / height.max(1e-9)).powi(2).clamp(1.0 / 16.0, 16.0);
            let aim = (step as f64 * factor).round() as u64;
            step = match (short, enough) {
                (Some(low), Some(high)) => {
                    let gap = if self.is_sampled(high.0) {
                        high.0 / RESOLUTION
                    } else {
                        0
                    };
                    if high.0 - low.0 <= gap.max(1) {
                        return Ok(high.0);
                    }
                    between(low, high, goal, round % 3 == 2)
                }
                (None, _) if step <= self.first => return Ok(step),
                (None, _) => aim.min(step.saturating_sub(stride)).max(self.first),
                (_, None) if step >= self.scale.last() => break,
                (_, None) => aim.max(step + stride).min(self.scale.last()),
            };
            stride = (2 * stride).min(MOST_SUBJECTS);
        }
        Err(Error::Unreachable(format!(
            "the effect is too small: the power is still below {} with {MOST_SUBJECTS} subjects in a group",
            self.target
        )))
    }

    /// Looks below a crossing for a smaller step that reaches the target.
    fn lowest(mut self, crossing: u64) -> Result<SampleSize> {
        let (seconds, is_exact) = (self.job.options.seconds, !self.is_sampled(crossing));
        // Of a total budget, enough must be left for the last power to be as exact as the first.
        let (budget, most) = match self.job.options.is_total {
            true => [self.left() - PART_OF_REST * 1.5 * self.price(crossing); 2].into(),
            false => (seconds, MOST_BUDGETS * seconds),
        };
        let rises = is_exact && self.job.model.states == 1;
        let length = match () {
            () if rises || (self.job.options.is_total && !is_exact) => 0,
            () if is_exact && crossing as f64 * self.price(crossing) <= budget => crossing,
            () => self.tooth(crossing),
        };
        let (mut best, mut step, mut spent) = (crossing, crossing, 0.0);
        while step > self.first && best - step < length && spent <= most {
            step -= 1;
            if self.power(step)? >= self.target {
                best = step;
            }
            spent += self.price(step);
        }
        let tried_all = step <= self.first && (step..=best).all(|step| !self.is_sampled(step));
        let (power, _) = self
            .tried
            .remove(&best)
            .flatten()
            .expect("this step reached the target");
        Ok(SampleSize {
            target: self.target,
            power,
            exhaustive: rises || tried_all,
        })
    }

    /// The run of steps that must fall short. A test of counts alone has a saw-toothed power, whose
    /// teeth lengthen with the size and with the rarity of a state; a continuous part smooths them.
    fn tooth(&self, crossing: u64) -> u64 {
        let model = self.job.model;
        let is_one_sample_binomial = self.job.test == Test::Bonferroni && model.null.is_some();
        if model.states == 1 || (model.dim > 0 && !is_one_sample_binomial) {
            return if self.is_sampled(crossing) { 0 } else { 2 };
        }
        let shares = model.probabilities.iter().chain(&model.null).flatten();
        let rarest = shares
            .filter(|&&p| p > 0.0)
            .fold(1.0, |least: f64, &p| least.min(p));
        (2.0 * (crossing as f64).sqrt() + 2.0 / rarest).min(crossing as f64) as u64
    }
}

/// A step strictly between two: where a line through their heights meets the goal, or halfway.
fn between((low, below): (u64, f64), (high, above): (u64, f64), goal: f64, halve: bool) -> u64 {
    let share = if halve || above <= below {
        0.5
    } else {
        (goal - below) / (above - below)
    };
    let root = (low as f64).sqrt() * (1.0 - share) + (high as f64).sqrt() * share;
    ((root * root).ceil() as u64).clamp(low + 1, high - 1)
}
