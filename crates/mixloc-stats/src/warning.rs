//! What a reader of a result should know.

use std::fmt;

/// Something that changed the analysis or weakens it. `Display` gives a sentence for the reader.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// A variable was left out because it does not vary.
    Constant {
        /// The variable's name.
        variable: String,
    },
    /// A variable was left out because the state determines it.
    ConstantWithinStates {
        /// The variable's name.
        variable: String,
    },
    /// A variable was left out because earlier ones determine it.
    Collinear {
        /// The variable's name.
        variable: String,
        /// The variables that determine it.
        sources: Vec<String>,
    },
    /// Variables with two values were treated as normal, so the p-values are approximate.
    TwoValued {
        /// The variables' names.
        variables: Vec<String>,
    },
    /// Box's M rejects a common covariance matrix.
    UnequalCovariances {
        /// Its p-value.
        p_value: f64,
        /// A test that does without the assumption.
        remedy: Remedy,
    },
    /// Mardia's skewness or kurtosis rejects normal residuals.
    NotNormal {
        /// The p-value for skewness.
        skewness: f64,
        /// The p-value for kurtosis.
        kurtosis: f64,
        /// A test that does without the assumption.
        remedy: Remedy,
    },
    /// The standard was estimated, which limits and p-values do not allow for.
    EstimatedStandard {
        /// The number of baseline rows.
        rows: u64,
    },
    /// The sum did not reach far enough into the tail, so the p-value is only an upper bound.
    OnlyABound,
    /// The sampled p-value has a standard error of more than a twentieth of itself.
    RoughSample {
        /// The standard error over the p-value.
        relative_error: f64,
    },
    /// A chart met states that its standard lacks.
    UnknownStates {
        /// Their labels.
        states: Vec<String>,
    },
    /// Some subgroups of a chart have no statistic.
    SkippedSubgroups {
        /// Their labels.
        subgroups: Vec<String>,
    },
    /// Spread differs between groups of unequal size, or between states.
    #[non_exhaustive]
    UnequalSpread {
        /// What was found, as a clause.
        finding: String,
        /// A test that does without the assumption.
        remedy: Remedy,
    },
    /// A variable has no spread of its own in one state or group, though it has elsewhere.
    #[non_exhaustive]
    NoSpread {
        /// The variable's name.
        variable: String,
        /// The variables that determine it there; none if it is constant there.
        sources: Vec<String>,
        /// Whether the place is a state, rather than a group.
        is_state: bool,
        /// The label of the place.
        label: String,
        /// A test that does without the assumption.
        remedy: Remedy,
    },
    /// No state holds two groups, so the continuous variables take no part.
    #[non_exhaustive]
    NoMeansCompared {
        /// The variables' names.
        variables: Vec<String>,
    },
    /// Anything else, as a sentence; for tests built on this crate.
    Note(String),
}

/// A way out when an assumption fails. `Display` names it, with its `mixloc` command.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// The permutation reference for the mixed-data statistic.
    PermuteComparison,
    /// The permutation test of Pillai's trace.
    Permute,
    /// The max t permutation test.
    MaxT,
    /// Krishnamoorthy and Yu's test.
    Unequal,
    /// Another scale of measurement, where no test is free of the assumption.
    Transform,
    /// The studentised form of the comparison of mixed data.
    UnequalComparison,
    /// Johansen's test.
    UnequalManova,
    /// The studentised permutation test.
    UnequalPermute,
    /// Testing a variable only in the states where it varies.
    SelectStates,
    /// The permutation p-value that stands beside this one already.
    ReadPermutation,
}

impl Warning {
    /// Notes that permutations were asked for, so that the warning does not advise them again.
    pub fn note_permutations(&mut self) {
        if let Self::UnequalCovariances { remedy, .. }
        | Self::NotNormal { remedy, .. }
        | Self::UnequalSpread { remedy, .. }
        | Self::NoSpread { remedy, .. } = self
            && *remedy == Remedy::PermuteComparison
        {
            *remedy = Remedy::ReadPermutation;
        }
    }

