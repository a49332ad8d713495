//! Power against sample size, and sample size against the correlation.

use mixloc_analysis::AtCorrelation;
use mixloc_power::Power;

use super::{Axis, GREY, Mark, Plot, Point, colour};
use crate::Planned;

fn point(power: &Power) -> Point {
    (power.n.iter().sum::<u64>() as f64, power.power)
}

/// A line for each test; `None` if no test has a curve.
pub(crate) fn curves(tests: &[&Planned]) -> Option<Plot> {
    tests.iter().find(|test| !test.curve.is_empty())?;
    let powers = tests
        .iter()
        .flat_map(|test| test.curve.iter().chain([&test.power]));
    let largest = powers.map(|power| point(power).0).fold(0.0, f64::max);
    let x = Axis::between("subjects in all", 0.0, 1.03 * largest);
    let mut caption = "Triangles mark the sizes in the report.".to_owned();
    let target = tests[0].target;
    caption.extend(target.map(|target| format!(" The dashed line is the target, {target}.")));
    let mut plot = Plot::new(
        "Power against sample size",
        caption,
        x,
        Axis::between("power", 0.0, 1.02),
    );
    if let Some(target) = target {
        plot.rule_at_y(target, GREY);
    }
    for (i, test) in tests.iter().enumerate() {
        let mut points: Vec<Point> = test.curve.iter().map(point).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
            .iter()
            .for_each(|&point| plot.add(Mark::Speck(point), colour(i)));
        plot.add(Mark::Line(points), colour(i));
        plot.add(Mark::Triangle(point(&test.power)), colour(i));
        let powers = test.curve.iter().chain([&test.power]);
        plot.legend
            .push((legend(&Vec::from_iter(powers)), colour(i)));
    }
    Some(plot)
}

/// A line for each of two tests; `None` without two correlations to join.
pub(crate) fn correlations(all: &[AtCorrelation], given: f64) -> Option<Plot> {
    let target = all.get(1)?.sizes[0].target;
    let subjects = all
        .iter()
        .flat_map(|own| &own.sizes)
        .map(|size| point(&size.power).0);
    let mut plot = Plot::new(
        "Sample size against the correlation",
        format!(
            "The subjects that a power of {target} needs. Triangles mark the correlation that was assumed."
        ),
        Axis::around(
            "correlation between each two outcomes",
            all.iter().map(|own| own.correlation),
        ),
        Axis::between("subjects in all", 0.0, 1.06 * subjects.fold(0.0, f64::max)),
    );
    for i in 0..2 {
        let powers = Vec::from_iter(all.iter().map(|own| &own.sizes[i].power));
        let points = all
            .iter()
            .zip(&powers)
            .map(|(own, power)| (own.correlation, point(power).0));
        for point in points.clone() {
            let mark = if point.0 == given {
                Mark::Triangle
            } else {
                Mark::Speck
            };
            plot.add(mark(point), colour(i));
        }
        plot.add(Mark::Line(points.collect()), colour(i));
        plot.legend.push((legend(&powers), colour(i)));
    }
    Some(plot)
}

/// The name of a test, and how some of its powers were found.
fn legend(powers: &[&Power]) -> String {
    let Power { test, method, .. } = powers[0];
    match powers.iter().all(|power| power.method == *method) {
        true => format!("{test} ({method})"),
        false => format!("{test} (partly sampled)"),
    }
}
