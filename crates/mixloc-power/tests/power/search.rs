//! Sample sizes and curves.

use std::time::Duration;

use mixloc_power::{Design, Method, Options, Tables, Test, power_curve, sample_size};

use crate::{assert_refused, exact, groups, trial};

fn shifted(first: u64, second: u64, shift: f64) -> Design {
    groups(&[(first, &[1.0], &[0.0]), (second, &[1.0], &[shift])])
}

#[test]
fn a_saw_toothed_power_gives_its_first_crossing() {
    let design = Design::builder()
        .null(&[0.9, 0.1], &[])
        .group(500, &[0.82, 0.18], &[])
        .build()
        .unwrap();
    let sizes: Vec<u64> = (1..=260).collect();
    let roomy = Options::default().with_time_budget(Duration::from_secs(500));
    let curve = power_curve(&design, Test::Lrt, &sizes, &roomy).unwrap();
    let hurried = Options::default().with_time_budget(Duration::from_millis(4));
    for target in [0.5, 0.8, 0.9] {
        let first = curve
            .iter()
            .position(|point| point.power >= target)
            .unwrap();
        assert!(
            curve[first..].iter().any(|point| point.power < target),
            "the power must fall again"
        );
        for (options, exhaustive) in [(&roomy, true), (&hurried, false)] {
            let found = sample_size(&design, Test::Lrt, target, options).unwrap();
            assert_eq!(
                (&found.power.n, found.exhaustive),
                (&curve[first].n, exhaustive)
            );
        }
    }
}

#[test]
fn proportions_are_kept() {
    let needed = |design| {
        sample_size(&design, Test::Hotelling, 0.8, &Options::default())
            .unwrap()
            .power
            .n
    };
    assert_eq!(needed(shifted(5_000, 10_000, 0.5)), [48, 96]);
    assert_eq!(needed(shifted(30, 20, 0.5)), [81, 54]);
    assert_eq!(needed(shifted(23, 24, 0.5)), [63, 66]);
    assert_eq!(needed(shifted(20, 20, 50.0)), [2, 2]);
    // The normal limit is 2 (1.959964 + 0.841621)^2 / 0.001^2, less a little for the other tail.
    assert!(needed(shifted(2, 2, 0.001))[0].abs_diff(15_697_760) < 50);
}

#[test]
fn the_size_before_falls_short() {
    let one = Design::from_toml(include_str!("../data/version-1-one-sample.toml")).unwrap();
    let nonempty = Options::default().with_tables(Tables::Nonempty);
    assert_eq!(
        sample_size(&one, Test::Lrt, 0.9, &nonempty)
            .unwrap()
            .power
            .n,
        [58]
    );

    let found = sample_size(&trial(), Test::Lrt, 0.9, &Options::default())
        .unwrap()
        .power;
    let before = trial().with_sizes(&[found.n[0] - 1; 2]).unwrap();
    assert!(found.power >= 0.9 && exact(&before, Test::Lrt, &Options::default()).power < 0.9);

    let simulated = sample_size(
        &trial(),
        Test::Lrt,
        0.9,
        &Options::default().with_simulation(true),
    )
    .unwrap();
    assert!(simulated.power.method == Method::Sampled && !simulated.exhaustive);
    assert!(simulated.power.n[0].abs_diff(found.n[0]) <= 1);
}

#[test]
fn impossible_targets_are_refused() {
    let search =
        |design: &Design, test, target| sample_size(design, test, target, &Options::default());
    assert_refused(
        search(&trial(), Test::Lrt, 0.05),
        "must be above the level 0.05",
    );
    assert_refused(search(&trial(), Test::Lrt, 80.0), "below 1");
    assert_refused(search(&trial(), Test::Lrt, f64::NAN), "below 1");
    assert_refused(
        search(&shifted(5, 5, 0.0), Test::Lrt, 0.8),
        "the design has no effect",
    );
    assert_refused(
        search(&shifted(5, 5, 1e-9), Test::Lrt, 0.8),
        "the effect is too small",
    );
    let crossed = groups(&[
        (9, &[0.5, 0.5], &[0.0, 0.0]),
        (9, &[0.5, 0.5], &[1.0, -1.0]),
    ]);
    assert_refused(
        search(&crossed, Test::Hotelling, 0.8),
        "cancel over the states",
    );
    let fixed = Options::default().with_state_totals(vec![20, 20]);
    assert_refused(
        sample_size(&trial(), Test::Lrt, 0.8, &fixed),
        "fix the sample size",
    );
}

#[test]
fn an_automatic_curve_spans_the_rise() {
    let curve = power_curve(
        &shifted(20, 30, 0.5),
        Test::Hotelling,
        &[],
        &Options::default(),
    )
    .unwrap();
    assert_eq!(curve[0].n, [5, 8]);
    assert!(curve.is_sorted_by(|a, b| a.power < b.power) && curve[curve.len() - 1].power > 0.97);
    let flat = power_curve(&shifted(20, 20, 0.0), Test::Lrt, &[], &Options::default()).unwrap();
    assert!(flat.len() == 20 && flat.iter().all(|point| (point.power - 0.05).abs() < 1e-10));
    assert_refused(
        power_curve(&trial(), Test::Lrt, &[0], &Options::default()),
        "from 1 to",
    );
}
