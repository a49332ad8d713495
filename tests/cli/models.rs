//! The linear model of `manova`. The expected values are those of `car::Anova` in R.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close};

const BILLS: &str = "manova penguins.csv --vars bill_length_mm,bill_depth_mm";
const WEEKS: &str = "manova models/weeks.csv --subject patient";

fn term<'a>(result: &'a Value, name: &str) -> &'a Value {
    let mut terms = result["terms"].as_array().unwrap().iter();
    terms.find(|term| term["name"] == name).expect(name)
}

/// Checks Wilks' ratio, Pillai's trace, and the p-value of that trace's F.
#[track_caller]
fn check(test: &Value, expected: [f64; 3]) {
    let found = [
        &test["wilks"],
        &test["pillai"]["statistic"],
        &test["pillai"]["f_p_value"],
    ];
    for (found, expected) in found.into_iter().zip(expected) {
        assert_close(found, &json!(expected), 1e-9);
    }
}

#[test]
fn a_model_of_the_penguins_agrees_with_car() {
    let desk = Desk::new();
    let line = format!("{BILLS} --model species*year+body_mass_g --factors year");
    let second = desk.json(&line);
    check(
        term(&second, "species"),
        [0.06599994334488, 1.472963857785, 1.256395834455e-190],
    );
    check(
        term(&second, "year"),
        [0.9638219143384, 0.03647385425194, 0.0156566241307],
    );
    check(
        term(&second, "species:year"),
        [0.9391867586485, 0.06090651673486, 0.008205052084611],
    );
    let third = desk.json(&format!("{line} --type 3"));
    check(
        term(&third, "year"),
        [0.9741425139166, 0.02598165022318, 0.06917848441321],
    );
    assert_eq!(
        third["adjusted_means"][2]["cells"][1]["levels"],
        json!(["Adelie", "2008"])
    );
    desk.run(&format!("{BILLS} --model species+year"))
        .ends(0, &["'year'", "--factors"]);
}

#[test]
fn all_four_p_values_are_exact_with_or_without_a_model() {
    let desk = Desk::new();
    let (plain, model) = (
        desk.json(&format!("{BILLS} --by year")),
        desk.json(&format!("{BILLS} --model year --factors year")),
    );
    for key in ["pillai", "hotelling_lawley", "roy"] {
        let test = &plain[key];
        assert_eq!(
            (&test["method"], &test["lower_bound"]),
            (&json!("exact"), &json!(false))
        );
        assert_close(&test["p_value"], &model[key]["p_value"], 1e-9);
        assert_close(
            &test["p_value"],
            &term(&plain, "year")[key]["p_value"],
            1e-9,
        );
    }
    // With this many rows the traces' F is close, while Roy's is only a bound.
    assert_close(
        &plain["pillai"]["p_value"],
        &plain["pillai"]["f_p_value"],
        1e-2,
    );
    assert_close(
        &plain["hotelling_lawley"]["p_value"],
        &plain["hotelling_lawley"]["f_p_value"],
        1e-2,
    );
    assert!(plain["roy"]["p_value"].as_f64() > plain["roy"]["f_p_value"].as_f64().map(|p| 1.5 * p));
}

#[test]
fn groups_are_adjusted_for_strata_and_covariates() {
    let desk = Desk::new();
    for adjustment in [
        "--strata island --covariates sex,body_mass_g",
        "--strata sex --covariates body_mass_g,island",
    ] {
        let result = desk.json(&format!("{BILLS} --by species {adjustment}"));
        check(
            &result,
            [0.1557041757787, 1.170353024908, 5.084209390185e-123],
        );
        assert!(result["checks"]["equal_slopes"]["p_value"].is_f64());
    }
    let scored = desk.json("manova penguins.csv --vars bill_length_mm,sex --model species+island");
    check(
        term(&scored, "island"),
        [0.9940915612606, 0.005908534507266, 0.7460906287418],
    );
    assert_eq!(scored["method"], "approximate");
}

#[test]
fn a_subject_counts_once_or_is_a_stratum() {
    let desk = Desk::new();
    for design in ["--by arm", "--model arm", "--on arm"] {
        let result = desk.json(&format!("{WEEKS} --vars pain,sleep {design}"));
        check(&result, [0.7012877408137, 0.2987122591863, 0.1420461146021]);
    }
    let paired = desk.json(&format!("{WEEKS} --vars pain,sleep --by week"));
    check(
        &paired,
        [0.2244964968764, 0.7837114816378, 2.709779979972e-5],
    );
    assert_eq!(paired["n_strata"], 14);
}

