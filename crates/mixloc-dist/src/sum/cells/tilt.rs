//! The weight that moves tables towards a tail.

use crate::{error::Result, sum::problem::Problem};

/// The weight `exp(s G² + ln_empty × empty cells)` on tables.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::sum) struct Tilt {
    pub(in crate::sum) s: f64,
    pub(in crate::sum) ln_empty: f64,
}

impl Tilt {
    /// The tilt by `s` that weights an empty cell as the Wilks factor does in a typical table.
    pub(in crate::sum) fn with_wilks_weight(problem: &Problem, s: f64) -> Result<Self> {
        let filled = problem.typical_filled();
        let ln_empty = match problem.floor {
            0 => problem.ln_smooth_mgf(filled - 1, s)? - problem.ln_smooth_mgf(filled, s)?,
            _ => 0.0,
        };
        let ln_empty = if ln_empty.is_finite() { ln_empty } else { 0.0 };
        Ok(Self { s, ln_empty })
    }

    /// The power on the Poisson deviance that remains. It divides a large cell's variance.
    pub(in crate::sum) fn stiffness(self) -> f64 {
        1.0 - 2.0 * self.s
    }
}
