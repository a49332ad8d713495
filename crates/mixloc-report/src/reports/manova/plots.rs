//! The plots of a linear model: its adjusted means, and the ellipses of `H` and `E`.

use std::f64::consts::TAU;

use mixloc_dist::{Distribution, FisherSnedecor, Roy};
use mixloc_stats::linear::{LinearModel, Margin, Spread, Term};

use crate::{
    context::Context,
    plot::{Axis, GREY, INK, Mark, Plot, Point, colour, groups},
};

/// The most plots of means on a page.
const MOST_PLOTS: usize = 12;
/// The most lines of a plot, which have the colours that are neither black nor pale.
const MOST_LINES: usize = 6;
/// The share of the residuals that the ellipse of `E` holds.
const COVERAGE: f64 = 0.68;
/// The corners of the polygon that stands for an ellipse.
const CORNERS: u32 = 96;

/// The means of each response, for each term of factors that no other contains.
pub(super) fn means(model: &LinearModel, context: &Context) -> Vec<Plot> {
    let all = || {
        model
            .margins
            .iter()
            .filter(|margin| margin.covariate.is_none())
    };
    let is_highest = |margin: &&Margin| {
        let contains = |other: &&Margin| {
            margin
                .factors
                .iter()
                .all(|factor| other.factors.contains(factor))
        };
        all().filter(contains).count() == 1
    };
    let caption = format!(
        "Adjusted means with pointwise {} confidence intervals.",
        context.confidence()
    );
    let mut plots = Vec::new();
    for margin in all().filter(is_highest) {
        for (j, response) in model.responses.iter().enumerate() {
            if margin.factors.len() > 1 || model.subjects.is_some() {
                plots.extend(profiles(margin, j, response, &caption));
                continue;
            }
            let rows = margin.cells.iter().filter_map(|cell| {
                Some(groups::Estimate {
                    label: cell.levels.join(", "),
                    interval: cell.values.as_ref()?[j],
                    null: None,
                    family: 0,
                })
            });
            let title = format!("Means of {response} by {}", margin.term);
            plots.extend(groups::intervals(
                &title,
                &caption,
                response,
                &Vec::from_iter(rows),
                1,
            ));
        }
        if plots.len() > MOST_PLOTS {
            plots.truncate(MOST_PLOTS);
            plots[MOST_PLOTS - 1].caption += " Later means are not drawn.";
            break;
        }
    }
    plots
}

/// The means along the last factor, with a line for each cell of the others.
fn profiles(margin: &Margin, response: usize, name: &str, caption: &str) -> Option<Plot> {
    let (along, others) = margin.factors.split_last()?;
    let last = others.len();
    let all: Vec<_> = margin
        .cells
        .chunk_by(|a, b| a.levels[..last] == b.levels[..last])
        .collect();
    let lines = &all[..all.len().min(MOST_LINES)];
    let labels: Vec<&str> = lines
        .first()?
        .iter()
        .map(|cell| cell.levels[last].as_str())
        .collect();
    let values = lines
        .iter()
        .copied()
        .flatten()
        .filter_map(|cell| cell.values.as_ref());
    let ends = values.flat_map(|values| [values[response].lower, values[response].upper]);
    let hint = if last > 0 {
        " Without an interaction the lines would be parallel."
    } else {
        ""
    };
    let mut plot = Plot::new(
        format!("Means of {name} by {}", margin.factors.join(" and ")),
        format!("{caption}{hint}"),
        Axis::columns(along, &labels),
        Axis::around(name, ends),
    );
    plot.note_cut(lines.len(), all.len());
    for (g, cells) in lines.iter().enumerate() {
        let shift = 0.04 * (g as f64 - (lines.len() - 1) as f64 / 2.0);
        let mut previous = None;
        for (i, cell) in cells.iter().enumerate() {
            let (x, mean) = (
                i as f64 + shift,
                cell.values.as_ref().map(|values| values[response]),
            );
            if let Some(mean) = mean {
                plot.add(
                    Mark::Line(vec![(x, mean.lower), (x, mean.upper)]),
                    colour(g),
                );
                plot.add(Mark::Dot((x, mean.estimate)), colour(g));
            }
            let point = mean.map(|mean| (x, mean.estimate));
            if let Some((from, to)) = previous.zip(point) {
                plot.add(Mark::Line(vec![from, to]), colour(g));
            }
            previous = point;
        }
        plot.legend
            .extend((last > 0).then(|| (cells[0].levels[..last].join(", "), colour(g))));
    }
    Some(plot)
}