    /// Gives a state that the warning names a fuller name.
    pub fn rename_state(&mut self, name: impl Fn(&str) -> String) {
        if let Self::NoSpread {
            is_state: true,
            label,
            ..
        } = self
        {
            *label = name(label);
        }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PermuteComparison => "test for identical groups by permutation (`compare --permutations 9999`)",
            Self::Permute => "test by permutation (`permute`)",
            Self::MaxT => "the max t test (`permute --statistic max-t`), which allows more variables than rows",
            Self::Unequal => "compare two groups at a time by Krishnamoorthy and Yu's test (`hotelling --unequal`)",
            Self::Transform => "look for outliers, or transform the variables (by logarithms, say)",
            Self::UnequalComparison => "use `compare --unequal`, which lets each group have its own",
            Self::UnequalManova => "use Johansen's test (`manova --unequal`), which lets each group have its own",
            Self::UnequalPermute => "use `permute --unequal`, which lets each group have its own",
            Self::SelectStates => "leave it out, or test it apart in the states where it varies, chosen with `--where`",
            Self::ReadPermutation => "report the permutation p-value, which does not",
        })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant { variable } => write!(f, "'{variable}' is constant and was left out"),
            Self::ConstantWithinStates { variable } => {
                write!(
                    f,
                    "'{variable}' is constant within each state and was left out"
                )
            }
            Self::Collinear { variable, sources } => write!(
                f,
                "'{variable}' is collinear with {} and was left out",
                Names(sources)
            ),
            Self::TwoValued { variables } => write!(
                f,
                "only two values occur in {}, so normal theory is approximate; `compare` with \
                 `--categorical` is exact for such data, and `permute` needs no normality",
                Names(variables)
            ),
            Self::UnequalCovariances { p_value, remedy } => write!(
                f,
                "the covariance matrices seem to differ (Box's M, {}), and the test assumes one; {remedy}",
                Short(*p_value)
            ),
            Self::NotNormal {
                skewness,
                kurtosis,
                remedy,
            } => write!(
                f,
                "the residuals do not look normal (Mardia's skewness {}, kurtosis {}), and the \
                 test assumes that they are; {remedy}",
                Short(*skewness),
                Short(*kurtosis)
            ),
            Self::EstimatedStandard { rows } => write!(
                f,
                "the standard was estimated from {rows} baseline rows, so limits and p-values \
                 are approximate; false alarms are more frequent than stated unless the baseline \
                 is much larger than a sample"
            ),
            Self::OnlyABound => f.write_str(
                "the sum did not reach so far into the tail, so the p-value is an upper bound and the \
                 true one may be far smaller; a larger `--time-budget` may give an estimate",
            ),
            Self::RoughSample { relative_error } => write!(
                f,
                "the standard error of the p-value is {:.0}% of it; a larger `--time-budget` lessens that",
                100.0 * relative_error
            ),
            Self::UnknownStates { states } => write!(
                f,
                "the standard lacks {}; a subgroup with such a state signals",
                Names(states)
            ),
            Self::SkippedSubgroups { subgroups } => write!(
                f,
                "{} subgroup(s) could not be tested: {}",
                subgroups.len(),
                Names(subgroups)
            ),
            Self::UnequalSpread { finding, remedy } => write!(f, "{finding}; the test assumes one covariance matrix; {remedy}"),
            Self::NoSpread { variable, sources, is_state, label, remedy } => {
                let place = if *is_state { "state" } else { "group" };
                match sources[..] {
                    [] => write!(f, "'{variable}' is constant")?,
                    _ => write!(f, "'{variable}' is a linear function of {}", Names(sources))?,
                }
                write!(f, " in the {place} '{label}' but not elsewhere, so the p-value may be far off, as the test assumes one covariance matrix; {remedy}")
            }
            Self::NoMeansCompared { variables } => write!(
                f,
                "the categorical outcomes tell the groups apart completely, as no state holds two groups that \
                 can be compared, so {} took no part; to test those, run again without the categorical outcomes",
                Names(variables)
            ),
            Self::Note(text) => f.write_str(text),
        }
    }
}

/// A p-value in a sentence.
pub(crate) struct Short(pub(crate) f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            p if p < 1e-300 => f.write_str("p < 1e-300"),
            p if p < 1e-3 => write!(f, "p = {p:.1e}"),
            p => write!(f, "p = {p:.3}"),
        }
    }
}

/// Quoted names in a sentence, cut short when there are many.
pub(crate) struct Names<'a>(pub(crate) &'a [String]);

impl fmt::Display for Names<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        for (i, name) in self.0.iter().take(SHOWN).enumerate() {
            let before = match i {
                0 => "",
                _ if i + 1 == self.0.len() => " and ",
                _ => ", ",
            };
            write!(f, "{before}'{name}'")?;
        }
        if self.0.len() > SHOWN {
            write!(f, " and {} more", self.0.len() - SHOWN)?;
        }
        Ok(())
    }
}
