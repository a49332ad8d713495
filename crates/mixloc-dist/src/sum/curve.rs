//! A Wilks law tabulated for the many look-ups of a sum.

use std::{
    f64::consts::PI,
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
};

use crate::{error::Result, laws::wilks::Wilks, numeric::contour::Generating, tails::Tails};

/// Chebyshev nodes per panel.
const NODES: usize = 16;
const PANELS: usize = 96;
const WIDTH: f64 = 0.5;
/// A panel is split into this many if its series does not converge, down to the least width.
const PARTS: usize = 4;
const LEAST_WIDTH: f64 = 0.01;

/// The tails of −ln U, with Chebyshev interpolants of their log odds built where they are needed.
///
/// The panels are equal in `asinh` of the standardised `ln(−ln U)`: half a standard deviation wide
/// in the middle, and wider in the tails, where the log odds are smoother.
pub(super) struct Curve {
    law: Wilks,
    mean: f64,
    sharpness: f64,
    panels: Vec<OnceLock<Panel>>,
    evaluations: AtomicUsize,
}

enum Panel {
    Series(Box<[f64; NODES]>),
    Split(Box<[OnceLock<Panel>; PARTS]>),
    /// No series met the tolerance, so the law itself is used.
    Direct,
}

impl Curve {
    pub(super) fn new(law: Wilks) -> Self {
        let (mean, sharpness) = (law.tilted_mean(0.0), law.order().max(1.0).sqrt());
        let panels = (0..PANELS).map(|_| OnceLock::new()).collect();
        Self {
            law,
            mean,
            sharpness,
            panels,
            evaluations: AtomicUsize::new(0),
        }
    }

    pub(super) fn direct(&self, y: f64) -> Result<Tails> {
        self.evaluations.fetch_add(1, Ordering::Relaxed);
        self.law.tails_at_ln(-y).map(Tails::swapped)
    }

    pub(super) fn interpolated(&self, y: f64) -> Result<Tails> {
        let place = ((y / self.mean).ln() * self.sharpness).asinh();
        let (mut panels, mut start, mut width) =
            (&self.panels[..], -0.5 * PANELS as f64 * WIDTH, WIDTH);
        if place.abs() >= -start {
            return self.direct(y);
        }
        loop {
            let index = (((place - start) / width) as usize).min(panels.len() - 1);
            start += index as f64 * width;
            match panels[index].get_or_init(|| self.fit(start, width)) {
                Panel::Series(series) => {
                    let t = 2.0 * (place - start) / width - 1.0;
                    let step = |(b1, b2): (f64, f64), c: &f64| (2.0 * t * b1 + (c - b2), b1);
                    let (first, second) = series[1..].iter().rfold((0.0, 0.0), step);
                    return Ok(Tails::from_log_odds(0.5 * series[0] + t * first - second));
                }
                Panel::Split(parts) => (panels, width) = (&parts[..], width / PARTS as f64),
                Panel::Direct => return self.direct(y),
            }
        }
    }

    /// How often the law itself was evaluated.
    pub(super) fn evaluations(&self) -> usize {
        self.evaluations.load(Ordering::Relaxed)
    }

    fn fit(&self, start: f64, width: f64) -> Panel {
        let angle = |k: usize| PI * (k as f64 + 0.5) / NODES as f64;
        let values: [f64; NODES] = std::array::from_fn(|k| {
            let place = start + 0.5 * width * (1.0 + angle(k).cos());
            let y = self.mean * (place.sinh() / self.sharpness).exp();
            self.direct(y).map_or(f64::NAN, Tails::log_odds)
        });
        let series: [f64; NODES] = std::array::from_fn(|j| {
            let terms = values
                .iter()
                .enumerate()
                .map(|(k, v)| v * (j as f64 * angle(k)).cos());
            terms.sum::<f64>() * 2.0 / NODES as f64
        });
        let least = values[0].abs().min(values[NODES - 1].abs());
        let allowed = 1e-12 + 2e-14 * least + 2e-15 * self.law.order();
        if series[NODES - 1].abs() + series[NODES - 2].abs() <= allowed && least.is_finite() {
            Panel::Series(Box::new(series))
        } else if width > LEAST_WIDTH {
            Panel::Split(Box::default())
        } else {
            Panel::Direct
        }
    }
}
