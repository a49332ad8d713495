//! Where the weight of one root is not negligible, cut into panels for quadrature.
//!
//! A place is the log of its odds less that of an anchor, and everything is computed from that
//! difference. So a weight that is a billionth wide, or far out in a tail, keeps its digits.

use super::shape::Shape;
use crate::numeric::legendre::{ORDER, RULE};

/// The widest panel. The weight's singularities lie π from the real axis.
const WIDEST: f64 = 3.0;
/// The most that the log of the weight changes across a first panel.
const STEEPEST: f64 = 30.0;

/// What a root adds to a trace.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Term {
    /// The root `x`, as in Pillai's trace.
    Share,
    /// Its odds `x / (1 − x)`, as in the Hotelling–Lawley trace.
    Odds,
}

/// One root's weight times `exp(tilt × term)`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Weight {
    pub(super) shape: Shape,
    pub(super) term: Term,
    pub(super) tilt: f64,
}

impl Weight {
    pub(super) fn plain(shape: Shape) -> Self {
        Self {
            shape,
            term: Term::Share,
            tilt: 0.0,
        }
    }

    /// The odds at the one local maximum; infinite if the weight only rises.
    fn mode(self) -> f64 {
        let (Shape { a, b, .. }, c) = (self.shape, self.tilt);
        // The slope has the sign of `a + linear × odds + square × odds²`.
        let (linear, square) = match self.term {
            Term::Share => (a - b + c, -b),
            Term::Odds => (c - b, c),
        };
        let root = (linear * linear - 4.0 * a * square).sqrt();
        if linear < 0.0 && root >= 0.0 {
            2.0 * a / (root - linear)
        } else if square < 0.0 {
            -0.5 * (linear + root) / square
        } else {
            f64::INFINITY
        }
    }
}

/// A stretch of places. One that reaches infinity is integrated in the root of `x` or of `1 − x`,
/// in which the weight's half-integer powers are polynomials.
#[derive(Debug, Clone, Copy)]
pub(super) struct Panel {
    from: f64,
    to: f64,
}

impl Panel {
    pub(super) fn halves(self) -> [Self; 2] {
        let Self { from, to } = self;
        let middle = match (from.is_finite(), to.is_finite()) {
            (false, _) => to - 0.5 * WIDEST,
            (_, false) => from + 0.5 * WIDEST,
            _ => 0.5 * (from + to),
        };
        [Self { from, to: middle }, Self { from: middle, to }]
    }

    /// The place of node `n`, and the length that it stands for.
    fn node(self, n: usize) -> (f64, f64) {
        let (Self { from, to }, u, weight) = (self, RULE.nodes[n], RULE.weights[n]);
        match (from.is_finite(), to.is_finite()) {
            (false, _) => (to + 2.0 * (0.5 + 0.5 * u).ln(), 2.0 * weight / (1.0 + u)),
            (_, false) => (from - 2.0 * (0.5 - 0.5 * u).ln(), 2.0 * weight / (1.0 - u)),
            _ => (
                from + 0.5 * (to - from) * (1.0 + u),
                0.5 * (to - from) * weight,
            ),
        }
    }
}

/// What is known at one place, each relative to the anchor.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    /// The root, less the anchor's.
    pub(super) shift: f64,
    /// The term, less the anchor's.
    pub(super) offset: f64,
    /// The weight over its peak.
    pub(super) weight: f64,
    pub(super) length: f64,
}

/// A weight on a window, with the anchor that places are measured from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mesh {
    pub(super) weight: Weight,
    /// The odds at the anchor.
    pub(super) anchor: f64,
    window: [f64; 2],
    /// The log of the largest weight, over that at the anchor.
    peak: f64,
}

impl Mesh {
    /// For odds from `low` to `high`, anchored where the weight is largest.
    pub(super) fn between(weight: Weight, low: f64, high: f64) -> Self {
        let anchored = |at: f64| Self::around(weight, at, [(low / at).ln(), (high / at).ln()]);
        let mesh = anchored(weight.mode().clamp(low, high));
        if mesh.peak > 0.0 && high.is_finite() {
            anchored(high)
        } else {
            mesh
        }
    }

