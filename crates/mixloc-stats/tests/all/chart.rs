//! The control chart.

use mixloc_stats::*;

use crate::common::*;

const PROBABILITIES: [f64; 2] = [0.9, 0.1];

fn standard(dim: usize) -> Standard {
    Standard::new(
        &["0", "1"],
        &PROBABILITIES,
        &[vec![0.0; dim], vec![1.0; dim]],
    )
    .unwrap()
}

fn at_level(alpha: f64) -> ChartOptions {
    let mut options = ChartOptions::default();
    options.alpha = alpha;
    options
}

fn assert_run_length(result: &Chart) {
    let signals = result
        .subgroups
        .iter()
        .filter(|s| s.signal.is_some())
        .count() as f64;
    let expected = result.subgroups.len() as f64 / result.average_run_length.unwrap();
    assert!(
        (signals - expected).abs() < 3.3 * expected.sqrt(),
        "{signals} against {expected}"
    );
}

#[test]
fn false_alarms_come_at_the_stated_rate() {
    let sizes = [5, 8, 12].repeat(4000);
    let mixed = chart(
        &cells(&draw(1, &sizes, &PROBABILITIES, 2)),
        &standard(2),
        &at_level(0.05),
    )
    .unwrap();
    close(mixed.average_run_length.unwrap(), 20.0, 1e-9);
    assert_eq!(mixed.method, Method::Exact);
    assert_run_length(&mixed);
    let counts = chart(
        &cells(&draw(2, &sizes, &PROBABILITIES, 0)),
        &standard(0),
        &at_level(0.05),
    )
    .unwrap();
    assert!(counts.average_run_length.unwrap() > 30.0);
    assert_run_length(&counts);
}

#[test]
fn a_subgroup_signals_when_its_own_test_rejects() {
    let rows = draw(3, &[6, 9].repeat(30), &[0.7, 0.3], 1);
    let result = chart(&cells(&rows), &standard(1), &at_level(0.1)).unwrap();
    for (subgroup, rows) in result
        .subgroups
        .iter()
        .zip(rows.chunk_by(|a, b| a.0 == b.0))
    {
        let alone = one_sample(&cells(rows), &standard(1), &Default::default()).unwrap();
        close(
            subgroup.statistic.unwrap().value,
            alone.statistic.value,
            1e-12,
        );
        assert_eq!(subgroup.signal.is_some(), alone.p_value.value < 0.1);
    }
}

#[test]
fn signals_name_their_driver_and_odd_subgroups_are_marked() {
    let rows = edit(
        &draw(4, &[10, 10, 10, 10, 1, 10, 10, 10], &[1.0], 1),
        |(group, state, x)| match group.as_str() {
            "1" => x[0] += 9.0,
            "2" => (*state, x[0]) = ("1".into(), x[0] + 1.0),
            "3" => (*state, x[0]) = ("1".into(), x[0] + 9.0),
            "5" => x[0] = 0.1,
            "6" => *state = "new".into(),
            "7" => x[0] = 9.0,
            _ => {}
        },
    );
    let result = chart(&cells(&rows), &standard(1), &Default::default()).unwrap();
    let found: Vec<_> = result
        .subgroups
        .iter()
        .map(|s| (s.statistic.err(), s.signal))
        .collect();
    let expected = [
        (None, None),
        (None, Some(Driver::Continuous)),
        (None, Some(Driver::Categorical)),
        (None, Some(Driver::Both)),
        (Some(Skip::TooSmall), None),
        (Some(Skip::Singular), None),
        (Some(Skip::UnknownState), Some(Driver::Categorical)),
        (Some(Skip::Singular), Some(Driver::Continuous)),
    ];
    assert_eq!(found, expected);
    mentions(&result.warnings[0], &["'new'"]);
    mentions(&result.warnings[1], &["'4' and '5'"]);
}

#[test]
fn an_estimated_standard_makes_the_limits_approximate() {
    let baseline = Standard::estimate(&cells(&draw(5, &[2000, 2000], &PROBABILITIES, 1))).unwrap();
    let rare = baseline
        .states()
        .iter()
        .position(|state| state == "1")
        .unwrap();
    close(baseline.probabilities()[rare], 0.1, 0.15);
    close(baseline.means()[rare][0], 1.0, 0.15);
    let result = chart(
        &cells(&draw(6, &[8; 5], &PROBABILITIES, 1)),
        &baseline,
        &Default::default(),
    )
    .unwrap();
    assert_eq!(result.method, Method::Approximate);
    mentions(&result.warnings[0], &["4000 baseline rows", "approximate"]);
}
