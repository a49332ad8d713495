//! The tests whose power can be found.

use std::{fmt, str::FromStr};

use mixloc_stats::designs::Effects;

use crate::{Design, Error, Result};

/// A test of a design's null: that the groups are alike, or that one group is as its null says.
///
/// The tests that know no states score them as 0/1 variables, one for each state but the first, and
/// put these before the continuous ones (Khamis, Singh and Higgins 2004). Each test displays as, and
/// parses from, its [`name`](Self::name).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Test {
    /// The exact likelihood ratio test for mixed data (de Leon and Carrière 2000; de Leon and Zhu 2008).
    #[default]
    Lrt,
    /// Hotelling's T², for one or two groups.
    Hotelling,
    /// Wilks' test, for two or more groups.
    Manova,
    /// The step-down test with Fisher's combination (Mudholkar and Subbaiah 1980).
    Fisher,
    /// The step-down test with Tippett's combination.
    Tippett,
    /// The large-sample test of the generalised Mahalanobis distance, for two groups.
    Mahalanobis,
    /// The large-sample test of Matusita's distance, for two or more groups.
    Matusita,
    /// Separate tests of the counts and of each state's means, at equal shares of the level.
    Bonferroni,
    /// The two-sided permutation test of the largest t or F, for two or more groups.
    MaxT,
    /// The score test that `compare` uses for pairs and for main effects, for two or more groups. This
    /// test is ours. [`Options::with_effects`](crate::Options::with_effects) chooses its effects.
    Score,
    /// A test of each outcome alone, at equal shares of the level (Bonferroni's bound), for two or more
    /// groups: F or t for a continuous one, and the exact conditional test for a categorical one.
    Separate,
    /// Pillai's trace for continuous outcomes, by the F approximation that G*Power uses. It is exact
    /// with two groups or one variable.
    Pillai,
}

impl Test {
    /// Every test.
    pub const ALL: &[Self] = &[
        Self::Lrt,
        Self::Hotelling,
        Self::Manova,
        Self::Fisher,
        Self::Tippett,
        Self::Mahalanobis,
        Self::Matusita,
        Self::Bonferroni,
        Self::MaxT,
        Self::Score,
        Self::Separate,
        Self::Pillai,
    ];

    /// The name in lower case, such as `lrt` or `max-t`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lrt => "lrt",
            Self::Hotelling => "hotelling",
            Self::Manova => "manova",
            Self::Fisher => "fisher",
            Self::Tippett => "tippett",
            Self::Mahalanobis => "mahalanobis",
            Self::Matusita => "matusita",
            Self::Bonferroni => "bonferroni",
            Self::MaxT => "max-t",
            Self::Score => "score",
            Self::Separate => "separate",
            Self::Pillai => "pillai",
        }
    }

    /// The tests to set side by side on a design: those of the papers that take it, without Wilks' for
    /// two groups, where it is T². With pairs, covariates or main effects, the score test and the
    /// separate ones join them.
    pub fn suiting(design: &Design, effects: Effects) -> Vec<Self> {
        let wants_score = design.is_paired() || effects == Effects::Main;
        let suits = |test: &Self| match test {
            Self::Manova => design.groups().len() > 2,
            Self::Score => wants_score,
            Self::Separate => wants_score || design.covariates() > 0,
            _ => test.is_classical(),
        };
        let all = Self::ALL.iter().copied().filter(suits);
        all.filter(|test| test.check(design).is_ok()).collect()
    }

    /// Whether it is one of the tests that the papers set side by side.
    pub(crate) fn is_classical(self) -> bool {
        !matches!(self, Self::Score | Self::Separate | Self::Pillai)
    }

    /// Whether on this design it is Wilks' test of the groups, under any name.
    pub(crate) fn is_wilks(self, design: &Design) -> bool {
        let has_one_root = design.variables().len() == 1 || design.groups().len() == 2;
        let is_named = matches!(
            self,
            Self::Lrt | Self::Hotelling | Self::Manova | Self::Score
        );
        design.states().len() == 1 && (is_named || (self == Self::Pillai && has_one_root))
    }

    /// Refuses a design whose groups, covariates or pairs the test does not take.
    pub(crate) fn check(self, design: &Design) -> Result<()> {
        self.check_groups(design)?;
        let takes_all = self.is_wilks(design) || matches!(self, Self::Score | Self::Separate);
        let (what, others) = match self {
            Self::Pillai if design.states().len() > 1 => {
                ("categorical outcome", "`lrt` or `manova`")
            }
            _ if takes_all => return Ok(()),
            _ if design.is_paired() => ("pairs", "`score` or `separate`"),
            Self::Lrt | Self::Pillai => return Ok(()),
            _ if design.covariates() > 0 => ("covariates", "`lrt`, `score` or `separate`"),
            _ => return Ok(()),
        };
        Err(Error::Unsuitable(format!(
            "the power of the test `{self}` takes no {what}; use {others}"
        )))
    }

    /// Whether the test takes states as 0/1 variables.
    pub(crate) fn scores_states(self) -> bool {
        matches!(
            self,
            Self::Hotelling | Self::Manova | Self::Fisher | Self::Tippett | Self::MaxT
        )
    }

    /// Refuses a design with a number of groups that the test does not take.
    fn check_groups(self, design: &Design) -> Result<()> {
        let groups = design.groups().len();
        let (needed, other) = match (self, groups) {
            (Self::Hotelling, 3..) => ("one or two groups", Self::Manova),
            (Self::Mahalanobis, 3..) => ("two groups", Self::Matusita),
            (Self::Manova | Self::MaxT, 1) => ("two or more groups", Self::Hotelling),
            (
                Self::Mahalanobis | Self::Matusita | Self::Score | Self::Separate | Self::Pillai,
                1,
            ) => ("a second group", Self::Lrt),
            _ => return Ok(()),
        };
        Err(Error::Unsuitable(format!(
            "the test `{self}` needs {needed}, but the design has {groups}; use `{other}`"
        )))
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Test {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = || Self::ALL.iter().copied();
        all().find(|test| test.name() == name).ok_or_else(|| {
            let names: Vec<_> = all().map(Self::name).collect();
            Error::Argument(format!(
                "there is no test {name:?}; the tests are {}",
                names.join(", ")
            ))
        })
    }
}
