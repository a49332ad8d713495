//! Results against those of R, from `tests/data/reference.R`.

use mixloc_stats::*;

use crate::common::*;

#[track_caller]
fn check(name: &str, found: &[f64]) {
    let mut lines = include_str!("../data/reference.txt").lines();
    let line = lines
        .find_map(|line| line.strip_prefix(&format!("{name} ")))
        .unwrap();
    let expected: Vec<f64> = line
        .split_whitespace()
        .map(|x| x.parse().unwrap())
        .collect();
    assert_eq!(found.len(), expected.len());
    for (&found, expected) in found.iter().zip(expected) {
        close(found, expected, 1e-9);
    }
}

fn check_manova(prefix: &str, result: &Manova) {
    let row = |statistic, f: FRatio, p: PValue| [statistic, f.value, f.df1, f.df2, p.value];
    let wilks = result.wilks;
    check(
        &format!("{prefix}.Wilks"),
        &row(wilks.wilks, wilks.f.unwrap(), wilks.p_value),
    );
    assert_eq!(wilks.p_value.method, Method::Exact);
    for (name, test) in [
        ("Pillai", result.pillai),
        ("Hotelling-Lawley", result.hotelling_lawley),
        ("Roy", result.roy),
    ] {
        let p_value = test.p_value.unwrap();
        check(
            &format!("{prefix}.{name}"),
            &row(test.statistic, test.f.unwrap(), p_value),
        );
        assert_eq!(
            (p_value.method, test.lower_bound),
            (Method::Approximate, name == "Roy")
        );
    }
}

#[test]
fn manova_by_groups_and_on_regressors() {
    check_manova("groups", &manova(&cells(&trial()), 0.05).unwrap());
    check_manova("on", &manova_on(&cells(&trial()), &[0, 1]).unwrap());
}

#[test]
fn two_sample_tests() {
    let mut options = HotellingOptions::default();
    options.null_mean = Some(vec![-0.5, 0.0, 0.0, 0.1]);
    for (name, method) in [("pooled", Method::Exact), ("unequal", Method::Approximate)] {
        options.unequal = name == "unequal";
        let result = hotelling(&cells(&two_arms()), &options).unwrap();
        let mut found = vec![result.statistic, result.f.df2, result.p_value.value];
        found.extend(result.intervals.iter().map(|interval| interval.lower));
        check(name, &found);
        check("distance", &[result.mahalanobis]);
        assert_eq!(result.p_value.method, method);
    }
}

#[test]
fn one_variable_gives_the_t_tests() {
    let row = |r: Hotelling| {
        [
            r.statistic,
            r.f.df2,
            r.p_value.value,
            r.intervals[0].lower,
            r.intervals[0].upper,
        ]
    };
    let mut options = HotellingOptions::default();
    let paired = cells(&ungrouped(&trial())).differences(&[0], &[1]).unwrap();
    check("paired", &row(hotelling(&paired, &options).unwrap()));
    options.unequal = true;
    check(
        "welch",
        &row(hotelling(&cells(&two_arms()).select(&[0]).unwrap(), &options).unwrap()),
    );
}

#[test]
fn profiles() {
    let result = profile(&cells(&trial()), 0.05).unwrap();
    check(
        "profile",
        &[result.parallel.unwrap(), result.level.unwrap(), result.flat]
            .map(|test| test.p_value.value),
    );
}

#[test]
fn steps_are_analyses_of_covariance() {
    let mut options = StepdownOptions::default();
    options.levels = vec![0.001, 0.5, 0.1];
    let result = stepdown(&cells(&trial()), &[vec![2], vec![0, 3], vec![1]], &options).unwrap();
    let p: Vec<f64> = result
        .steps
        .iter()
        .map(|step| step.test.p_value.value)
        .collect();
    check("steps", &p);
    let half = -p.iter().product::<f64>().ln();
    close(
        result.fisher.value,
        (-half).exp() * (1.0 + half + half * half / 2.0),
        1e-12,
    );
    close(
        result.tippett.value,
        1.0 - (1.0 - p.iter().copied().fold(1.0, f64::min)).powi(3),
        1e-12,
    );
    let classical = result.classical.unwrap();
    close(classical.overall_level, 1.0 - 0.999 * 0.5 * 0.9, 1e-14);
    assert_eq!(classical.rejected_at, Some(1));
}

