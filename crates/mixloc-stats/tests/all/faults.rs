//! Awkward data, and faults that users report in other programs.

use mixloc_stats::*;

use crate::common::*;

/// The log p-value of every test of groups.
fn ln_p_values(rows: &[Record]) -> Vec<f64> {
    let data = cells(rows);
    let blocks = [vec![0], (1..rows[0].2.len()).collect()];
    let mut unequal = HotellingOptions::default();
    unequal.unequal = true;
    let comparison = compared(rows);
    [
        comparison.p_value,
        comparison.alternatives.matusita.unwrap().p_value,
        t2(rows).unwrap().p_value,
        hotelling(&data, &unequal).unwrap().p_value,
        manova(&data, 0.05).unwrap().wilks.p_value,
        stepdown(&data, &blocks, &Default::default())
            .unwrap()
            .p_value,
    ]
    .map(|p| p.ln_value)
    .to_vec()
}

#[track_caller]
fn same_answers(a: &[Record], b: &[Record]) {
    for (found, expected) in ln_p_values(a).into_iter().zip(ln_p_values(b)) {
        close(found, expected, 1e-9);
    }
}

#[test]
fn units_and_offsets_do_not_change_the_answer() {
    let whole = edit(&two_arms(), |row| row.2[1] = (row.2[1] * 100.0).round());
    for (unit, offset) in [
        (1e9, 0.0),
        (1e-9, 0.0),
        (1e150, 0.0),
        (1e-200, 0.0),
        (1.0, 1e8),
        (1.0, 1e13),
    ] {
        same_answers(
            &edit(&whole, |row| row.2[1] = row.2[1] * unit + offset),
            &whole,
        );
    }
}

#[test]
fn a_collinear_or_constant_column_is_named_and_changes_nothing() {
    let collinear = with_column(&two_arms(), |row| row.2[0] + 0.3 * row.2[2]);
    same_answers(&collinear, &two_arms());
    let result = t2(&collinear).unwrap();
    assert_eq!((result.f.df1, result.f.df2), (4.0, 20.0));
    assert_eq!(
        result.warnings[0].to_string(),
        "'v4' is collinear with 'v0' and 'v2' and was left out"
    );

    let constant = with_column(&two_arms(), |_| 0.1);
    same_answers(&constant, &two_arms());
    mentions(&compared(&constant).warnings[0], &["'v4' is constant and"]);

    let coded = compared(&with_column(&two_arms(), |row| f64::from(row.1 == "x")));
    mentions(&coded.warnings[0], &["'v4' is constant within each state"]);
    assert_eq!(coded.p_value, compared(&two_arms()).p_value);
}

#[test]
fn a_regression_drops_dependent_columns_on_both_sides() {
    let rows = with_column(&with_column(&trial(), |row| row.2[0] - row.2[1]), |row| {
        2.0 * row.2[3]
    });
    let result = manova_on(&cells(&rows), &[0, 1, 4]).unwrap();
    assert_eq!(
        result.wilks,
        manova_on(&cells(&trial()), &[0, 1]).unwrap().wilks
    );
    mentions(&result.warnings[0], &["'v4'"]);
    mentions(&result.warnings[1], &["'v5'"]);
    mentions(
        manova_on(&cells(&rows), &[0, 1]).unwrap_err(),
        &["response 'v4'", "'v0' and 'v1'"],
    );
}

#[test]
fn equal_means_give_one() {
    let half = edit(&trial(), |row| row.0 = "a".into());
    let rows = [half.clone(), edit(&half, |row| row.0 = "b".into())].concat();
    assert!(ln_p_values(&rows).iter().all(|ln_p| ln_p.abs() < 1e-12));
    assert!(
        compared(&rows)
            .follow_ups
            .iter()
            .all(|test| test.adjusted.value == 1.0)
    );
}

#[test]
fn perfect_separation_is_an_error_that_names_the_variable() {
    let label = with_column(&two_arms(), |row| f64::from(row.0 == "a"));
    mentions(
        t2(&label).unwrap_err(),
        &["'v4' is constant within", "separates"],
    );
    assert!(matches!(
        compare_statistic(&cells(&label)),
        Err(Error::Separated { .. })
    ));
    let hidden = with_column(&two_arms(), |row| row.2[1] + f64::from(row.0 == "a"));
    mentions(
        manova(&cells(&hidden), 0.05).unwrap_err(),
        &["'v4' is a linear function of 'v1'"],
    );
}

#[test]
fn a_huge_effect_keeps_its_variables_and_a_finite_log_p_value() {
    let rows = edit(&draw(1, &[60, 60], &[0.5, 0.5], 3), |row| {
        let shift = if row.0 == "0" { 1e9 } else { 0.0 };
        row.2.iter_mut().for_each(|x| *x += shift);
    });
    assert_eq!(t2(&rows).unwrap().variables.len(), 3);
    assert!(
        ln_p_values(&rows)
            .iter()
            .all(|&ln_p| ln_p.is_finite() && ln_p < -30.0)
    );
    let result = stepdown(&cells(&rows), &[vec![0], vec![1, 2]], &Default::default()).unwrap();
    assert_eq!(result.tippett.value, 0.0);
    close(
        result.tippett.ln_value,
        result.steps[0].test.p_value.ln_value + 2f64.ln(),
        1e-15,
    );
}

