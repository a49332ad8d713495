//! The tests whose power can be found.

use std::{fmt, str::FromStr};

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
        }
    }

    /// Whether the test takes states as 0/1 variables.
    pub(crate) fn scores_states(self) -> bool {
        matches!(
            self,
            Self::Hotelling | Self::Manova | Self::Fisher | Self::Tippett | Self::MaxT
        )
    }

    /// Refuses a design with a number of groups that the test does not take.
    pub(crate) fn check_groups(self, design: &Design) -> Result<()> {
        let groups = design.groups().len();
        let (needed, other) = match (self, groups) {
            (Self::Hotelling, 3..) => ("one or two groups", Self::Manova),
            (Self::Mahalanobis, 3..) => ("two groups", Self::Matusita),
            (Self::Manova | Self::MaxT, 1) => ("two or more groups", Self::Hotelling),
            (Self::Mahalanobis | Self::Matusita, 1) => ("a second group", Self::Lrt),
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
