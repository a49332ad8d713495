//! Roughly how long a law takes on two cores, so that long work can be announced.

use super::law::{Law, WishartDegrees};

/// With more roots than this, Roy's law and the traces' are quick approximations.
const MOST_EXACT_ROOTS: f64 = 64.0;

impl Law {
    /// The seconds of one tail or density among many.
    pub(super) fn tail_seconds(&self) -> f64 {
        let exact = |sizes: WishartDegrees, unit: f64| match roots(sizes) {
            1.0 => 5e-7,
            roots if roots > MOST_EXACT_ROOTS => 2e-5,
            roots => unit * (10.0 + roots * roots * (1.0 + roots / 40.0)),
        };
        match *self {
            Self::Wilks {
                dim, df_hypothesis, ..
            } => 2e-6 * dim.min(df_hypothesis) as f64,
            Self::Roy(sizes) => exact(sizes, 2e-6),
            Self::Pillai(sizes) | Self::HotellingLawley(sizes) => exact(sizes, 6e-5),
            Self::Lrt {
                ref groups,
                ref states,
                ..
            } => sum_seconds(groups.len() * states.len()),
            Self::OneSample {
                ref probabilities, ..
            } => sum_seconds(probabilities.len()),
            Self::NoncentralF { noncentrality, .. }
            | Self::Beta {
                noncentrality: Some(noncentrality),
                ..
            } => 5e-7 + 5e-8 * noncentrality.sqrt(),
            _ => 2e-7,
        }
    }

    /// The seconds of one draw.
    pub(super) fn draw_seconds(&self) -> f64 {
        match *self {
            Self::Wilks {
                dim, df_hypothesis, ..
            } => 1e-7 * dim.min(df_hypothesis) as f64,
            // The largest root is found by 62 halvings.
            Self::Roy(sizes) => 6e-7 * roots(sizes),
            Self::Pillai(sizes) | Self::HotellingLawley(sizes) => 2e-7 * roots(sizes),
            _ => 1e-7,
        }
    }
}

fn roots(sizes: WishartDegrees) -> f64 {
    sizes.dim.min(sizes.df_hypothesis) as f64
}

/// A typical sum over tables with so many cells. The time budget of a single one has its own notice.
fn sum_seconds(cells: usize) -> f64 {
    (2e-5 * (cells as f64).powi(2)).min(1.0)
}
