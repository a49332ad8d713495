//! Plots with a labelled row for each group, cell or test.

use std::f64::consts::LN_10;

use mixloc_stats::{Interval, PValue};

use super::{Axis, BLUE, GREY, INK, Mark, PALETTE, Plot, RED, colour};
use crate::number;

/// The most rows that fit on a printed page.
const MOST_ROWS: usize = 40;

/// Stacked bars of each group's counts or probabilities; `None` with one state.
pub(crate) fn shares(groups: &[String], states: &[String], weights: &[Vec<f64>]) -> Option<Plot> {
    if states.len() < 2 {
        return None;
    }
    let shown = &groups[..groups.len().min(MOST_ROWS)];
    let x = Axis::between("share of rows", 0.0, 1.0);
    let caption = "Each bar is divided among the states, in the order of the legend.";
    let mut plot = Plot::new("Shares of the states", caption, x, Axis::rows(shown));
    plot.note_cut(shown.len(), groups.len());
    let bands = bands(weights);
    for (band, members) in bands.iter().enumerate() {
        let label = match members[..] {
            [state] => states[state].clone(),
            _ => format!("{} rarer states", members.len()),
        };
        plot.legend.push((label, colour(band)));
    }
    for (row, weights) in weights.iter().take(shown.len()).enumerate() {
        let (y, total, mut left) = (row as f64, weights.iter().sum::<f64>(), 0.0);
        for (band, members) in bands.iter().enumerate() {
            let right = left + members.iter().map(|&s| weights[s]).sum::<f64>() / total;
            if right > left {
                plot.add(Mark::Bar((left, y - 0.42), (right, y + 0.42)), colour(band));
            }
            left = right;
        }
    }
    Some(plot)
}

pub(crate) fn shares_of_counts(
    groups: &[String],
    states: &[String],
    counts: &[Vec<u64>],
) -> Option<Plot> {
    let weights = counts
        .iter()
        .map(|row| row.iter().map(|&n| n as f64).collect());
    shares(groups, states, &Vec::from_iter(weights))
}

/// The states behind each colour. The rarest share the last colour when there are too few.
fn bands(weights: &[Vec<f64>]) -> Vec<Vec<usize>> {
    let total = |state: usize| weights.iter().map(|row| row[state]).sum::<f64>();
    let mut states: Vec<usize> = (0..weights[0].len()).collect();
    let mut rare = None;
    if states.len() > PALETTE.len() {
        states.sort_by(|&a, &b| total(b).total_cmp(&total(a)));
        rare = Some(states.split_off(PALETTE.len() - 1));
        states.sort_unstable();
    }
    states
        .into_iter()
        .map(|state| vec![state])
        .chain(rare)
        .collect()
}

/// One row of a plot of intervals.
pub(crate) struct Estimate {
    pub(crate) label: String,
    pub(crate) interval: Interval,
    /// The value under the null, if there is one to mark.
    pub(crate) null: Option<f64>,
    /// Rows of one family share a colour.
    pub(crate) family: usize,
}

/// A plot for each page of rows, at most `pages` of them, all on one scale.
pub(crate) fn intervals(
    title: &str,
    caption: &str,
    axis: &str,
    rows: &[Estimate],
    pages: usize,
) -> Vec<Plot> {
    let shown = &rows[..rows.len().min(pages * MOST_ROWS)];
    let ends = shown
        .iter()
        .flat_map(|row| [Some(row.interval.lower), Some(row.interval.upper), row.null]);
    let x = Axis::around(axis, ends.flatten());
    let page = |page: &[Estimate]| {
        let labels: Vec<String> = page.iter().map(|row| row.label.clone()).collect();
        let mut plot = Plot::new(title, caption, x.clone(), Axis::rows(&labels));
        plot.note_cut(shown.len(), rows.len());
        for (i, row) in page.iter().enumerate() {
            // The labels tell the families apart; two strong colours in turn only guide the eye.
            let (y, colour) = (i as f64, [BLUE, RED][row.family % 2]);
            plot.add(
                Mark::Line(vec![(row.interval.lower, y), (row.interval.upper, y)]),
                colour,
            );
            plot.add(Mark::Dot((row.interval.estimate, y)), colour);
            if let Some(null) = row.null {
                plot.add(Mark::Line(vec![(null, y - 0.4), (null, y + 0.4)]), INK);
            }
        }
        plot
    };
    shown.chunks(MOST_ROWS).map(page).collect()
}

/// P-values on a logarithmic axis, the smallest farthest to the right.
pub(crate) fn p_values(title: &str, tests: &[(String, PValue)], alpha: Option<f64>) -> Plot {
    let shown = &tests[..tests.len().min(MOST_ROWS)];
    let labels: Vec<String> = shown.iter().map(|(label, _)| label.clone()).collect();
    let depth = |p: &PValue| -p.ln_value / LN_10;
    let level = alpha.map(|alpha| -alpha.log10());
    let deepest = shown
        .iter()
        .map(|(_, p)| depth(p))
        .chain(level)
        .fold(3.0, f64::max);
    // Room on the right for the values in words.
    let x = Axis::between("p-value", 0.0, 1.5 * deepest).relabelled(|x| {
        (x.fract() == 0.0).then(|| number::probability(10f64.powf(-x), -x * LN_10, 1))
    });
    let mut caption = "A longer line is stronger evidence against the null.".to_owned();
    caption.extend(alpha.map(|alpha| format!(" The dashed line is the {alpha} level.")));
    let mut plot = Plot::new(title, caption, x, Axis::rows(&labels));
    plot.note_cut(shown.len(), tests.len());
    if let Some(level) = level {
        plot.rule_at_x(level, GREY);
    }
    for (i, (_, p)) in shown.iter().enumerate() {
        let end = (depth(p), i as f64);
        plot.add(Mark::Line(vec![(0.0, end.1), end]), BLUE);
        plot.add(Mark::Dot(end), BLUE);
        plot.add(
            Mark::Note(
                (plot.x.end, end.1),
                format!("{} ({})", number::p_digits(p, 3), p.method),
            ),
            INK,
        );
    }
    plot
}