/// Friendly's (2007) plot of `H` and `E`, for each pair of the first three responses.
///
/// Each `H` is divided by the critical value of Roy's root, so that it reaches beyond `E` in some
/// direction just when that test rejects.
pub(super) fn ellipses(model: &LinearModel, context: &Context) -> Vec<Plot> {
    let (Some(spread), Some(overall)) = (&model.spread, &model.overall) else {
        return Vec::new();
    };
    let alpha = context.alpha.unwrap_or(0.05);
    let law = FisherSnedecor::new(2.0, overall.wilks.df_error as f64);
    let Ok(radius) = law
        .and_then(|law| law.inverse_cdf(COVERAGE))
        .map(|f| (2.0 * f).sqrt())
    else {
        return Vec::new();
    };
    let size = |term: &Term| {
        let wilks = term.test.as_ref()?.wilks;
        let law = Roy::new(wilks.dim, wilks.df_hypothesis, wilks.df_error).ok()?;
        Some(radius / law.inverse_sf(alpha).ok()?.sqrt())
    };
    let terms: Vec<(&Term, f64)> = model
        .terms
        .iter()
        .filter_map(|term| Some((term, size(term)?)))
        .take(MOST_LINES)
        .collect();
    let plot = |(i, j): (usize, usize)| {
        let error = ellipse(spread, &spread.correlations, [i, j], radius);
        let outline =
            |&(term, size): &(&Term, f64)| ellipse(spread, &term.hypothesis, [i, j], size);
        let outlines: Vec<Vec<Point>> = terms.iter().map(outline).collect();
        let points = || outlines.iter().flatten().chain(&error);
        let (first, second) = (&model.responses[i], &model.responses[j]);
        let mut plot = Plot::new(
            format!("H and E for {first} and {second}"),
            format!(
                "The grey ellipse holds about 68% of the residuals. Where a term's ellipse or line reaches beyond \
                 it, Roy's test rejects that term at the {alpha} level."
            ),
            Axis::around(first, points().map(|point| point.0)),
            Axis::around(second, points().map(|point| point.1)),
        );
        plot.note_cut(
            terms.len(),
            model
                .terms
                .iter()
                .filter(|term| term.test.is_some())
                .count(),
        );
        plot.add(Mark::Area(error), GREY);
        plot.legend.push(("error".to_owned(), GREY));
        for (k, (outline, (term, _))) in outlines.into_iter().zip(&terms).enumerate() {
            plot.add(Mark::Line(outline), colour(k));
            plot.legend.push((term.name.clone(), colour(k)));
        }
        plot.add(Mark::Speck((spread.means[i], spread.means[j])), INK);
        plot
    };
    let pairs = [(0, 1), (0, 2), (1, 2)].into_iter();
    pairs
        .filter(|&(_, j)| j < spread.means.len())
        .map(plot)
        .collect()
}

/// The outline of a matrix in two responses, about their means and in their units.
fn ellipse(spread: &Spread, matrix: &[Vec<f64>], [i, j]: [usize; 2], size: f64) -> Vec<Point> {
    let a = matrix[i][i].sqrt();
    let b = if a > 0.0 { matrix[i][j] / a } else { 0.0 };
    let c = (matrix[j][j] - b * b).max(0.0).sqrt();
    let corner = |k: u32| {
        let (sin, cos) = (TAU * f64::from(k) / f64::from(CORNERS)).sin_cos();
        let at = |response: usize, z: f64| {
            spread.means[response] + size * z * spread.deviations[response]
        };
        (at(i, a * cos), at(j, b * cos + c * sin))
    };
    (0..=CORNERS).map(corner).collect()
}
