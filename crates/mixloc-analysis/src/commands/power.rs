//! `mixloc power`.

use std::{path::PathBuf, time::Duration};

use mixloc_dist::{Method, Tables};
use mixloc_power::{Design, Entry, Options, SampleSize, Test};
use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, Result, usage},
    notes::{Analysis, Notes},
    options::{
        Count, DesignFile, Level, Seconds, Seed, choice,
        common::USUAL_ALPHA,
        values::{apply, plain},
    },
    request::Request,
    session::{Job, Session},
};

/// The time budget that the curves share when they are only for the plot.
const PLOT_BUDGET: Duration = Duration::from_secs(2);

/// The power of a planned study, or the sample size that reaches a target.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Power {
    /// The design.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub design: DesignFile,

    /// The test, or several to set side by side; all means each that suits the design [default: lrt]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "NAME", value_delimiter = ',')
    )]
    #[cfg_attr(feature = "clap", arg(value_parser = clap::builder::PossibleValuesParser::new(Test::ALL.iter().map(|test| test.name()).chain(["all"]))))]
    pub test: Vec<String>,

    /// Find the smallest design, in the file's proportions, with this power
    #[cfg_attr(feature = "clap", arg(long, value_name = "POWER"))]
    pub target: Option<Level>,

    /// Also give the power at these sizes of the smallest group, or at about 20 round ones
    #[cfg_attr(feature = "clap", arg(long, value_name = "N1,N2", num_args = 0..=1, value_delimiter = ','))]
    pub curve: Option<Vec<Count>>,

    /// The level of the test [default: 0.05]
    #[cfg_attr(feature = "clap", arg(long, value_name = "LEVEL"))]
    pub alpha: Option<Level>,

    /// The tables of counts; nonempty also sets aside the studies that have an empty cell
    #[cfg_attr(feature = "clap", arg(long, value_name = "SET", default_value_t, value_parser = choice::parser::<Tables>()))]
    #[serde(with = "choice")]
    pub tables: Tables,

    /// The power given these totals of the states, not averaged over them
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "M1,M2", value_delimiter = ',')
    )]
    pub state_totals: Option<Vec<u64>>,

    /// For fisher and tippett, the number of continuous variables in each block [default: 1 each]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "P1,P2", value_delimiter = ',')
    )]
    pub blocks: Option<Vec<usize>>,

    /// For max-t, the permutations of each study [default: 999 at level 0.05]
    #[cfg_attr(feature = "clap", arg(long, value_name = "B"))]
    pub permutations: Option<Count>,

    /// The studies to simulate [default: 100000, or fewer to keep to the time budget]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "R", help_heading = "Computing")
    )]
    pub replicates: Option<Count>,

    /// Simulate even where the power could be exact
    #[cfg_attr(feature = "clap", arg(long, help_heading = "Computing"))]
    pub simulate: bool,

    /// The time to plan for in one power. Work is counted, not timed, so results repeat [default: 5]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "SECONDS", help_heading = "Computing")
    )]
    pub time_budget: Option<Seconds>,

    /// The seed.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub seed: Seed,
}

/// What [`Power`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Planning {
    /// The design.
    pub design: Design,
    /// Where the design came from.
    pub origin: String,
    /// What was found for each test, of which there is at least one.
    pub tests: Vec<Planned>,
}

/// The power of one test, or its sample size.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Planned {
    /// The power, at the sample size if one was sought.
    pub power: mixloc_power::Power,
    /// The sample size for the target.
    pub size: Option<SampleSize>,
    /// The power at other sizes.
    pub curve: Vec<mixloc_power::Power>,
    /// Whether the curve was asked for, rather than made for the plot.
    pub is_curve_asked: bool,
}

impl Planned {
    fn of(power: mixloc_power::Power) -> Self {
        Self {
            power,
            size: None,
            curve: Vec::new(),
            is_curve_asked: false,
        }
    }

    fn of_size(size: SampleSize) -> Self {
        Self {
            size: Some(size.clone()),
            ..Self::of(size.power)
        }
    }

    fn is_sampled(&self) -> bool {
        let asked = self.curve.iter().filter(|_| self.is_curve_asked);
        asked
            .chain([&self.power])
            .any(|power| power.method == Method::Sampled)
    }
}

impl Request for Power {
    type Input = ();
    type Output = Planning;

    fn run(&self, (): (), session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(job))
    }

    fn reads(&self) -> Vec<PathBuf> {
        vec![self.design.file.clone()]
    }
}

