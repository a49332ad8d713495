//! The control chart.

use mixloc_stats::{
    monitoring::{Cause, against_baseline, screen},
    *,
};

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
        close(subgroup.p_value.unwrap().value, alone.p_value.value, 1e-9);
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
    assert!(
        matches!(result.subgroups[1].causes[..], [Cause::Mean { shift, .. }] if (shift - 9.0).abs() < 3.0)
    );
    assert!(
        matches!(&result.subgroups[6].causes[..], [Cause::Share { level, count: 10, .. }] if level == "new")
    );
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
    assert_eq!(
        (result.method, result.average_run_length),
        (Method::Approximate, None)
    );
    mentions(&result.warnings[0], &["4000 baseline rows", "approximate"]);
}

/// Checks a point of a chart against `compare` on its rows and its peers'.
#[track_caller]
fn assert_is_comparison(subgroup: &Subgroup, rows: &[Record], peers: &[Record], alpha: f64) {
    let both = [edit(peers, |row| row.0 = "peers".into()), rows.to_vec()].concat();
    let expected = compared(&both);
    let statistic = subgroup.statistic.unwrap().value;
    assert!((statistic - expected.statistic.value).abs() < 1e-10 * (1.0 + statistic));
    close(
        subgroup.p_value.unwrap().value,
        expected.p_value.value,
        1e-8,
    );
    assert_eq!(subgroup.signal.is_some(), expected.p_value.value <= alpha);
    let limit = subgroup.limit.unwrap();
    assert_eq!(subgroup.signal.is_some(), statistic > limit * (1.0 + 1e-9));
}

#[test]
fn a_subgroup_against_a_baseline_is_a_comparison_of_two_groups() {
    // The last state is rare enough for the baseline to lack it or have it once.
    let shares = [0.55, 0.25, 0.15, 0.05];
    for (seed, dim) in (0..6).zip([0, 1, 2, 3, 0, 2]) {
        let baseline = draw(seed, &[25], &shares, dim);
        let rows = draw(100 + seed, &[1, 1, 1, 2, 5].repeat(8), &[0.25; 4], dim);
        let result = against_baseline(&cells(&rows), &cells(&baseline), &at_level(0.15)).unwrap();
        assert_eq!(
            (result.method, result.average_run_length),
            (Method::Exact, None)
        );
        for (subgroup, own) in result
            .subgroups
            .iter()
            .zip(rows.chunk_by(|a, b| a.0 == b.0))
        {
            assert_is_comparison(subgroup, own, &baseline, 0.15);
        }
    }
}

#[test]
fn single_rows_without_states_give_hotellings_phase_two_chart() {
    // A mean of 0 and a variance of 2.5 from five rows: t = 7 / sqrt(2.5 * 1.2) on 4 df, whose
    // two tails are 1 - s (3 - s²) / 2 for s = t / sqrt(t² + 4).
    let row = |x: f64| (String::new(), String::new(), vec![x]);
    let baseline = cells(&[-2.0, -1.0, 0.0, 1.0, 2.0].map(row));
    let result = against_baseline(&cells(&[row(7.0)]), &baseline, &at_level(0.05)).unwrap();
    let s = (49.0_f64 / 61.0).sqrt();
    let point = &result.subgroups[0];
    close(
        point.p_value.unwrap().value,
        1.0 - s * (3.0 - s * s) / 2.0,
        1e-12,
    );
    let [Cause::Mean { shift, .. }] = point.causes[..] else {
        panic!("{point:?}")
    };
    close(shift, 7.0 / 2.5_f64.sqrt(), 1e-12);
}

#[test]
fn screening_tests_each_subgroup_against_the_rest() {
    for (sizes, dim) in [(vec![1; 30], 2), ([1, 4, 3].repeat(5), 1), (vec![3; 12], 0)] {
        let mut rows = draw(7, &sizes, &[0.6, 0.35, 0.05], dim);
        rows[0].2.iter_mut().take(1).for_each(|x| *x += 1e4);
        let result = screen(&cells(&rows), &at_level(0.1)).unwrap();
        assert_eq!(result.subgroups.len(), sizes.len());
        for subgroup in &result.subgroups {
            let (own, peers): (Vec<_>, Vec<_>) = rows
                .iter()
                .cloned()
                .partition(|row| row.0 == subgroup.label);
            assert_is_comparison(subgroup, &own, &peers, 0.1);
        }
    }
}

#[test]
fn a_signal_names_the_variable_that_moved() {
    let correlate = |row: &mut Record| row.2[1] = row.2[0] + 0.1 * row.2[1];
    let label = |row: &mut Record| {
        row.1 = ["a/x", "a/y", "b/x", "b/y"][row.1.parse::<usize>().unwrap()].into()
    };
    let baseline = edit(
        &edit(&draw(8, &[400], &[0.47, 0.03, 0.47, 0.03], 3), correlate),
        label,
    );
    let rows = edit(&draw(9, &[4, 8], &[1.0], 3), |row| {
        correlate(row);
        match row.0.as_str() {
            "0" => row.2[2] -= 5.0,
            _ => {
                let state = if row.2[2] > 0.0 { 1.0 } else { 3.0 };
                row.1 = state.to_string();
                row.2 = vec![state, 1.1 * state, state];
            }
        }
        label(row);
    });
    let mut options = ChartOptions::default();
    options.categorical = vec!["line".into(), "seal".into()];
    let result = against_baseline(&cells(&rows), &cells(&baseline), &options).unwrap();
    let [means, counts] = [0, 1].map(|i| &result.subgroups[i].causes[..]);
    assert!(
        matches!(means, [Cause::Mean { variable, shift, .. }] if variable == "v2" && (shift + 5.0).abs() < 1.5),
        "{means:?}"
    );
    assert!(
        matches!(counts, [Cause::Share { variable, level, count: 8, .. }] if variable == "seal" && level == "y"),
        "{counts:?}"
    );
}

#[test]
fn a_baseline_that_cannot_serve_says_why() {
    let options = ChartOptions::default();
    let (baseline, rows) = (
        draw(10, &[40], &[0.5, 0.5], 1),
        draw(11, &[1; 6], &[0.5, 0.5], 1),
    );
    let run = |rows: &[Record], baseline: &[Record]| {
        against_baseline(&cells(rows), &cells(baseline), &options)
    };
    mentions(
        run(&rows, &baseline[..1]).unwrap_err(),
        &["too few rows in the baseline"],
    );
    let flat = with_column(&baseline, |_| 2.0);
    mentions(
        run(&with_column(&rows, |_| 3.0), &flat).unwrap_err(),
        &["'v1' is constant", "leave it out"],
    );
    let same = run(&with_column(&rows, |_| 2.0), &flat).unwrap();
    assert_eq!(same.subgroups, run(&rows, &baseline).unwrap().subgroups);
    mentions(&same.warnings[0], &["'v1'", "left out"]);
    let counts = |rows: &[Record]| edit(rows, |row| row.2.clear());
    mentions(
        &run(&counts(&rows), &counts(&baseline)).unwrap().warnings[0],
        &["no subgroup could signal"],
    );
}
