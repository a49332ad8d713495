//! Finding what `power` was asked for, and what its page shows besides.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use mixloc_power::{Design, Margins, Options, Test, power, power_curve, sample_size};

use super::{
    request::Power,
    result::{AtCorrelation, Planned, Planning},
};
use crate::{
    error::{Error, Result, usage},
    notes::{Analysis, Notes},
    options::{Count, Level, Seconds, values::plain},
    request::Request,
    session::{Job, Session},
};

/// The time budget of a sample size with no design file, for all its tests together.
const SIZE_BUDGET: Duration = Duration::from_secs(3);
/// That of the curves when they are only for the page, and that of the other correlations. Each may
/// have the second share of a budget that was given.
const PLOT_BUDGET: Duration = Duration::from_secs(2);
const PLOT_SHARE: f64 = 0.25;
/// Where the search for a sample size starts, if no size was given.
const FIRST_SIZE: u64 = 50;
/// The page's other correlations, and its target if none was given.
const CORRELATIONS: [f64; 7] = [-0.4, -0.2, 0.0, 0.2, 0.4, 0.6, 0.8];
const USUAL_TARGET: f64 = 0.8;

impl Request for Power {
    type Input = ();
    type Output = Planning;

    fn run(&self, (): (), session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(job))
    }

    fn reads(&self) -> Vec<PathBuf> {
        self.design.reads()
    }

    fn writes(&self) -> Option<(&'static str, &Path)> {
        self.design.writes()
    }
}

/// One request at work on its design.
struct Planner<'a> {
    request: &'a Power,
    design: Design,
    options: Options,
    /// The number of tests, which share the budgets.
    tests: u32,
    wants_page: bool,
    warnings: Vec<String>,
}

impl Power {
    fn analyse(&self, job: &Job) -> Result<Analysis<Planning>> {
        if self.state_totals.is_some() && (self.target.is_some() || self.curve.is_some()) {
            return usage("--state-totals cannot be used with --target or --curve");
        }
        let design = self.design.read(self.target.map(|_| FIRST_SIZE))?;
        let (tests, margins) = (self.tests(&design)?, self.design.guesses.margins()?);
        let is_conditional = self.tables != Default::default() || self.state_totals.is_some();
        let several = margins
            .as_ref()
            .filter(|own| own.outcomes().len() > 1 && !is_conditional);
        let adds_bonferroni = several.is_some() && !tests.contains(&Test::Separate);
        let mut planner = Planner {
            request: self,
            design,
            options: self.options(job),
            tests: tests.len() as u32 + u32::from(adds_bonferroni),
            wants_page: job.session.wants_page,
            warnings: Vec::from_iter(margins.as_ref().and_then(against_the_grain)),
        };
        let found = planner.plan_all(&tests)?;
        let bonferroni = match several {
            _ if adds_bonferroni => planner.plan_or_warn(Test::Separate)?,
            Some(_) => found[1..]
                .iter()
                .find(|own| own.power.test == Test::Separate)
                .cloned(),
            None => None,
        };
        let correlations = match several.zip(bonferroni.as_ref()) {
            Some((margins, other)) if planner.wants_page => {
                planner.correlations(margins, [&found[0], other])
            }
            _ => Vec::new(),
        };
        let Planner {
            design,
            mut warnings,
            ..
        } = planner;
        if self.replicates.is_some() && !found.iter().chain(&bonferroni).any(Planned::is_sampled) {
            let unused =
                "the power is not simulated, so --replicates was not used; --simulate would use it";
            warnings.push(unused.to_owned());
        }
        if self.design.design_out.is_some() {
            self.design.save(&design.with_sizes(&found[0].power.n)?)?;
        }
        let planning = Planning {
            design,
            origin: self.design.origin(),
            effect: self.design.guesses.effect(),
            margins,
            tests: found,
            bonferroni,
            correlations,
        };
        let notes = Notes {
            warnings,
            seed: self.seed.value,
            ..Notes::default()
        };
        Ok(Analysis::new(planning, notes))
    }
}