#[test]
fn repeated_measures_agree_with_car() {
    let (desk, line) = (
        Desk::new(),
        format!("{WEEKS} --vars pain --within week --by arm"),
    );
    let result = desk.json(&line);
    check(
        &result,
        [0.7151061185348, 0.2848938814652, 0.04931738251202],
    );
    let both = term(&result, "arm:week");
    check(both, [0.4550058652715, 0.5449941347285, 0.01315507936103]);
    let expected = [
        ("/univariate/f", 8.588360783787),
        ("/univariate/p_value", 1.537141017654e-3),
        ("/univariate/epsilon_gg", 0.9614642813823),
        ("/univariate/p_value_gg", 1.804015897244e-3),
        ("/univariate/epsilon_hf", 1.141108875688),
        ("/univariate/p_value_hf", 1.537141017654e-3),
        ("/mauchly/statistic", 0.9599197605528),
        ("/mauchly/p_value", 0.7985316348705),
    ];
    for (pointer, value) in expected {
        assert_close(both.pointer(pointer).unwrap(), &json!(value), 1e-9);
    }

    let rows = desk.read("models/weeks.csv");
    let last = rows.lines().last().unwrap();
    desk.write(
        "models/weeks.csv",
        rows.replace(last, "P14,placebo,12,NA,6"),
    );
    let gappy = desk.json(&line);
    let counts = ["n", "n_dropped", "n_subjects", "subjects_dropped"].map(|key| gappy[key].clone());
    assert_eq!(json!(counts), json!([39, 3, 13, ["P14"]]));
    desk.write("models/weeks.csv", format!("{rows}{last}\n"));
    desk.run(&line).ends(1, &["'P14'", "week = '12'"]);
}

#[test]
fn too_few_subjects_for_wilks_get_the_corrected_f() {
    let result = Desk::new().json(&format!(
        "{WEEKS} --vars pain --within week --where patient=P01,P02"
    ));
    assert!(result["wilks"].is_null() && result["method"] == "approximate");
    assert_eq!(
        result["p_value"],
        result["terms"][0]["univariate"]["p_value_gg"]
    );
}

#[test]
fn two_groups_make_a_pair_that_is_the_whole_test() {
    for (design, test) in [
        ("", "manova"),
        ("--covariates year", "manova"),
        ("--unequal", "johansen"),
    ] {
        let result = Desk::new().json(&format!("{BILLS} --by sex --pairwise {design}"));
        assert_close(
            &result["pairwise"][0]["p_value_adjusted"],
            &result["p_value"],
            1e-9,
        );
        assert_eq!(result["test"], test);
    }
}

#[test]
fn a_page_has_the_plots_and_keeps_labels_as_text() {
    let desk = Desk::new();
    desk.write(
        "penguins.csv",
        desk.read("penguins.csv").replace("female", "<script>"),
    );
    desk.run(&format!(
        "{BILLS} --model sex*species --pairwise --html page.html"
    ))
    .ends(0, &[]);
    let page = desk.read("page.html");
    assert!(page.contains("by sex and species") && page.contains("H and E for"));
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("NaN"));
}

#[test]
fn a_mistake_is_named() {
    let desk = Desk::new();
    let cases: [(&str, i32, &[&str]); 11] = [
        ("", 2, &["--by", "--model"]),
        (
            "--model species*+sex",
            2,
            &["character 9", "species*[here]+sex"],
        ),
        ("--model species+sx", 1, &["species+[here]sx", "\"sex\""]),
        ("--model bill_depth_mm", 2, &["--vars", "--model"]),
        ("--model sex --by species", 2, &["only one"]),
        (
            "--model sex --factors year",
            2,
            &["'year'", "not in the model"],
        ),
        ("--model sex --type 1", 2, &["2 or 3"]),
        ("--within year", 2, &["--subject"]),
        (
            "--by sex --unequal --strata island",
            2,
            &["permute --unequal"],
        ),
        (
            "--model species*island --type 3",
            1,
            &["species = 'Chinstrap', island = 'Biscoe'"],
        ),
        (
            "--by species --strata island --where species=Gentoo,Chinstrap",
            1,
            &["'species'", "strata"],
        ),
    ];
    for (options, status, words) in cases {
        desk.run(&format!("{BILLS} {options}")).ends(status, words);
    }
}
