//! Data that a model cannot take, or can take only in part.

use crate::common::{RESPONSES, Sheet, of_type, pairwise, term, warnings};

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: mixloc_stats::Result<T>, words: &str) {
    let said = result.unwrap_err().to_string();
    assert!(said.contains(words), "{said}");
}

#[test]
fn refusals_name_their_cause() {
    let (field, options) = (Sheet::field(), of_type(2));
    let exact = field.with("y2", |s, i| {
        2.0 * s.number(i, "x") + f64::from(s.text(i, "b") == "b1")
    });
    assert_says(
        exact.fit("a+b+x", &options),
        "'y2' is a linear function of 'b' and 'x'",
    );
    assert_says(
        field.only(|_, i| i < 5).fit("x+z", &options),
        "need at least 6 rows",
    );
    assert_says(field.only(|_, i| i < 1).fit("x", &options), "too few rows");
    assert_says(
        field.with("x", |_, _| f64::NAN).fit("x", &options),
        "'x' holds NaN",
    );
    assert_says(field.fit("x", &pairwise()), "--factors");
    let nested = field.fit_model(&field.model("a"), &RESPONSES, Some("a"), &options);
    assert_says(nested, "no variation is left in 'a'");
    let labelled = field
        .with("p", |_, i| format!("p{i}"))
        .with("q", |_, i| format!("q{i}"));
    assert_says(labelled.fit("p*q", &options), "at most 1000 coefficients");
    assert_says(labelled.fit("p", &options), "an identifier");
}

#[test]
fn a_term_with_nothing_left_has_no_test() {
    let field = Sheet::field()
        .with("c", |s, i| s.text(i, "b").to_uppercase())
        .with("d", |_, _| "same");
    let result = field.fit("a*d+b+c", &of_type(2)).unwrap();
    let tested = result.terms.iter().filter(|term| term.test.is_some());
    assert_eq!(Vec::from_iter(tested.map(|term| term.name.as_str())), ["a"]);
    let said = warnings(&result);
    assert!(
        said.contains("'b' cannot be tested, as it is confounded"),
        "{said}"
    );
    assert!(
        said.contains("'a:d' cannot be tested, as all rows have d = 'same'"),
        "{said}"
    );
}

#[test]
fn unequal_slopes_are_warned_of_until_the_model_allows_them() {
    let steeper =
        |s: &Sheet, i| s.number(i, "y1") + s.number(i, "x") * f64::from(s.text(i, "a") == "a1");
    let field = Sheet::field().with("y1", steeper);
    assert!(warnings(&field.fit("a+x", &of_type(2)).unwrap()).contains("`--model 'a*x'`"));
    let followed = field.fit("a*x", &of_type(2)).unwrap();
    assert!(followed.equal_slopes.is_none() && followed.warnings.is_empty());
}

#[test]
fn a_subject_who_lacks_a_level_is_dropped_and_counted() {
    let fit = |sheet: Sheet| sheet.repeated("arm", &["u"], &of_type(2)).unwrap();
    let gappy = fit(Sheet::visits().only(|_, i| i != 2));
    let without = fit(Sheet::visits().only(|s, i| s.text(i, "subject") != "s03"));
    assert_eq!(gappy.terms, without.terms);
    assert!(warnings(&gappy).contains("'s03' lacks time = 't1', side = 'left'"));
    let subjects = gappy.subjects.unwrap();
    assert_eq!(
        (subjects.used, subjects.rows_dropped, gappy.n),
        (16, 7, 128)
    );
}

#[test]
fn a_subject_at_fault_is_named() {
    let (visits, options) = (Sheet::visits(), of_type(2));
    let mut twice = visits.clone();
    twice.rows.push(visits.rows[4].clone());
    assert_says(
        twice.repeated("arm", &["u"], &options),
        "'s05' has more than one row for time = 't1'",
    );
    let switched = visits.with("arm", |s, i| {
        if i == 17 { "e" } else { s.text(i, "arm") }.to_owned()
    });
    assert_says(
        switched.repeated("arm", &["u"], &options),
        "'s01' has both arm = 'c' and arm = 'e'",
    );
    assert_says(
        visits.repeated("v", &["u"], &options),
        "one value for each subject",
    );
    let apart = visits.with("subject", |_, i| format!("r{i}"));
    assert_says(
        apart.repeated("", &["u"], &options),
        "no subject has a complete row",
    );
    assert_says(
        visits.with("u", |_, _| 1).repeated("", &["u"], &options),
        "nothing to test",
    );
}

#[test]
fn few_subjects_still_have_the_univariate_tests() {
    let few = Sheet::visits().only(|s, i| s.text(i, "subject") < "s04");
    let result = few.repeated("", &["u"], &pairwise()).unwrap();
    let time = term(&result, "time");
    assert!(
        result.overall.is_none() && time.test.is_none() && term(&result, "side").test.is_some()
    );
    let corrected = time.responses[0].sphericity.unwrap();
    assert!(corrected.mauchly.is_none() && corrected.epsilon_gg <= 2.0 / 3.0);
    assert!(warnings(&result).contains("it needs 4 subjects and there are 3"));
}
