//! Axes of numbers and of labels.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::{label::shorten, number};

/// The most columns of a label beside a row, and of all the labels under a plot together.
const ROW_LABEL: usize = 48;
const COLUMN_LABELS: usize = 84;

/// An axis with its ticks. Those of `plotters` lose their digits at a large offset.
#[derive(Debug, Clone)]
pub(crate) struct Axis {
    pub(crate) title: String,
    /// The value at the left or the bottom.
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) ticks: Vec<(f64, String)>,
    /// The number of labelled rows, which sets the plot's height.
    pub(crate) rows: Option<usize>,
}

impl Axis {
    /// An axis from `start` to `end`, with ticks at round numbers.
    pub(crate) fn between(title: &str, start: f64, end: f64) -> Self {
        let size = start.abs().max(end.abs());
        let end = if end - start > 1e-14 * size {
            end
        } else {
            start + if size > 0.0 { 0.1 * size } else { 1.0 }
        };
        let step = round_step((end - start) / 7.0);
        let first = (start / step - 1e-9).ceil();
        let values = (0..8).map(|i| (first + f64::from(i)) * step);
        let ticks = values.filter(|&x| x <= end + 1e-9 * step);
        Self {
            title: shorten(title, COLUMN_LABELS),
            start,
            end,
            ticks: ticks.map(|x| (x, number::to_unit(x, step))).collect(),
            rows: None,
        }
    }

    /// An axis that holds the finite values with some room to spare.
    pub(crate) fn around(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|x| x.is_finite());
        let ends = finite
            .map(|x| (x, x))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or((0.0, 1.0));
        let room = 0.05
            * if high > low {
                high - low
            } else {
                high.abs().max(1.0)
            };
        Self::between(title, low - room, high + room)
    }

    /// A vertical axis with label `i` at `i`, counted from the top.
    pub(crate) fn rows(labels: &[String]) -> Self {
        let tick = |(i, label): (usize, &String)| (i as f64, shorten(label, ROW_LABEL));
        Self {
            title: String::new(),
            start: labels.len() as f64 - 0.4,
            end: -0.6,
            ticks: labels.iter().enumerate().map(tick).collect(),
            rows: Some(labels.len()),
        }
    }

    /// A horizontal axis with label `i` at `i`, of which as many are shown as fit.
    pub(crate) fn columns(title: &str, labels: &[&str]) -> Self {
        let longest = labels
            .iter()
            .map(|label| label.chars().count())
            .max()
            .unwrap_or(0);
        let fitting = COLUMN_LABELS / (longest.min(14) + 3);
        let stride = labels.len().div_ceil(fitting).max(1);
        let room = COLUMN_LABELS / labels.len().div_ceil(stride).max(1) - 2;
        let shown = labels.iter().enumerate().step_by(stride);
        Self {
            title: title.to_owned(),
            start: -0.5,
            end: labels.len() as f64 - 0.5,
            ticks: shown
                .map(|(i, label)| (i as f64, shorten(label, room)))
                .collect(),
            rows: None,
        }
    }

    /// The axis with other words at its ticks, and without the ticks that get none.
    pub(crate) fn relabelled(mut self, label: impl Fn(f64) -> Option<String>) -> Self {
        self.ticks = self
            .ticks
            .iter()
            .filter_map(|&(x, _)| Some((x, label(x)?)))
            .collect();
        self
    }

    /// How far along the axis a value is, from 0 to 1.
    pub(crate) fn share(&self, value: f64) -> f64 {
        ((value - self.start) / (self.end - self.start)).clamp(0.0, 1.0)
    }
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let fits = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|step| step * power >= least);
    fits.unwrap_or(10.0) * power
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.share(*value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        self.ticks.iter().map(|&(x, _)| x).collect()
    }

    fn range(&self) -> Range<f64> {
        self.start..self.end
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|(x, _)| x == value);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> Vec<String> {
        axis.ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_and_distinct_at_any_offset() {
        assert_eq!(
            labels(Axis::between("", 0.0, 1.0)),
            ["0", "0.2", "0.4", "0.6", "0.8", "1.0"]
        );
        assert_eq!(
            labels(Axis::between("", 1e8 + 0.7, 1e8 + 2.2)),
            ["100000001.0", "100000001.5", "100000002.0"]
        );
        assert_eq!(
            labels(Axis::between("", 0.7e-20, 2.2e-20)),
            ["1e-20", "1.5e-20", "2e-20"]
        );
    }

    #[test]
    fn an_axis_has_length_even_without_spread() {
        for values in [
            vec![],
            vec![3.0],
            vec![0.0, f64::INFINITY],
            vec![1e300, 1e300],
        ] {
            let axis = Axis::around("", values);
            assert!(axis.start < axis.end && !axis.ticks.is_empty());
        }
    }
}
