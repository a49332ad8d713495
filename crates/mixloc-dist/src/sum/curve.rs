//! A Wilks law tabulated for the many look-ups of a sum.

use std::{f64::consts::PI, sync::OnceLock};

use crate::{Result, Tails, Wilks, numeric::contour::Generating};

/// Chebyshev nodes per panel.
pub(super) const NODES: usize = 16;
const PANELS: usize = 64;
const WIDTH: f64 = 0.5;

/// The tails of −ln U, with Chebyshev interpolants of their log odds built where they are needed.
///
/// The panels are equal in `asinh` of the standardised `ln(−ln U)`: half a standard deviation wide
/// in the middle, and wider in the tails, where the log odds are smoother.
pub(super) struct Curve {
    law: Wilks,
    mean: f64,
    sharpness: f64,
    /// `None` inside for a panel whose series did not converge; the law itself is used there.
    panels: Vec<OnceLock<Option<Box<[f64; NODES]>>>>,
}

impl Curve {
    pub(super) fn new(law: Wilks) -> Self {
        let (mean, sharpness) = (law.tilted_mean(0.0), law.order().max(1.0).sqrt());
        Self {
            law,
            mean,
            sharpness,
            panels: (0..PANELS).map(|_| OnceLock::new()).collect(),
        }
    }

    pub(super) fn direct(&self, y: f64) -> Result<Tails> {
        self.law.tails_at_ln(-y).map(Tails::swapped)
    }

    pub(super) fn interpolated(&self, y: f64) -> Result<Tails> {
        let place = ((y / self.mean).ln() * self.sharpness).asinh() / WIDTH + 0.5 * PANELS as f64;
        if !(0.0..PANELS as f64).contains(&place) {
            return self.direct(y);
        }
        let index = place as usize;
        let Some(series) = self.panels[index].get_or_init(|| self.fit(index)) else {
            return self.direct(y);
        };
        let t = 2.0 * (place - index as f64) - 1.0;
        let (first, second) = series[1..]
            .iter()
            .rfold((0.0, 0.0), |(b1, b2), c| (2.0 * t * b1 + (c - b2), b1));
        Ok(Tails::from_log_odds(0.5 * series[0] + t * first - second))
    }

    pub(super) fn panels_built(&self) -> usize {
        self.panels
            .iter()
            .filter(|panel| panel.get().is_some())
            .count()
    }

    fn fit(&self, index: usize) -> Option<Box<[f64; NODES]>> {
        let angle = |k: usize| PI * (k as f64 + 0.5) / NODES as f64;
        let mut values = [0.0; NODES];
        for (k, value) in values.iter_mut().enumerate() {
            let place = index as f64 + 0.5 * (1.0 + angle(k).cos()) - 0.5 * PANELS as f64;
            let y = self.mean * ((place * WIDTH).sinh() / self.sharpness).exp();
            *value = self.direct(y).ok()?.log_odds();
        }
        let series: [f64; NODES] = std::array::from_fn(|j| {
            let terms = values
                .iter()
                .enumerate()
                .map(|(k, v)| v * (j as f64 * angle(k)).cos());
            terms.sum::<f64>() * 2.0 / NODES as f64
        });
        let least = values[0].abs().min(values[NODES - 1].abs());
        let allowed = 1e-12 + 1e-14 * least + 1e-15 * self.law.order();
        (series[NODES - 1].abs() + series[NODES - 2].abs() <= allowed && least.is_finite())
            .then(|| Box::new(series))
    }
}
