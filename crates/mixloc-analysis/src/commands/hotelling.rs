//! `mixloc hotelling`.

use mixloc_stats::{Cells, HotellingOptions, Profile, designs};
use serde::{Deserialize, Serialize};

use crate::{
    data::{Plan, paired},
    error::{Result, usage},
    notes::{Adjusted, Analysis, Notes},
    options::{Adjustment, Common, Means, means::WAY_TO_KEEP},
    reading::{Field, Input, Source},
    request::Request,
    session::{Job, Session},
};

/// Hotelling's T2 test of means for one sample, pairs or two groups, or profile analysis.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Hotelling {
    /// The variables; text is scored 0/1, and FIRST..LAST is a range of columns
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", required = true))]
    pub vars: Vec<String>,

    /// The groups, pairs and null values.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub means: Means,

    /// The strata, covariates and subjects.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub adjustment: Adjustment,

    /// Let the two groups have different covariances (Krishnamoorthy and Yu's test)
    #[cfg_attr(feature = "clap", arg(long))]
    pub unequal: bool,

    /// Test whether the profiles of any number of groups are parallel, level and flat
    #[cfg_attr(feature = "clap", arg(long))]
    pub profile: bool,

    /// The level, the seed and the way of reading.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub common: Common,
}

/// What [`Hotelling`] finds.
#[derive(Debug, Clone)]
pub enum MeansTested {
    /// A test of means, and what it was adjusted for.
    Hotelling(Box<mixloc_stats::Hotelling>, Adjusted),
    /// A profile analysis.
    Profile(Box<Profile>),
}

impl Request for Hotelling {
    type Input = Source;
    type Output = MeansTested;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Self::Output>> {
        session.attend(|job| self.analyse(&source, job))
    }
}

impl Hotelling {
    fn analyse(&self, source: &Source, job: &Job) -> Result<Analysis<MeansTested>> {
        if self.vars.is_empty() {
            return usage("name the variables with --vars");
        }
        if self.unequal && self.means.by.is_none() {
            return usage("--unequal needs two groups; name their column with --by");
        }
        if self.profile && (self.unequal || self.means.mu.is_some()) {
            return usage("--profile cannot be used with --unequal or --mu");
        }
        let mut input = self.common.open(source, job)?;
        let variables = input.role("vars", &self.vars)?;
        if self.adjustment.is_empty() {
            let data = self.means.read(input, variables)?;
            return self.of_cells(&data.cells, Adjusted::default(), data.notes);
        }
        self.of_rows(input, variables)
    }

    fn options(&self) -> HotellingOptions {
        let mut options = HotellingOptions::default();
        options.null_mean = self.means.null_mean();
        (options.unequal, options.alpha) = (self.unequal, self.common.level());
        options
    }

    fn of_cells(
        &self,
        cells: &Cells,
        adjusted: Adjusted,
        mut notes: Notes,
    ) -> Result<Analysis<MeansTested>> {
        if self.profile {
            let result = mixloc_stats::profile(cells, self.common.level())?;
            notes.warn(&result.warnings);
            return Ok(Analysis::new(MeansTested::Profile(result.into()), notes));
        }
        let result = mixloc_stats::hotelling(cells, &self.options())?;
        notes.warn(&result.warnings);
        Ok(Analysis::new(
            MeansTested::Hotelling(result.into(), adjusted),
            notes,
        ))
    }

    fn of_rows(&self, mut input: Input, variables: Vec<Field>) -> Result<Analysis<MeansTested>> {
        let is_adjusted =
            !self.adjustment.strata.is_empty() || !self.adjustment.covariates.is_empty();
        if is_adjusted && (self.means.by.is_none() || self.profile) {
            return usage(
                "--strata and --covariates adjust the difference between two groups, so they need --by, and no --profile",
            );
        }
        let mut plan = Plan::default();
        plan.group_by(input.role("by", self.means.by.as_slice())?);
        let partners = input.shared_role("minus", &self.means.minus)?;
        if partners.is_empty() {
            plan.add_scored(variables);
        } else {
            paired::plan_differences(&mut plan, variables, partners)?;
        }
        self.adjustment.plan(&mut input, &mut plan)?;
        input.watch(&mut plan, Some(WAY_TO_KEEP))?;
        let (rows, mut notes) = input.collect(&plan)?;
        if !is_adjusted && !rows.is_paired {
            return self.of_cells(&rows.study(true)?.cells()?, rows.adjusted(), notes);
        }
        if self.profile {
            return usage(
                "--profile needs independent groups, but a subject is in several; use `manova --within`",
            );
        }
        let result = designs::hotelling(&rows.study(true)?, &self.options())?;
        notes.warn(&result.warnings);
        Ok(Analysis::new(
            MeansTested::Hotelling(result.into(), rows.adjusted()),
            notes,
        ))
    }
}
