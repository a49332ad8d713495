//! `mixloc power`.

use std::{slice, time::Duration};

use clap::{Args, builder::PossibleValuesParser};
use mixloc_dist::Tables;
use mixloc_power::{Design, Entry, Options, Test};
use mixloc_report::{Planned, Report};

use crate::{
    console,
    failure::{Failure, Result, usage},
    flags::{self, DesignFlags, OutputFlags},
};

/// The time budget that the curves share when they are only for the plot.
const PLOT_BUDGET: Duration = Duration::from_secs(2);

/// Find the power of a planned study, or the sample size that reaches a target
///
/// Power is exact where that is possible within the time budget, and is otherwise simulated.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixloc power design.toml --target 0.8
  mixloc power design.toml --test all --curve --html power.html

A design (one [[group]] and a [null] with probabilities and means make the one-sample problem):
  covariance = [[1.0]]
  [[group]]
  n = 20
  probabilities = [0.5, 0.5]
  means = [[0.0], [5.0]]
  [[group]]
  n = 20
  probabilities = [0.8, 0.2]
  means = [[0.8], [5.8]]")]
pub(crate) struct Power {
    #[command(flatten)]
    design: DesignFlags,

    /// The test, or several to set side by side; all means each that suits the design
    #[arg(
        long,
        value_name = "NAME",
        default_value = "lrt",
        value_delimiter = ','
    )]
    #[arg(value_parser = PossibleValuesParser::new(Test::ALL.iter().map(|test| test.name()).chain(["all"])))]
    test: Vec<String>,

    /// Find the smallest design, in the file's proportions, with this power
    #[arg(long, value_name = "POWER", value_parser = flags::level)]
    target: Option<f64>,

    /// Also give the power at these sizes of the smallest group, or at about 20 round ones
    #[arg(long, value_name = "N1,N2", num_args = 0..=1, value_delimiter = ',', value_parser = flags::count)]
    curve: Option<Vec<u64>>,

    /// The level of the test
    #[arg(long, value_name = "LEVEL", default_value_t = flags::USUAL_ALPHA, value_parser = flags::level)]
    alpha: f64,

    /// The tables of counts; nonempty also sets aside the studies that have an empty cell
    #[arg(long, value_name = "SET", default_value_t, value_parser = flags::tables())]
    tables: Tables,

    /// The power given these totals of the states, not averaged over them
    #[arg(long, value_name = "M1,M2", value_delimiter = ',', conflicts_with_all = ["target", "curve"])]
    state_totals: Option<Vec<u64>>,

    /// For fisher and tippett, the number of continuous variables in each block [default: 1 each]
    #[arg(long, value_name = "P1,P2", value_delimiter = ',')]
    blocks: Option<Vec<usize>>,

    /// For max-t, the permutations of each study [default: 999 at level 0.05]
    #[arg(long, value_name = "B", value_parser = flags::count)]
    permutations: Option<u64>,

    /// The studies to simulate [default: 100000, or fewer to keep to the time budget]
    #[arg(long, value_name = "R", value_parser = flags::count, help_heading = "Computing")]
    replicates: Option<u64>,

    /// Simulate even where the power could be exact
    #[arg(long, help_heading = "Computing")]
    simulate: bool,

    /// The time to plan for in one power. Work is counted, not timed, so results repeat [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds, help_heading = "Computing")]
    time_budget: Option<Duration>,

    #[command(flatten)]
    output: OutputFlags,
}

impl Power {
    pub(super) fn run(self) -> Result<()> {
        let named = self.named_tests()?;
        let inputs = slice::from_ref(&self.design.file);
        self.output.check(inputs)?;
        let (design, options) = (self.design.read()?, self.options());
        let (mut found, mut warnings) = (Vec::new(), Vec::new());
        let outcomes = self.outcomes(&design, named, &options)?;
        let count = outcomes.len();
        for (test, outcome) in outcomes {
            match outcome {
                Ok(planned) => {
                    found.push(self.add_curve(planned, test, &design, count, &mut warnings)?)
                }
                Err(error) if count == 1 || matches!(error, mixloc_power::Error::Argument(_)) => {
                    return Err(error.into());
                }
                Err(error) => warnings.push(format!("{test} is left out: {error}")),
            }
        }
        let Some((main, others)) = found.split_first() else {
            return Err(Failure::Data(warnings.join("; ")));
        };
        if self.replicates.is_some() && !found.iter().any(Planned::is_sampled) {
            warnings.push(
                "the power is exact, so --replicates was not used; --simulate would use it"
                    .to_owned(),
            );
        }
        let file = self.design.file.display().to_string();
        self.output.show(
            &Report::power(&design, &file, main, others, &warnings),
            inputs,
        )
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

    fn options(&self) -> Options {
        let mut options = Options::default()
            .with_alpha(self.alpha)
            .with_tables(self.tables)
            .with_seed(self.output.seed)
            .with_simulation(self.simulate)
            .with_progress(console::progress("finding power"));
        options = flags::apply(options, self.replicates, Options::with_replicates);
        options = flags::apply(options, self.time_budget, Options::with_time_budget);
        options = flags::apply(
            options,
            self.state_totals.clone(),
            Options::with_state_totals,
        );
        options = flags::apply(options, self.blocks.clone(), Options::with_blocks);
        flags::apply(options, self.permutations, Options::with_permutations)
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
                    .map(|Entry { test, power, .. }| (test, power.map(Planned::from)))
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
                mixloc_power::sample_size(design, test, target, options).map(Planned::from)
            }
            None => mixloc_power::power(design, test, options).map(Planned::from),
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
    ) -> Result<Planned> {
        let curve = |sizes: &[u64], options: &Options| {
            mixloc_power::power_curve(design, test, sizes, options)
        };
        if let Some(sizes) = &self.curve {
            return Ok(planned.with_curve(curve(sizes, &self.options())?));
        }
        if self.output.html.is_none() || self.state_totals.is_some() {
            return Ok(planned);
        }
        let rough = curve(
            &[],
            &self.options().with_time_budget(PLOT_BUDGET / count as u32),
        );
        warnings.extend(
            rough
                .as_ref()
                .err()
                .map(|error| format!("the page has no curve for {test}: {error}")),
        );
        Ok(planned.with_plotted_curve(rough.unwrap_or_default()))
    }
}
