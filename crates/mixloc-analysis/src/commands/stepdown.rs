//! `mixloc stepdown`.

use mixloc_stats::{Combination, StepdownOptions};
use serde::{Deserialize, Serialize};

use crate::{
    error::{Result, usage},
    notes::Analysis,
    options::{Common, Level, Means, choice, values::plain},
    reading::Source,
    request::Request,
    session::{Job, Session},
};

/// A test of means in blocks of variables, ordered by importance.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Stepdown {
    /// A block of variables; give one for each step, the most important first
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", required = true))]
    pub block: Vec<String>,

    /// The groups, pairs and null values.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub means: Means,

    /// How to combine the p-values of the steps
    #[cfg_attr(feature = "clap", arg(long, value_name = "RULE", default_value_t))]
    #[cfg_attr(feature = "clap", arg(value_parser = choice::parser::<Combination>()))]
    #[serde(with = "choice")]
    pub combine: Combination,

    /// Also apply the classical rule, with a level for each step or one for all
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "A1,A2", value_delimiter = ',')
    )]
    pub levels: Vec<Level>,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

/// What [`Stepdown`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stepped {
    /// The steps and their combination.
    pub stepdown: mixloc_stats::Stepdown,
    /// The means under the null, if they were given.
    pub null_mean: Option<Vec<f64>>,
}

impl Request for Stepdown {
    type Input = Source;
    type Output = Stepped;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(&source, job))
    }
}

impl Stepdown {
    fn analyse(&self, source: &Source, job: &Job) -> Result<Analysis<Stepped>> {
        if self.block.is_empty() {
            return usage("name the variables of each step with --block");
        }
        let mut input = self.common.open(source, job)?;
        let (mut variables, mut blocks) = (Vec::new(), Vec::new());
        for block in self.block.chunks(1) {
            let start = variables.len();
            variables.extend(input.claim("block", block)?);
            blocks.push(start..variables.len());
        }
        input.describe("vars", &variables);
        let mut data = self.means.read(input, variables)?;
        let blocks: Vec<Vec<usize>> = blocks
            .into_iter()
            .map(|block| data.coding.span(block).collect())
            .collect();

        let mut options = StepdownOptions::default();
        options.null_mean = self.means.null_mean();
        options.combination = self.combine;
        options.levels = plain(&self.levels, Level::get);
        let result = mixloc_stats::stepdown(&data.cells, &blocks, &options)?;
        data.notes.warn(&result.warnings);
        let result = Stepped {
            stepdown: result,
            null_mean: options.null_mean,
        };
        Ok(Analysis::new(result, data.notes))
    }
}
