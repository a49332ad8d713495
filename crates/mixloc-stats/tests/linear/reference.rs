//! Agreement with R and its package car, whose values `data/reference.R` wrote.

use mixloc_stats::{
    Cells, Interval,
    linear::{Anova, Criteria, Data, Levels, LinearModel, Options, fit, johansen},
    manova,
};

use crate::common::{RESPONSES, Sheet, assert_close, of_type, pairwise, term, warnings};

fn lines() -> impl Iterator<Item = (&'static str, Vec<f64>)> {
    include_str!("data/reference.txt").lines().map(|line| {
        let (key, values) = line.split_once('\t').unwrap();
        (key, values.split(' ').map(|x| x.parse().unwrap()).collect())
    })
}

#[track_caller]
fn check(key: &str, found: &[f64]) {
    let (_, expected) = lines().find(|(own, _)| *own == key).expect(key);
    assert_close(key, found, &expected, 1e-8);
}

fn criteria(test: &Option<Criteria>) -> [f64; 6] {
    let test = test.as_ref().unwrap();
    [
        test.wilks.df_hypothesis as f64,
        test.wilks.df_error as f64,
        test.wilks.wilks,
        test.pillai.statistic,
        test.hotelling_lawley.statistic,
        test.roy.statistic,
    ]
}

fn anova(test: &Anova) -> [f64; 3] {
    [test.sum_of_squares, test.f.value, test.p_value.value]
}

fn interval(interval: &Interval) -> [f64; 3] {
    [interval.estimate, interval.standard_error, interval.upper]
}

fn estimate(result: &LinearModel, term: &str, cell: usize) -> [f64; 3] {
    let margin = result
        .margins
        .iter()
        .find(|margin| margin.term == term)
        .unwrap();
    interval(&margin.cells[cell].values.as_ref().unwrap()[0])
}

#[test]
fn unbalanced_models_agree_with_car_in_both_types() {
    for formula in ["a*b+x", "a*x+b", "a*x*z", "a/b", "x+a:x", "a*b+x+block"] {
        for kind in [2, 3] {
            let result = Sheet::field().fit(formula, &of_type(kind)).unwrap();
            let prefix = format!("{formula}|{kind}|");
            let known = lines().filter(|(key, _)| key.starts_with(&prefix));
            assert_eq!(2 * result.terms.len(), known.count());
            for term in &result.terms {
                check(&format!("{prefix}{}", term.name), &criteria(&term.test));
                check(
                    &format!("{prefix}{}|y2", term.name),
                    &anova(&term.responses[1]),
                );
            }
        }
    }
    check(
        "overall",
        &criteria(&Sheet::field().fit("a*b+x", &of_type(2)).unwrap().overall),
    );
}

#[test]
fn centring_in_strata_is_the_same_as_a_factor() {
    let field = Sheet::field();
    for kind in [2, 3] {
        let result = field.fit_model(
            &field.model("a*b+x"),
            &RESPONSES,
            Some("block"),
            &of_type(kind),
        );
        for term in &result.unwrap().terms {
            check(
                &format!("a*b+x+block|{kind}|{}", term.name),
                &criteria(&term.test),
            );
        }
    }
    let model = field.model("a").adjusted_for_covariate("x").unwrap();
    let model = model.adjusted_for_factor("b").unwrap();
    let result = field
        .fit_model(&model, &RESPONSES, Some("block"), &of_type(2))
        .unwrap();
    assert_eq!(
        (result.strata, &result.tested[..]),
        (7, &["a".to_owned()][..])
    );
    check("adjusted", &criteria(&result.overall));
    let (slopes, expected) = (
        result.equal_slopes.unwrap(),
        lines().find(|line| line.0 == "slopes"),
    );
    let found = [
        slopes.df_hypothesis as f64,
        slopes.df_error as f64,
        slopes.wilks,
    ];
    assert_close("slopes", &found, &expected.unwrap().1[..3], 1e-8);
}

