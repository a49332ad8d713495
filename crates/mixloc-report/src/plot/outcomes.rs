//! The forest plot of each outcome's effect, and the groups on their canonical variates.

use mixloc_stats::designs::{Canonical, Difference, Measure, Outcomes};

use super::{
    Axis, INK, Mark, PALETTE, Plot, colour,
    groups::{Estimate, intervals},
};
use crate::{label::shorten, number};

/// One plot for the shares and one for the means, each on a scale that its rows can share.
pub(crate) fn forest(outcomes: &Outcomes, confidence: &str) -> Vec<Plot> {
    let of_pair = match &outcomes.groups[..] {
        [first, second] => format!("{} minus {}", shorten(first, 30), shorten(second, 30)),
        _ => "first minus second".to_owned(),
    };
    let caption = format!(
        "Differences, {of_pair}, with pointwise {confidence} confidence intervals. The black strokes mark no difference."
    );
    let rows = |of_means: bool| -> Vec<Estimate> {
        let own = outcomes
            .differences
            .iter()
            .filter(|own| (own.measure == Measure::Mean) == of_means);
        let own: Vec<&Difference> = own.collect();
        let families = own.chunk_by(|a, b| a.name == b.name).enumerate();
        families
            .flat_map(|(family, pairs)| {
                let unit = if of_means {
                    spread(outcomes, &pairs[0].name)
                } else {
                    0.01
                };
                pairs
                    .iter()
                    .map(move |own| row(own, unit, family, outcomes.groups.len() > 2))
            })
            .collect()
    };
    let in_spreads =
        format!("{caption} Each is divided by its outcome's standard deviation within groups.");
    [
        intervals(
            "Effects on the shares",
            &caption,
            "percentage points",
            &rows(false),
            2,
        ),
        intervals(
            "Effects on the means",
            &in_spreads,
            "standard deviations",
            &rows(true),
            2,
        ),
    ]
    .concat()
}

fn row(own: &Difference, unit: f64, family: usize, names_groups: bool) -> Estimate {
    let mut interval = own.interval;
    for value in [
        &mut interval.estimate,
        &mut interval.lower,
        &mut interval.upper,
    ] {
        *value /= unit;
    }
    let label = if names_groups {
        format!(
            "{}: {} − {}",
            shorten(&own.name, 16),
            shorten(&own.first, 9),
            shorten(&own.second, 9)
        )
    } else {
        own.name.clone()
    };
    Estimate {
        label,
        interval,
        null: Some(0.0),
        family,
    }
}

/// An outcome's standard deviation, pooled over the groups.
fn spread(outcomes: &Outcomes, name: &str) -> f64 {
    let groups = outcomes
        .summaries
        .iter()
        .filter(|own| own.name == name)
        .flat_map(|own| &own.groups);
    let parts: Vec<(f64, f64)> = groups
        .filter_map(|group| Some((group.n as f64 - 1.0, group.sd?)))
        .collect();
    let df: f64 = parts.iter().map(|part| part.0).sum();
    let pooled = parts
        .iter()
        .fold(0.0, |sum: f64, (own, sd)| sum.hypot(sd * (own / df).sqrt()));
    if pooled > 0.0 { pooled } else { 1.0 }
}

/// The rows and the groups' means on the first two variates, or on the only one with a strip for each group.
pub(crate) fn canonical(variates: &Canonical, groups: &[String], is_adjusted: bool) -> Plot {
    let title = |k: usize| {
        format!(
            "canonical variate {} (correlation {})",
            k + 1,
            number::significant(variates.correlations[k], 2)
        )
    };
    let shown = groups.len().min(PALETTE.len());
    let rows = || variates.rows.iter().filter(|(group, _)| *group < shown);
    let all = |k: usize| {
        rows()
            .map(move |(_, values)| values[k])
            .chain(variates.means.iter().take(shown).map(move |mean| mean[k]))
    };
    let is_plane = variates.correlations.len() > 1;
    let caption = format!(
        "Rows (at most 2,000) and group means (triangles) on the combination{} of all outcomes that separate{} the groups best{}. \
         As they were chosen for that, the picture flatters the difference.",
        if is_plane { "s" } else { "" },
        if is_plane { "" } else { "s" },
        if is_adjusted {
            ", after adjustment"
        } else {
            ""
        },
    );
    let y = if is_plane {
        Axis::around(&title(1), all(1))
    } else {
        Axis::rows(&groups[..shown])
    };
    let mut plot = Plot::new(
        "The groups on their canonical variates",
        caption,
        Axis::around(&title(0), all(0)),
        y,
    );
    plot.note_cut(shown, groups.len());
    for (i, (group, values)) in rows().enumerate() {
        // Multiples of the golden ratio spread the rows evenly across their strip.
        let strip = *group as f64 + 0.6 * ((i as f64 * 0.618_033_988_75).fract() - 0.5);
        plot.add(
            Mark::Speck((values[0], values.get(1).copied().unwrap_or(strip))),
            colour(*group),
        );
    }
    for (group, mean) in variates.means.iter().enumerate().take(shown) {
        let point = (mean[0], mean.get(1).copied().unwrap_or(group as f64));
        plot.add(Mark::Triangle(point), INK);
        if is_plane {
            plot.add(Mark::Note(point, shorten(&groups[group], 20)), INK);
            plot.legend.push((groups[group].clone(), colour(group)));
        }
    }
    plot
}