#[test]
fn numeric_group_codes_are_labels() {
    let coded = edit(&trial(), |row| {
        row.0 = (row.0.as_bytes()[0] - 96).to_string()
    });
    let result = manova(&cells(&coded), 0.05).unwrap();
    assert_eq!(result.wilks.df_hypothesis, 2);
    assert_eq!(result.wilks, manova(&cells(&trial()), 0.05).unwrap().wilks);
}

#[test]
fn labels_without_rows_do_not_count() {
    let full = cells(&two_arms());
    let mut padded =
        Cells::new(full.variables(), &["a", "none", "b"], &["none", "s", "t"]).unwrap();
    for (g, s) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        padded.add(2 * g, s + 1, full.get(g, s).unwrap()).unwrap();
    }
    padded.add(1, 0, &Summary::new(4)).unwrap();
    let result = compare(&padded, &Default::default()).unwrap();
    assert_eq!(
        (result.n, result.groups.len(), result.states.len()),
        (25, 2, 2)
    );
    assert_eq!(result.p_value, compared(&two_arms()).p_value);
}

#[test]
fn too_few_rows_points_to_max_t() {
    let rows = draw(2, &[3, 3], &[1.0], 7);
    mentions(
        t2(&rows).unwrap_err(),
        &["7 variable(s) need at least 9 rows", "there are 6", "max-t"],
    );
    assert!(t2(&draw(2, &[3, 3], &[1.0], 4)).is_ok());
    assert!(matches!(
        t2(&draw(2, &[1, 1], &[1.0], 1)),
        Err(Error::TooFewRows { .. })
    ));
    assert!(matches!(
        t2(&ungrouped(&rows)),
        Err(Error::TooFewRows { needed: 8, .. })
    ));
    assert!(matches!(
        manova_on(&cells(&rows), &[0, 1]),
        Err(Error::TooFewRows { .. })
    ));
}

#[test]
fn a_null_mean_must_obey_the_relations_in_the_data() {
    let rows = with_column(
        &with_column(&ungrouped(&trial()), |row| row.2[0] + row.2[1]),
        |_| 0.1,
    );
    let test = |sum: f64, constant: f64| {
        let mut options = HotellingOptions::default();
        options.null_mean = Some(vec![0.1, 0.2, 0.0, 0.0, sum, constant]);
        hotelling(&cells(&rows), &options)
    };
    assert_eq!(test(0.3, 0.1).unwrap().variables.len(), 4);
    mentions(test(0.4, 0.1).unwrap_err(), &["'v4'", "contradict"]);
    mentions(
        test(0.3, 0.0).unwrap_err(),
        &["'v5' is constant", "contradict"],
    );
    mentions(test(f64::NAN, 0.1).unwrap_err(), &["finite"]);
}

#[test]
fn two_valued_variables_make_normal_theory_approximate() {
    let rows = with_column(&two_arms(), |row| f64::from(row.1 == "x"));
    let result = t2(&rows).unwrap();
    assert_eq!(result.p_value.method, Method::Approximate);
    mentions(&result.warnings[0], &["'v4'", "compare", "permute"]);
    let pairs = with_column(&ungrouped(&rows), |row| f64::from(row.2[0] > 0.5));
    let differences = cells(&pairs).differences(&[4], &[5]).unwrap();
    assert_eq!(
        hotelling(&differences, &Default::default())
            .unwrap()
            .p_value
            .method,
        Method::Approximate
    );
}

#[test]
fn the_wrong_number_of_groups_is_refused() {
    mentions(
        t2(&trial()).unwrap_err(),
        &["two groups", "'a', 'b' and 'c'", "manova"],
    );
    mentions(t2(&trial()[..14]).unwrap_err(), &["two groups", "1: 'a'"]);
    mentions(
        manova(&cells(&ungrouped(&trial())), 0.05).unwrap_err(),
        &["no groups"],
    );
    let empty = Cells::new(&["y"], &["a", "b"], &[""]).unwrap();
    assert_eq!(compare_statistic(&empty), Err(Error::NoRows));
}

#[test]
fn an_empty_cell_leaves_only_the_default_test_defined() {
    let rows: Vec<_> = two_arms()
        .into_iter()
        .filter(|row| row.0 == "a" || row.1 == "x")
        .collect();
    let result = compared(&rows);
    assert_eq!(
        (result.p_value.method, result.p_value_nonempty),
        (Method::Exact, None)
    );
    mentions(
        result.alternatives.mahalanobis.unwrap_err(),
        &["group 'b' has no rows in state 'y'"],
    );
    let mut options = CompareOptions::default();
    options.tables = Tables::Nonempty;
    assert!(matches!(
        compare(&cells(&rows), &options),
        Err(Error::EmptyCell { .. })
    ));
}

