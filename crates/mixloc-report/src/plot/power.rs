//! Power against sample size.

use mixloc_dist::Method;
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
        let exact = test
            .curve
            .iter()
            .chain([&test.power])
            .filter(|power| power.method == Method::Exact);
        let method = match exact.count() {
            0 => "sampled",
            count if count > test.curve.len() => "exact",
            _ => "partly sampled",
        };
        plot.legend
            .push((format!("{} ({method})", test.power.test), colour(i)));
    }
    Some(plot)
}