impl Power {
    fn analyse(&self, job: &Job) -> Result<Analysis<Planning>> {
        let named = self.named_tests()?;
        if self.state_totals.is_some() && (self.target.is_some() || self.curve.is_some()) {
            return usage("--state-totals cannot be used with --target or --curve");
        }
        let (design, options) = (self.design.read()?, self.options(job));
        let (mut found, mut warnings) = (Vec::new(), Vec::new());
        let outcomes = self.outcomes(&design, named, &options)?;
        let count = outcomes.len();
        for (test, outcome) in outcomes {
            match outcome {
                Ok(planned) => {
                    found.push(self.add_curve(planned, test, &design, count, &mut warnings, job)?)
                }
                Err(error) if count == 1 || matches!(error, mixloc_power::Error::Argument(_)) => {
                    return Err(error.into());
                }
                Err(error) => warnings.push(format!("{test} is left out: {error}")),
            }
        }
        if found.is_empty() {
            return Err(Error::data(warnings.join("; ")));
        }
        if self.replicates.is_some() && !found.iter().any(Planned::is_sampled) {
            warnings.push(
                "the power is exact, so --replicates was not used; --simulate would use it"
                    .to_owned(),
            );
        }
        let origin = self.design.file.display().to_string();
        let notes = Notes {
            warnings,
            seed: self.seed.value,
            ..Notes::default()
        };
        Ok(Analysis::new(
            Planning {
                design,
                origin,
                tests: found,
            },
            notes,
        ))
    }

    /// The tests that were named; `None` for all that suit the design.
    fn named_tests(&self) -> Result<Option<Vec<Test>>> {
        if self.test == ["all"] {
            return Ok(None);
        }
        let mut tests: Vec<Test> = Vec::new();
        for name in &self.test {
            match name.parse() {
                Ok(test) if !tests.contains(&test) => tests.push(test),
                _ => return usage("--test takes all, or different tests by name"),
            }
        }
        if tests.is_empty() {
            tests.push(Test::Lrt);
        }
        if self.blocks.is_some()
            && !tests.contains(&Test::Fisher)
            && !tests.contains(&Test::Tippett)
        {
            return usage("--blocks needs --test fisher or --test tippett");
        }
        if self.permutations.is_some() && !tests.contains(&Test::MaxT) {
            return usage(
                "--permutations needs --test max-t; --replicates sets the number of simulated studies",
            );
        }
        Ok(Some(tests))
    }

    fn options(&self, job: &Job) -> Options {
        let mut options = Options::default()
            .with_alpha(self.alpha.map_or(USUAL_ALPHA, Level::get))
            .with_tables(self.tables)
            .with_seed(self.seed.value)
            .with_simulation(self.simulate)
            .with_progress(job.progress("finding power"));
        options = apply(
            options,
            self.replicates.map(Count::get),
            Options::with_replicates,
        );
        options = apply(
            options,
            self.time_budget.map(Seconds::get),
            Options::with_time_budget,
        );
        options = apply(
            options,
            self.state_totals.clone(),
            Options::with_state_totals,
        );
        options = apply(options, self.blocks.clone(), Options::with_blocks);
        apply(
            options,
            self.permutations.map(Count::get),
            Options::with_permutations,
        )
    }

    /// The power or the sample size of each test, or why it has none.
    fn outcomes(
        &self,
        design: &Design,
        named: Option<Vec<Test>>,
        options: &Options,
    ) -> Result<Vec<(Test, mixloc_power::Result<Planned>)>> {
        let tests = match named {
            Some(tests) => tests,
            None if self.target.is_none() => {
                let entries = mixloc_power::side_by_side(design, options)?;
                return Ok(entries
                    .into_iter()
                    .map(|Entry { test, power, .. }| (test, power.map(Planned::of)))
                    .collect());
            }
            // A single replicate is enough to learn which tests suit the design.
            None => {
                let glance = options.clone().with_simulation(true).with_replicates(1);
                mixloc_power::side_by_side(design, &glance)?
                    .iter()
                    .map(|entry| entry.test)
                    .collect()
            }
        };
        let outcome = |test| match self.target {
            Some(target) => {
                mixloc_power::sample_size(design, test, target.get(), options).map(Planned::of_size)
            }
            None => mixloc_power::power(design, test, options).map(Planned::of),
        };
        Ok(tests
            .into_iter()
            .map(|test| (test, outcome(test)))
            .collect())
    }

    /// Adds the curve that was asked for, or a rough one for the page of `count` tests.
    fn add_curve(
        &self,
        planned: Planned,
        test: Test,
        design: &Design,
        count: usize,
        warnings: &mut Vec<String>,
        job: &Job,
    ) -> Result<Planned> {
        let curve = |sizes: &[u64], options: &Options| {
            mixloc_power::power_curve(design, test, sizes, options)
        };
        if let Some(sizes) = &self.curve {
            return Ok(Planned {
                curve: curve(&plain(sizes, Count::get), &self.options(job))?,
                is_curve_asked: true,
                ..planned
            });
        }
        if !job.session.wants_page || self.state_totals.is_some() {
            return Ok(planned);
        }
        let rough = curve(
            &[],
            &self
                .options(job)
                .with_time_budget(PLOT_BUDGET / count as u32),
        );
        warnings.extend(
            rough
                .as_ref()
                .err()
                .map(|error| format!("the page has no curve for {test}: {error}")),
        );
        Ok(Planned {
            curve: rough.unwrap_or_default(),
            ..planned
        })
    }
}
