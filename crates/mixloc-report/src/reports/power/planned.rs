//! What a report says of one test.

use mixloc_dist::Method;
use mixloc_power::{Power, SampleSize};

/// What was found for one test of a design: its power, or the sample size for a target.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Planned {
    pub(crate) power: Power,
    pub(crate) target: Option<f64>,
    /// Whether every smaller design is known to miss the target.
    pub(super) exhaustive: Option<bool>,
    pub(crate) curve: Vec<Power>,
    /// Whether the curve is in the text and the JSON, and not only in the plot.
    pub(super) is_listed: bool,
}

impl From<Power> for Planned {
    fn from(power: Power) -> Self {
        Self {
            power,
            target: None,
            exhaustive: None,
            curve: Vec::new(),
            is_listed: false,
        }
    }
}

impl From<SampleSize> for Planned {
    fn from(size: SampleSize) -> Self {
        Self {
            target: Some(size.target),
            exhaustive: Some(size.exhaustive),
            ..size.power.into()
        }
    }
}

impl Planned {
    pub(super) fn of(found: &mixloc_analysis::Planned) -> Self {
        let planned = found
            .size
            .clone()
            .map_or_else(|| found.power.clone().into(), Self::from);
        Self {
            is_listed: found.is_curve_asked,
            ..planned.with_plotted_curve(found.curve.clone())
        }
    }

    /// Whether the power, or a point of its curve, was simulated.
    pub fn is_sampled(&self) -> bool {
        self.listed_curve()
            .iter()
            .chain([&self.power])
            .any(|power| power.method == Method::Sampled)
    }

    /// Adds the power at other sizes, for every form of the report.
    pub fn with_curve(self, curve: Vec<Power>) -> Self {
        Self {
            is_listed: true,
            ..self.with_plotted_curve(curve)
        }
    }

    /// Adds the power at other sizes, for the plot alone.
    pub fn with_plotted_curve(self, curve: Vec<Power>) -> Self {
        Self { curve, ..self }
    }

    pub(super) fn listed_curve(&self) -> &[Power] {
        if self.is_listed { &self.curve } else { &[] }
    }
}
