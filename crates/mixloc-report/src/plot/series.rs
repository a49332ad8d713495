//! Plots that run from left to right: profiles and the control chart.

use std::f64::consts::LN_10;

use mixloc_stats::{Chart, Profile, Subgroup, monitoring::Reference};

use super::{Axis, BLUE, GREY, INK, Mark, PALETTE, Plot, Point, RED, colour};
use crate::label::joined;

/// A chart is thinned to about this many points, one to a pixel.
const MOST_POINTS: usize = 700;
/// Points have dots up to this many.
const MOST_DOTS: usize = 150;
/// The axis of a chart ends at this multiple of its highest limit.
const HEADROOM: f64 = 4.0;
/// Signals are triangles up to this many, and specks beyond.
const MOST_TRIANGLES: usize = 60;
/// The share of signals is plotted for about this many stretches of a chart that is thinned.
const STRETCHES: usize = 50;

/// Each group's means across the variables, with their intervals.
pub(crate) fn profiles(profile: &Profile, confidence: &str) -> Plot {
    let cells = &profile.cells[..profile.cells.len().min(PALETTE.len())];
    let names: Vec<&str> = profile.variables.iter().map(String::as_str).collect();
    let ends = cells
        .iter()
        .flat_map(|cell| &cell.means)
        .flat_map(|mean| [mean.lower, mean.upper]);
    let caption = format!("The means of each group, with pointwise {confidence} intervals.");
    let mut plot = Plot::new(
        "Profiles",
        caption,
        Axis::columns("", &names),
        Axis::around("mean", ends),
    );
    plot.note_cut(cells.len(), profile.cells.len());
    for (g, cell) in cells.iter().enumerate() {
        let shift = 0.04 * (g as f64 - (cells.len() - 1) as f64 / 2.0);
        let mut line = Vec::new();
        for (j, mean) in cell.means.iter().enumerate() {
            let x = j as f64 + shift;
            plot.add(
                Mark::Line(vec![(x, mean.lower), (x, mean.upper)]),
                colour(g),
            );
            plot.add(Mark::Dot((x, mean.estimate)), colour(g));
            line.push((x, mean.estimate));
        }
        plot.add(Mark::Line(line), colour(g));
        plot.legend
            .push((joined(&profile.groups[cell.group], ""), colour(g)));
    }
    plot
}

/// The statistic of each subgroup beneath its limit, with the signals marked. Against a baseline
/// that limit moves with the states of each subgroup, so the p-value is plotted, whose limit is level.
pub(crate) fn control(chart: &Chart, point: &str) -> Plot {
    let subgroups = &chart.subgroups;
    let is_standard = chart.reference == Reference::Standard;
    let height = |subgroup: &Subgroup| match is_standard {
        true => Some(subgroup.statistic.ok()?.value),
        false => Some(-subgroup.p_value?.ln_value / LN_10),
    };
    let stride = subgroups.len().div_ceil(MOST_POINTS);
    let statistics = peaks(subgroups, stride, height);
    let limits = peaks(subgroups, stride, |subgroup| match is_standard {
        true => subgroup.limit,
        false => Some(-chart.alpha.log10()),
    });
    let signals = peaks(subgroups, stride, |subgroup| {
        subgroup
            .signal
            .map(|_| height(subgroup).unwrap_or(f64::INFINITY))
    });
    let is_crowded = signals.len() > MOST_TRIANGLES;
    let highest = |points: &[Point]| points.iter().map(|point| point.1).fold(1.0, f64::max);
    let top = highest(&statistics).clamp(highest(&limits), HEADROOM * highest(&limits));
    let title = if is_standard {
        "-2 ln lambda"
    } else {
        "-log10 p"
    };
    let y = Axis::between(title, 0.0, 1.08 * top);
    let marks = if is_crowded { "Red dots" } else { "Triangles" };
    let mut caption = format!("The limits are {}. {marks} are signals", chart.method);
    caption += if highest(&signals) > top {
        "; those at the top are off the scale."
    } else {
        "."
    };
    if stride > 1 {
        caption += &format!(" Each point is the highest of {stride} {point}s.");
    }
    let mut plot = Plot::new("Control chart", caption, along(chart, point), y);
    plot.legend = [("statistic", BLUE), ("upper limit", INK), ("signal", RED)]
        .map(|(label, colour)| (label.to_owned(), colour))
        .to_vec();
    let half = stride as f64 / 2.0;
    plot.add(
        Mark::Line(
            limits
                .iter()
                .flat_map(|&(x, y)| [(x - half, y), (x + half, y)])
                .collect(),
        ),
        INK,
    );
    let in_view = |&(x, y): &Point| (x, y.min(1.04 * top));
    let dotted = subgroups.len() <= MOST_DOTS;
    if stride == 1 {
        let line = Mark::Line(statistics.iter().map(in_view).collect());
        plot.add(line, if dotted { GREY } else { BLUE });
    } else {
        statistics
            .iter()
            .for_each(|point| plot.add(Mark::Speck(in_view(point)), BLUE));
    }
    for point in statistics
        .iter()
        .filter(|point| dotted && !signals.contains(point))
    {
        plot.add(Mark::Dot(in_view(point)), BLUE);
    }
    for point in &signals {
        let mark = if is_crowded {
            Mark::Speck
        } else {
            Mark::Triangle
        };
        plot.add(mark(in_view(point)), RED);
    }
    plot
}

/// The share of signals along a chart so long that false alarms crowd it; `None` for a shorter one.
pub(crate) fn signal_rate(chart: &Chart, point: &str) -> Option<Plot> {
    let count = Some(chart.subgroups.len()).filter(|&count| count > MOST_POINTS)?;
    let bar = |i: usize| {
        let (from, to) = (i * count / STRETCHES, (i + 1) * count / STRETCHES);
        let signals = chart.subgroups[from..to]
            .iter()
            .filter(|s| s.signal.is_some())
            .count();
        let percent = 100.0 * signals as f64 / (to - from) as f64;
        ((from as f64 - 0.5, 0.0), (to as f64 - 0.5, percent))
    };
    let bars: Vec<(Point, Point)> = (0..STRETCHES).map(bar).collect();
    let top = bars
        .iter()
        .map(|bar| bar.1.1)
        .fold(200.0 * chart.alpha, f64::max);
    let caption = format!(
        "Each bar covers about {} {point}s. The dashed line is the false-alarm rate.",
        count / STRETCHES
    );
    let y = Axis::between("signals, %", 0.0, 1.05 * top);
    let mut plot = Plot::new("Where the signals fall", caption, along(chart, point), y);
    for (from, to) in bars {
        plot.add(Mark::Bar(from, to), BLUE);
    }
    plot.rule_at_y(100.0 * chart.alpha, INK);
    Some(plot)
}

fn along(chart: &Chart, point: &str) -> Axis {
    let labels = chart
        .subgroups
        .iter()
        .map(|subgroup| subgroup.label.as_str());
    Axis::columns(point, &labels.collect::<Vec<_>>())
}

/// The highest value in each run of `stride` subgroups that has one.
fn peaks(
    subgroups: &[Subgroup],
    stride: usize,
    value: impl Fn(&Subgroup) -> Option<f64>,
) -> Vec<Point> {
    let peak = |(i, run): (usize, &[Subgroup])| {
        let x = (i * stride) as f64 + (run.len() - 1) as f64 / 2.0;
        Some((x, run.iter().filter_map(&value).reduce(f64::max)?))
    };
    subgroups
        .chunks(stride)
        .enumerate()
        .filter_map(peak)
        .collect()
}
