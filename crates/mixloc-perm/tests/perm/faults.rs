//! Faults that other programs have had.

use mixloc_perm::{
    Columns, Design, Kind, Options, PermutationTest, likelihood_ratio, max_t, pillai,
};

use crate::brute::{ARMS, SMALL, close, columns, cycle, uniform};

/// Pillai's trace, max t, and the likelihood ratio with one state.
fn all_tests(y: &Columns, groups: &[usize]) -> [PermutationTest; 3] {
    let (design, options) = (Design::groups(groups).unwrap(), Options::default());
    let mixed = likelihood_ratio(y, &vec![0; groups.len()], &design, &options);
    [
        pillai(y, &design, &options),
        max_t(y, &design, &options),
        mixed,
    ]
    .map(Result::unwrap)
}

fn of_halves(y: [f64; 8]) -> [PermutationTest; 3] {
    all_tests(&columns(1, &y), &[0, 0, 0, 0, 1, 1, 1, 1])
}

pub(crate) fn says(test: &PermutationTest, words: &str) -> bool {
    test.warnings.iter().any(|w| w.to_string().contains(words))
}

#[test]
fn rounding_breaks_no_tie() {
    for offset in [0.0, 1e8] {
        let sevenths = [1.0, 2.0, 3.0, 4.0, 11.0, 12.0, 13.0, 14.0].map(|x| x / 7.0 + offset);
        assert_eq!(
            of_halves(sevenths).map(|t| t.p_value.value),
            [2.0 / 70.0; 3]
        );
        let outlier = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 9.0].map(|x| x + offset);
        assert_eq!(of_halves(outlier).map(|t| t.p_value.value), [1.0; 3]);
    }
}

#[test]
fn equal_means_give_one() {
    for y in [[0.1, 0.2, 0.3, 0.6, 0.3, 0.3, 0.5, 0.1], [0.7; 8]] {
        for test in of_halves(y) {
            assert_eq!(test.p_value.value, 1.0);
            assert!(test.statistic.abs() < 1e-12);
        }
    }
}

#[test]
fn perfect_separation_is_most_extreme() {
    let [trace, t, mixed] = of_halves([0.1, 0.1, 0.1, 0.1, 0.7, 0.7, 0.7, 0.7]);
    assert!(close(trace.statistic, 1.0, 1e-14));
    assert_eq!([&trace, &t, &mixed].map(|t| t.extreme), [2; 3]);
    assert_eq!(t.variables[0].statistic, f64::NEG_INFINITY);
    for test in [t, mixed] {
        assert_eq!(
            (test.statistic, test.histogram.infinite),
            (f64::INFINITY, 2)
        );
        assert!(says(&test, "infinite"));
    }
}

#[test]
fn units_and_offsets_change_nothing() {
    let plain = all_tests(&columns(3, &SMALL), &ARMS);
    for (scale, offset) in [
        (1e9, 0.0),
        (1.0, 1e8),
        (-1e-290, 0.0),
        (1e290, 0.0),
        (4.0, 1e14),
    ] {
        let mut y = SMALL;
        y.iter_mut()
            .skip(1)
            .step_by(3)
            .for_each(|y| *y = *y * scale + offset);
        for (moved, plain) in all_tests(&columns(3, &y), &ARMS).iter().zip(&plain) {
            assert_eq!(moved.p_value, plain.p_value, "{scale} {offset}");
            assert!(close(moved.statistic, plain.statistic, 1e-12));
        }
    }
}

#[test]
fn an_outlier_does_not_blur_the_rest() {
    let p = |top: f64| of_halves([1.0, 2.0, 7.0, 4.5, 3.0, 6.0, 5.0, top]).map(|t| t.extreme);
    assert_eq!(p(1e9), p(1e3));
}

#[test]
fn too_few_digits_are_reported() {
    let tests = of_halves([1.1, 2.3, 7.2, 4.5, 3.3, 6.1, 5.7, 9.9].map(|y| y + 1e14));
    assert!(tests.iter().all(|test| says(test, "offset")));
}

#[test]
fn collinear_and_constant_columns_are_named_and_change_nothing() {
    let wider = SMALL
        .chunks(3)
        .flat_map(|y| [y[0], y[1], y[2], y[1] + y[2], 0.3]);
    let wider: Vec<f64> = wider.collect();
    let wider = Columns::new(&["pest", "size", "mass", "total", "batch"], &wider).unwrap();
    let [trace, t, mixed] = all_tests(&wider, &ARMS);
    for test in [trace, mixed] {
        assert_eq!(test.extreme, 50);
        assert!(says(&test, "total") && says(&test, "batch"));
    }
    assert!(says(&t, "batch"));
    assert_eq!(t.variables[4].p_value_stepdown.value, 1.0);
}

#[test]
fn group_codes_are_labels() {
    let y = uniform(18, 4);
    let coded: Vec<usize> = cycle(9, 3)
        .iter()
        .map(|&g| [5, 1000, usize::MAX][g])
        .collect();
    let tests = all_tests(&columns(2, &y), &coded);
    assert_eq!(tests, all_tests(&columns(2, &y), &cycle(9, 3)));
    assert_eq!(tests[1].kind, Kind::MaxF);
}

#[test]
fn max_t_takes_more_variables_than_rows() {
    let (groups, mut y) = (cycle(16, 2), uniform(16 * 3000, 5));
    (0..16).for_each(|i| y[i * 3000 + 77] += 9.0 * groups[i] as f64);
    let test = max_t(
        &columns(3000, &y),
        &Design::groups(&groups).unwrap(),
        &Options::default(),
    )
    .unwrap();
    assert_eq!((test.extreme, test.permutations), (2, 12_870));
    let found = (0..3000).filter(|&j| test.variables[j].p_value_stepdown.value < 0.01);
    assert_eq!(found.collect::<Vec<_>>(), [77]);
}
