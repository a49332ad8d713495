//! The options of `power`, and the tests that they name.

use mixloc_dist::Tables;
use mixloc_power::{Design, Effects, Options, Test};
use serde::{Deserialize, Serialize};

use crate::{
    error::{Result, usage},
    options::{
        Count, DesignSource, Level, Seconds, Seed, choice, common::USUAL_ALPHA, values::apply,
    },
    session::Job,
};

/// The power of a planned study, or the sample size that reaches a target.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Power {
    /// The design.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub design: DesignSource,

    /// The test, or several to set side by side; all means each that suits the design [default:
    /// the one that `compare` would run]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "NAME", value_delimiter = ',')
    )]
    #[cfg_attr(feature = "clap", arg(value_parser = clap::builder::PossibleValuesParser::new(Test::ALL.iter().map(|test| test.name()).chain(["all"]))))]
    pub test: Vec<String>,

    /// The differences that the test looks for, as in `compare`: in each state (full), or in each
    /// outcome alone (main)
    #[cfg_attr(feature = "clap", arg(long, value_name = "KIND", default_value_t, value_parser = choice::parser::<Effects>()))]
    #[serde(with = "choice")]
    pub effects: Effects,

    /// Find the smallest design, in the proportions of --n or of the file, with this power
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

    /// The time to plan for in all. Work is counted, not timed, so results repeat [default: 5 for each
    /// power, or 3 for a sample size with no design file]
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

impl Power {
    /// The tests that were named, or the one that `compare` would run on the study.
    pub(super) fn tests(&self, design: &Design) -> Result<Vec<Test>> {
        if self.test == ["all"] {
            return Ok(Test::suiting(design, self.effects));
        }
        let mut tests: Vec<Test> = Vec::new();
        for name in &self.test {
            match name.parse() {
                Ok(test) if !tests.contains(&test) => tests.push(test),
                _ => return usage("--test takes all, or different tests by name"),
            }
        }
        let is_main = self.effects == Effects::Main;
        if tests.is_empty() {
            tests.push(match self.design.guesses.f2 {
                _ if is_main || design.is_paired() => Test::Score,
                Some(_) => Test::Pillai,
                None => Test::Lrt,
            });
        }
        let lacks = |test| !tests.contains(&test);
        if is_main && lacks(Test::Score) {
            return usage("--effects main needs --test score, which is then the default");
        }
        if self.blocks.is_some() && lacks(Test::Fisher) && lacks(Test::Tippett) {
            return usage("--blocks needs --test fisher or --test tippett");
        }
        if self.permutations.is_some() && lacks(Test::MaxT) {
            return usage(
                "--permutations needs --test max-t; --replicates sets the number of simulated studies",
            );
        }
        Ok(tests)
    }

    /// The options, but for the time budget.
    pub(super) fn options(&self, job: &Job) -> Options {
        let mut options = Options::default()
            .with_alpha(self.alpha.map_or(USUAL_ALPHA, Level::get))
            .with_effects(self.effects)
            .with_forecast(job.forecast(
                "finding the power",
                "fewer --replicates, or a smaller --time-budget, end sooner",
            ))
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
}