#[test]
fn failed_assumptions_name_the_way_out() {
    let normal = draw(3, &[3000, 3000], &[1.0], 2);
    let result = t2(&normal).unwrap();
    assert!(result.warnings.is_empty());
    assert_eq!(result.checks.mardia.unwrap().distances.len(), 2000);
    let spread = edit(&normal, |row| {
        row.2[0] *= if row.0 == "0" { 1.2 } else { 1.0 }
    });
    mentions(&t2(&spread).unwrap().warnings[0], &["Box's M", "--unequal"]);
    let mut unequal = HotellingOptions::default();
    unequal.unequal = true;
    let wide = edit(&normal, |row| {
        row.2[0] *= if row.0 == "0" { 9.0 } else { 1.0 }
    });
    assert_eq!(hotelling(&cells(&wide), &unequal).unwrap().warnings, []);
    let skewed = edit(&normal, |row| row.2[0] = (row.2[0] / 4.0).exp());
    mentions(
        &compared(&skewed).warnings[0],
        &["Mardia", "--permutations"],
    );
    mentions(
        &manova_on(&cells(&skewed), &[1]).unwrap().warnings[0],
        &["Mardia", "permute"],
    );
}

#[test]
fn bad_arguments_are_refused() {
    let data = cells(&trial());
    mentions(
        Cells::from_rows(&["y"], [("a", "", [f64::NAN])]).unwrap_err(),
        &["'y' holds NaN"],
    );
    mentions(
        Cells::new(&["y"], &["a", "a"], &[""]).unwrap_err(),
        &["'a' is given twice"],
    );
    mentions(manova(&data, f64::NAN).unwrap_err(), &["between 0 and 1"]);
    assert!(stepdown(&data, &[vec![9]], &Default::default()).is_err());
    assert!(manova_on(&data, &[9]).is_err());
    mentions(
        Standard::new(&["x", "y"], &[0.5, 0.4], &[vec![], vec![]]).unwrap_err(),
        &["sum to 0.9"],
    );
    let standard = Standard::new(&["x"], &[1.0], &[vec![0.0; 4]]).unwrap();
    mentions(
        one_sample_statistic(&data, &standard).unwrap_err(),
        &["state 'y'", "only 'x'"],
    );
}

/// A result holds no NaN or infinity, and an error is one that this crate has put into words.
#[track_caller]
fn assert_sound<T: std::fmt::Debug>(outcome: Result<T>, rows: &[Record]) {
    let text = format!("{outcome:?}");
    let faults = [
        "NaN",
        " inf",
        "-inf",
        "[inf",
        "(inf",
        "Distribution(",
        "Algebra(",
    ];
    assert!(
        !faults.iter().any(|fault| text.contains(fault)),
        "{text}\n{rows:?}"
    );
}

#[test]
fn tiny_tied_data_gives_a_result_or_a_reason() {
    for seed in 0..1500 {
        let digit = |place: u32| (seed / 3usize.pow(place)) % 3;
        let sizes = vec![1 + digit(0) + 3 * (digit(4) / 2); 1 + digit(1)];
        let rows = draw(
            seed as u64,
            &sizes,
            &[[1.0, 0.0], [0.5, 0.5], [0.9, 0.1]][digit(2)],
            digit(3) + seed % 2,
        );
        let rows = edit(&rows, |row| {
            row.2
                .iter_mut()
                .for_each(|x| *x = (*x / 1.5).round() / 10.0)
        });
        let (data, dim) = (cells(&rows), rows[0].2.len());
        let standard =
            Standard::new(&["0", "1"], &[0.5, 0.5], &[vec![0.0; dim], vec![0.1; dim]]).unwrap();
        let (mut pairwise, mut unequal) = (CompareOptions::default(), HotellingOptions::default());
        (pairwise.pairwise, unequal.unequal) = (true, true);
        assert_sound(compare(&data, &pairwise), &rows);
        assert_sound(one_sample(&data, &standard, &Default::default()), &rows);
        assert_sound(chart(&data, &standard, &Default::default()), &rows);
        assert_sound(hotelling(&data, &unequal), &rows);
        assert_sound(manova(&data, 0.05), &rows);
        assert_sound(manova_on(&data, &[0]), &rows);
        let blocks: Vec<_> = (0..dim).map(|j| vec![j]).collect();
        for data in [data, cells(&ungrouped(&rows))] {
            assert_sound(hotelling(&data, &Default::default()), &rows);
            assert_sound(profile(&data, 0.05), &rows);
            assert_sound(stepdown(&data, &blocks, &Default::default()), &rows);
        }
    }
}