impl Planner<'_> {
    /// One test that fails is an error; of several, it is left out.
    fn plan_all(&mut self, tests: &[Test]) -> Result<Vec<Planned>> {
        if let [only] = *tests {
            return Ok(vec![self.plan(only)?]);
        }
        let mut found = Vec::new();
        for &test in tests {
            found.extend(self.plan_or_warn(test)?);
        }
        if found.is_empty() {
            return Err(Error::data(self.warnings.join("; ")));
        }
        Ok(found)
    }

    fn plan_or_warn(&mut self, test: Test) -> Result<Option<Planned>> {
        match self.plan(test) {
            Ok(planned) => Ok(Some(planned)),
            Err(error @ mixloc_power::Error::Argument(_)) => Err(error.into()),
            Err(error) => {
                self.warnings.push(format!("{test} is left out: {error}"));
                Ok(None)
            }
        }
    }

    /// The power or the sample size, with the curve that was asked for or a rough one for the page.
    fn plan(&mut self, test: Test) -> mixloc_power::Result<Planned> {
        let (request, design, options) = (self.request, &self.design, &self.main_options());
        let mut planned = match request.target {
            Some(target) => Planned::of_size(sample_size(design, test, target.get(), options)?),
            None => Planned::of(power(design, test, options)?),
        };
        // A curve passes the design's own size, which means nothing where a search only started there.
        let design = &match request.design.file {
            None => design.with_sizes(&planned.power.n)?,
            Some(_) => design.clone(),
        };
        if let Some(sizes) = &request.curve {
            planned.curve = power_curve(design, test, &plain(sizes, Count::get), options)?;
            planned.is_curve_asked = true;
        } else if self.wants_page && request.state_totals.is_none() {
            match power_curve(design, test, &[], &self.plot_options(self.tests)) {
                Ok(curve) => planned.curve = curve,
                Err(error) => self
                    .warnings
                    .push(format!("the page has no curve for {test}: {error}")),
            }
        }
        Ok(planned)
    }

    /// The options with one test's share of any budget for the whole request.
    fn main_options(&self) -> Options {
        let Power {
            design,
            target,
            curve,
            time_budget,
            ..
        } = self.request;
        let usual = (design.file.is_none() && target.is_some()).then_some(SIZE_BUDGET);
        let given = time_budget.map(|own| own.get() / (1 + u32::from(curve.is_some())));
        match given.or(usual) {
            Some(budget) => self
                .options
                .clone()
                .with_total_time_budget(budget / self.tests),
            None => self.options.clone(),
        }
    }

    /// The options for one of some `parts` of a plot.
    fn plot_options(&self, parts: u32) -> Options {
        let given = self.request.time_budget.map(Seconds::get);
        let budget = given.map_or(PLOT_BUDGET, |own| own.mul_f64(PLOT_SHARE).min(PLOT_BUDGET));
        self.options.clone().with_total_time_budget(budget / parts)
    }

    /// The sizes for two tests at each correlation that the margins allow. Those that were `found`
    /// stand for the one that was given.
    fn correlations(&self, margins: &Margins, found: [&Planned; 2]) -> Vec<AtCorrelation> {
        let (given, design) = (margins.correlation(), &self.design);
        let mut all = Vec::from_iter(
            CORRELATIONS
                .into_iter()
                .filter(|own| (own - given).abs() > 0.05),
        );
        all.insert(all.partition_point(|&own| own < given), given);
        let options = &self.plot_options(2 * all.len() as u32);
        let target = self.request.target.map_or(USUAL_TARGET, Level::get);
        let at = |correlation| {
            let other = margins
                .clone()
                .with_correlation(correlation)
                .design(&design.sizes());
            let other = other.ok()?.with_conduct(design.conduct()).ok()?;
            let size = |planned: &Planned| {
                let known = planned.size.clone().filter(|_| correlation == given);
                known.or_else(|| sample_size(&other, planned.power.test, target, options).ok())
            };
            let sizes = [size(found[0])?, size(found[1])?];
            Some(AtCorrelation { correlation, sizes })
        };
        all.into_iter().filter_map(at).collect()
    }
}

/// A warning if two outcomes of two groups move against their correlation. That much raises the power,
/// and is most often a slip of sign.
fn against_the_grain(margins: &Margins) -> Option<String> {
    let (outcomes, correlation) = (margins.outcomes(), margins.correlation());
    let step = |index: usize| match outcomes[index].values[..] {
        [first, second] => second - first,
        _ => 0.0,
    };
    let mut pairs = (0..outcomes.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let (a, b) = pairs.find(|&(a, b)| step(a) * step(b) * correlation < 0.0)?;
    let ways = if correlation > 0.0 {
        "opposite directions"
    } else {
        "the same direction"
    };
    Some(format!(
        "'{}' and '{}' correlate by {correlation} within a group, but change in {ways} between the groups, \
         which raises the power; if that is not meant, reverse one of them or the sign of --correlation",
        outcomes[a].name, outcomes[b].name
    ))
}