#[test]
fn assumption_checks() {
    let box_m = manova(&cells(&trial()), 0.05)
        .unwrap()
        .checks
        .box_m
        .unwrap();
    check("box", &[box_m.statistic, box_m.p_value.value]);
    let mardia = t2(&ungrouped(&trial())).unwrap().checks.mardia.unwrap();
    check("mardia", &[mardia.skewness, mardia.kurtosis]);
}

/// The trial with its states in the order x, y.
fn sorted_trial() -> Vec<Record> {
    let mut rows = trial();
    rows.sort_by_key(|row| (row.0.clone(), row.1.clone()));
    rows
}

#[test]
fn the_comparison_and_its_follow_ups() {
    let result = compared(&trial());
    check("compare", &[result.statistic.g2, result.statistic.wilks]);
    let variables = result
        .follow_ups
        .iter()
        .filter(|test| matches!(test.subject, Subject::Variable(_)));
    check(
        "variables",
        &variables.map(|test| test.p_value.value).collect::<Vec<_>>(),
    );
    let smallest = result
        .follow_ups
        .iter()
        .min_by(|a, b| a.p_value.value.total_cmp(&b.p_value.value))
        .unwrap();
    close(smallest.adjusted.value, 7.0 * smallest.p_value.value, 1e-14);
    let mean = result.cells[0].means[0];
    check("interval", &[mean.estimate, mean.lower, mean.upper]);
    close(result.model.means[0][0][0], mean.estimate, 0.0);
    close(
        result.model.covariance[0][0],
        mean.standard_error.powi(2) * result.counts[0][0] as f64,
        1e-14,
    );
}

#[test]
fn the_competitors() {
    let three = alternatives(&cells(&sorted_trial())).unwrap();
    let separate = three.bonferroni.unwrap();
    let p = [
        separate.counts.unwrap(),
        separate.states[0].unwrap().p_value,
        separate.states[1].unwrap().p_value,
    ]
    .map(|p| p.value);
    check("bonferroni", &p);
    close(
        separate.p_value.value,
        3.0 * p.into_iter().fold(1.0, f64::min),
        1e-14,
    );
    let morales = three.matusita.unwrap();
    check("morales", &[morales.statistic, morales.p_value.value]);
    mentions(three.mahalanobis.unwrap_err(), &["exactly two groups"]);

    let two = alternatives(&cells(&two_arms())).unwrap();
    for (name, test) in [
        ("mahalanobis", two.mahalanobis.unwrap()),
        ("matusita", two.matusita.unwrap()),
    ] {
        check(name, &[test.distance, test.p_value.value]);
    }
}

#[test]
fn one_sample_against_a_standard() {
    let standard = Standard::new(&["x", "y"], &[0.3, 0.7], &[vec![0.5], vec![1.0]]).unwrap();
    let mut rows = sorted_trial();
    // The order of the states in the data is not that of the standard.
    rows.reverse();
    let result = one_sample(
        &cells(&rows).select(&[0]).unwrap(),
        &standard,
        &Default::default(),
    )
    .unwrap();
    check(
        "one_sample",
        &[
            result.statistic.value,
            result.p_value.value,
            result.p_value_nonempty.unwrap().value,
        ],
    );
    let SeparateTests { counts, states, .. } = result.separate;
    check(
        "separate",
        &[
            counts.unwrap(),
            states[0].unwrap().p_value,
            states[1].unwrap().p_value,
        ]
        .map(|p| p.value),
    );
    assert_eq!(
        result
            .cells
            .iter()
            .map(|cell| cell.count)
            .collect::<Vec<_>>(),
        result.counts
    );
}
