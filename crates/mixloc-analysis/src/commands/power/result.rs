//! What `power` finds.

use mixloc_dist::Method;
use mixloc_power::{Design, Margins, Power, SampleSize};

/// What [`Power`](crate::Power) finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Planning {
    /// The design.
    pub design: Design,
    /// Where the design came from.
    pub origin: String,
    /// The effect size that it was made from, in words, if it was.
    pub effect: Option<String>,
    /// The margins that it was made from, if it was.
    pub margins: Option<Margins>,
    /// What was found for each test, of which there is at least one.
    pub tests: Vec<Planned>,
    /// The same for a test of each outcome with Bonferroni's bound, if there are margins of several.
    pub bonferroni: Option<Planned>,
    /// For the page, the sample sizes with other correlations between those outcomes.
    pub correlations: Vec<AtCorrelation>,
}

/// The power of one test, or its sample size.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Planned {
    /// The power, at the sample size if one was sought.
    pub power: Power,
    /// The sample size for the target.
    pub size: Option<SampleSize>,
    /// The power at other sizes.
    pub curve: Vec<Power>,
    /// Whether the curve was asked for, rather than made for the plot.
    pub is_curve_asked: bool,
}

/// The sample sizes if the outcomes had one correlation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AtCorrelation {
    /// The correlation.
    pub correlation: f64,
    /// The size for the first test, and that for separate tests with Bonferroni's bound.
    pub sizes: [SampleSize; 2],
}

impl Planned {
    pub(super) fn of(power: Power) -> Self {
        Self {
            power,
            size: None,
            curve: Vec::new(),
            is_curve_asked: false,
        }
    }

    pub(super) fn of_size(size: SampleSize) -> Self {
        Self {
            size: Some(size.clone()),
            ..Self::of(size.power)
        }
    }

    pub(super) fn is_sampled(&self) -> bool {
        let asked = self.curve.iter().filter(|_| self.is_curve_asked);
        asked
            .chain([&self.power])
            .any(|power| power.method == Method::Sampled)
    }
}
