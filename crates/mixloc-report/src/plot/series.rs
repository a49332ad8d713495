//! Plots that run from left to right: profiles and the control chart.

use mixloc_stats::{Chart, Profile, Subgroup};

use super::{Axis, BLUE, GREY, INK, Mark, PALETTE, Plot, Point, RED, colour};
use crate::label::joined;

/// A chart is thinned to about this many points, one to a pixel.
const MOST_POINTS: usize = 700;
/// Points have dots up to this many.
const MOST_DOTS: usize = 150;
/// The axis of a chart ends at this multiple of its highest limit.
const HEADROOM: f64 = 4.0;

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

/// The statistic of each subgroup beneath its limit, with the signals marked.
pub(crate) fn control(chart: &Chart) -> Plot {
    let subgroups = &chart.subgroups;
    let labels: Vec<&str> = subgroups
        .iter()
        .map(|subgroup| subgroup.label.as_str())
        .collect();
    let stride = subgroups.len().div_ceil(MOST_POINTS);
    let points = |value: fn(&Subgroup) -> Option<f64>| peaks(subgroups, stride, value);
    let statistics = points(|subgroup| Some(subgroup.statistic.ok()?.value));
    let limits = points(|subgroup| subgroup.limit);
    let signals = points(|subgroup| {
        subgroup.signal.map(|_| {
            subgroup
                .statistic
                .map_or(f64::INFINITY, |statistic| statistic.value)
        })
    });
    let highest = |points: &[Point]| points.iter().map(|point| point.1).fold(1.0, f64::max);
    let top = highest(&statistics).clamp(highest(&limits), HEADROOM * highest(&limits));
    let y = Axis::between("-2 ln lambda", 0.0, 1.08 * top);
    let mut caption = format!("The limits are {}. Triangles are signals", chart.method);
    caption += if highest(&signals) > top {
        "; those at the top are off the scale."
    } else {
        "."
    };
    if stride > 1 {
        caption += &format!(" Each point is the highest of {stride} subgroups.");
    }
    let mut plot = Plot::new(
        "Control chart",
        caption,
        Axis::columns("subgroup", &labels),
        y,
    );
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
    plot.add(
        Mark::Line(statistics.iter().map(in_view).collect()),
        if dotted { GREY } else { BLUE },
    );
    for point in statistics
        .iter()
        .filter(|point| dotted && !signals.contains(point))
    {
        plot.add(Mark::Dot(in_view(point)), BLUE);
    }
    for point in &signals {
        plot.add(Mark::Triangle(in_view(point)), RED);
    }
    plot
}

/// The highest value in each run of `stride` subgroups that has one.
fn peaks(subgroups: &[Subgroup], stride: usize, value: fn(&Subgroup) -> Option<f64>) -> Vec<Point> {
    let peak = |(i, run): (usize, &[Subgroup])| {
        let x = (i * stride) as f64 + (run.len() - 1) as f64 / 2.0;
        Some((x, run.iter().filter_map(value).reduce(f64::max)?))
    };
    subgroups
        .chunks(stride)
        .enumerate()
        .filter_map(peak)
        .collect()
}