    /// For the places in `window` about the odds `anchor`.
    pub(super) fn around(weight: Weight, anchor: f64, window: [f64; 2]) -> Self {
        let mut mesh = Self {
            weight,
            anchor,
            window,
            peak: 0.0,
        };
        let candidates = [window[0], mesh.mode(), window[1]];
        mesh.peak = candidates
            .into_iter()
            .filter(|place| place.is_finite())
            .map(|place| mesh.at(place).0)
            .fold(f64::NEG_INFINITY, f64::max);
        mesh
    }

    fn mode(&self) -> f64 {
        let place = (self.weight.mode() / self.anchor).ln();
        place.clamp(self.window[0], self.window[1])
    }

    /// The term at the anchor.
    pub(super) fn origin(&self) -> f64 {
        match self.weight.term {
            Term::Share => self.anchor / (1.0 + self.anchor),
            Term::Odds => self.anchor,
        }
    }

    /// The log of the weight that [`Node::weight`] is relative to, with the tilt measured from
    /// [`origin`](Self::origin).
    pub(super) fn ln_unit(&self) -> f64 {
        self.weight.shape.ln_weight(self.anchor) + self.peak
    }

    /// The log of the weight over its peak, the shift and the offset.
    fn at(&self, place: f64) -> (f64, f64, f64) {
        let Weight { shape, term, tilt } = self.weight;
        let y = 1.0 / (1.0 + self.anchor);
        let x = self.anchor * y;
        // The log of `rest + part × exp(place)`, where the two add up to 1.
        let ln_blend = |part: f64, rest: f64, place: f64| match part * place.exp_m1() {
            rise if rise > -0.5 => rise.ln_1p(),
            _ => (rest + part * place.exp()).ln(),
        };
        let rise = place.exp_m1();
        let shift = x * y * rise / (y + x * place.exp());
        let offset = match term {
            Term::Share => shift,
            Term::Odds => self.anchor * rise,
        };
        let ln_weight =
            tilt * offset - shape.a * ln_blend(y, x, -place) - shape.b * ln_blend(x, y, place);
        (ln_weight - self.peak, shift, offset)
    }

    pub(super) fn nodes(&self, panel: Panel) -> [Node; ORDER] {
        std::array::from_fn(|n| {
            let (place, length) = panel.node(n);
            let (ln_weight, shift, offset) = self.at(place);
            Node {
                shift,
                offset,
                weight: ln_weight.exp(),
                length,
            }
        })
    }

    /// Panels that resolve the weight alone, in rising order.
    pub(super) fn panels(&self) -> Vec<Panel> {
        let Weight { shape, tilt, .. } = self.weight;
        let (mode, [low, high]) = (self.mode(), self.window);
        // Beyond these odds, and their inverse, the weight is little more than a power.
        let plain = (0.5 * (shape.a + shape.b + tilt.abs())).max(1.0).ln();
        // The polynomials reach further into the weight's tails as their degree grows.
        let floor = -50.0 - 3.5 * shape.s();
        // A high power is too steep for one panel, and is followed until it is negligible.
        let run_out = |power: f64| {
            if power > 12.0 {
                -1.5 * floor / power
            } else {
                0.0
            }
        };
        let first = if low.is_finite() {
            low
        } else {
            mode.min(-plain - self.anchor.ln()) - run_out(shape.a)
        };
        let last = if high.is_finite() {
            high
        } else {
            mode.max(plain - self.anchor.ln()) + run_out(shape.b)
        };
        let mut panels = Vec::new();
        let mut pending = vec![(last, high), (mode, last), (first, mode), (low, first)];
        while let Some((from, to)) = pending.pop() {
            let height = |place: f64| place.is_finite().then(|| self.at(place).0);
            let ends = [from, to].map(|place| height(place).unwrap_or(f64::NEG_INFINITY));
            // Between its maxima the weight is largest at an end of any stretch.
            let top = ends[0].max(ends[1]);
            if from >= to || top < floor || top.is_nan() {
                continue;
            }
            let middle = 0.5 * (from + to);
            let is_rough = from < middle
                && middle < to
                && (to - from > WIDEST
                    || top - ends[0].min(ends[1]).min(self.at(middle).0) > STEEPEST - 0.5 * top);
            if is_rough && panels.len() < 1000 {
                pending.extend([(middle, to), (from, middle)]);
            } else {
                panels.push(Panel { from, to });
            }
        }
        panels
    }
}