#[test]
fn an_empty_cell_costs_type_2_a_degree_of_freedom_and_stops_type_3() {
    let gappy = Sheet::field().only(|s, i| s.text(i, "a") != "a3" || s.text(i, "b") != "b2");
    let result = gappy.fit("a*b", &pairwise()).unwrap();
    for name in ["a", "a:b"] {
        check(
            &format!("empty|{name}"),
            &criteria(&term(&result, name).test),
        );
    }
    let said = "'a:b' has 1 of its 2 degrees of freedom, as no row has a = 'a3', b = 'b2'";
    assert!(warnings(&result).contains(said));
    let known =
        |m: usize| Vec::from_iter(result.margins[m].cells.iter().map(|c| c.values.is_some()));
    assert_eq!(known(0), [true, true, false]);
    assert_eq!(known(2), [true, true, true, true, true, false]);
    let tested = result.pairs.iter().map(|pair| pair.test.is_some());
    assert_eq!(Vec::from_iter(tested), [true, false, false, false]);
    let refusal = gappy.fit("a*b", &of_type(3)).unwrap_err().to_string();
    assert!(refusal.contains("a = 'a3', b = 'b2'") && refusal.contains("--type 2"));
}

#[test]
fn adjusted_means_slopes_and_pairs() {
    let result = Sheet::field().fit("a*b+a*x", &pairwise()).unwrap();
    for (i, level) in ["a1", "a2", "a3"].iter().enumerate() {
        check(&format!("mean|{level}"), &estimate(&result, "a", i));
        check(&format!("slope|{level}"), &estimate(&result, "a:x", i));
    }
    let pair = &result.pairs[1];
    let difference = interval(&pair.differences.as_ref().unwrap()[0]);
    check(
        "pair",
        &[&difference[..], &[pair.test.unwrap().wilks]].concat(),
    );
}

#[test]
fn repeated_measures_agree_with_car_in_both_types() {
    for kind in [2, 3] {
        let result = Sheet::visits()
            .repeated("arm+age", &["u"], &of_type(kind))
            .unwrap();
        assert_eq!((result.terms.len(), result.n), (11, 136));
        for term in &result.terms {
            let (key, alone) = (format!("visits|{kind}|{}", term.name), &term.responses[0]);
            check(&key, &criteria(&term.test));
            check(&format!("{key}|u"), &anova(alone));
            if term.name.contains("time") {
                let s = alone.sphericity.unwrap();
                let mauchly = s.mauchly.unwrap();
                let found = [
                    [s.epsilon_gg, s.p_value_gg.value],
                    [s.epsilon_hf, s.p_value_hf.value],
                    [mauchly.statistic, mauchly.p_value.value],
                ];
                check(&format!("{key}|sphericity"), found.as_flattened());
            }
        }
    }
    let doubly = Sheet::visits()
        .repeated("arm", &["u", "v"], &of_type(2))
        .unwrap();
    check("doubly", &criteria(&term(&doubly, "arm:time").test));
}

#[test]
fn within_means_and_pairs_are_t_tests() {
    let result = Sheet::visits().repeated("", &["u"], &pairwise()).unwrap();
    check("last", &estimate(&result, "time", 3));
    let pair = &result.pairs[2];
    let difference = interval(&pair.differences.as_ref().unwrap()[0]);
    check(
        "change",
        &[&difference[..], &[pair.test.unwrap().p_value.value]].concat(),
    );
    assert_eq!(result.overall.unwrap().wilks.dim, 7);
}

fn cells(field: &Sheet) -> Cells {
    let row = |i| {
        (
            field.text(i, "a"),
            "",
            RESPONSES.map(|name| field.number(i, name)),
        )
    };
    Cells::from_rows(&RESPONSES, (0..field.rows.len()).map(row)).unwrap()
}

#[test]
fn one_factor_is_the_one_way_test() {
    let (field, options) = (Sheet::field(), Options::default());
    let cells = cells(&field);
    let data = Data::from_cells(&field.model("a"), &cells).unwrap();
    let result = fit(&data, &[Levels::new(cells.groups())], &options).unwrap();
    let (found, direct) = (result.overall.unwrap(), manova(&cells, 0.05).unwrap());
    assert_close("roots", &found.eigenvalues, &direct.eigenvalues, 1e-11);
}

#[test]
fn johansens_test_follows_its_definition_and_is_welchs_for_one_variable() {
    let result = johansen(&cells(&Sheet::field()), &pairwise()).unwrap();
    check(
        "johansen",
        &[result.test.statistic, result.test.p_value.value],
    );
    let welch = result.responses[0];
    check(
        "welch",
        &[welch.f.value, welch.f.df1, welch.f.df2, welch.p_value.value],
    );
    assert_eq!(result.pairs.len(), 3);
    let moved = Sheet::field().with("y1", |s, i| 1e200 * (s.number(i, "y1") + 1e6));
    let moved = johansen(&cells(&moved), &pairwise())
        .unwrap()
        .test
        .statistic;
    assert_close("units", &[moved], &[result.test.statistic], 1e-8);
}
