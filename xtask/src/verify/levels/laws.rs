//! The laws against each other.

use std::fmt::Write;

use mixloc_dist::{Wilks, WilksGrid};

use crate::{Result, figures::Figures};

/// The absolute error that the grid's documentation promises.
const PROMISED: f64 = 1e-12;

pub(super) fn run() -> Result<Vec<Figures>> {
    let (mut laws, mut points, mut text) = (0, 0, String::new());
    for (p, h) in [(3, 3), (3, 4), (4, 9), (5, 5), (7, 30), (12, 12), (25, 40)] {
        for spare in [0, 1, 5, 40, 1000, 1_000_000] {
            let law = Wilks::new(p, h, p + spare)?;
            let grid = WilksGrid::new(&law)?;
            for point in grid.points().iter().step_by(grid.points().len() / 128) {
                let gap = (point.cdf - law.tails_at_ln(point.ln_u)?.cdf()).abs();
                if gap.is_nan() || gap > PROMISED {
                    let e = p + spare;
                    return Err(format!("the grid of U({p}; {h}, {e}) is off by {gap:e}").into());
                }
                points += 1;
            }
            laws += 1;
        }
    }
    write!(
        text,
        "The convolution and the contour integral agree to {PROMISED:e} at all {points} points \
         tried, on {laws} laws with 3 to 25 variables and up to a million error degrees of freedom."
    )?;
    Ok(vec![Figures {
        page: "docs/accuracy.md",
        name: "wilks-grid",
        text,
    }])
}
