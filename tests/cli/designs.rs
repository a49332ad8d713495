//! Strata, covariates, subjects, gaps and unequal spread in `compare` and `hotelling`.

use serde_json::Value;

use crate::support::{Desk, assert_close};

const OUTCOMES: &str = "--by arm --categorical cured,rash --continuous walk,sleep";

/// Writes a file of the invented studies again, with one more column made from each row's fields.
fn with_column(
    desk: &Desk,
    file: &str,
    name: &str,
    value: impl Fn(usize, &dyn Fn(&str) -> String) -> String,
) {
    let text = desk.read(&format!("studies/{file}"));
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let line = |(i, row): (usize, &Vec<&str>)| {
        let field =
            |name: &str| row[rows[0].iter().position(|own| *own == name).unwrap()].to_owned();
        format!(
            "{},{}\n",
            row.join(","),
            if i == 0 {
                name.to_owned()
            } else {
                value(i, &field)
            }
        )
    };
    desk.write(
        "more.csv",
        rows.iter().enumerate().map(line).collect::<String>(),
    );
}

#[test]
fn a_covariate_in_any_unit_or_at_a_huge_offset_gives_the_same_answer() {
    let desk = Desk::new();
    let changes: [fn(f64) -> f64; 3] = [
        |x| x * 1e-200,
        |x| x * -1e200,
        |x| (10.0 * x).round() + 1e13,
    ];
    for form in [
        "",
        "--strata centre",
        "--effects main",
        "--unequal --permutations 999",
    ] {
        let wanted = desk.json(&format!(
            "compare studies/trial.csv {OUTCOMES} --covariates baseline {form}"
        ));
        for change in changes {
            with_column(&desk, "trial.csv", "x", |_, field| {
                format!("{:e}", change(field("baseline").parse().unwrap()))
            });
            let got = desk.json(&format!(
                "compare more.csv {OUTCOMES} --covariates x {form}"
            ));
            assert_close(&got["p_value"], &wanted["p_value"], 1e-9);
            assert_close(
                &got["outcomes"][2]["upper"],
                &wanted["outcomes"][2]["upper"],
                1e-9,
            );
        }
    }
}

#[test]
fn what_is_confounded_with_the_groups_is_named() {
    let desk = Desk::new();
    with_column(&desk, "trial.csv", "site", |i, field| {
        format!("{}{}", field("arm"), i % 2)
    });
    for command in [
        format!("compare more.csv {OUTCOMES}"),
        format!("compare more.csv {OUTCOMES} --unequal"),
        "hotelling more.csv --by arm --vars walk".to_owned(),
    ] {
        desk.run(&format!("{command} --strata site"))
            .ends(1, &["'site' is confounded", "--subject"]);
        desk.run(&format!("{command} --covariates baseline,site"))
            .ends(1, &["'site=", "confounded", "--covariates"]);
    }
    with_column(&desk, "trial.csv", "site", |i, field| {
        if i == 1 {
            "9".to_owned()
        } else {
            field("centre")
        }
    });
    desk.run(&format!("compare more.csv {OUTCOMES} --strata site"))
        .ends(0, &["1 of the 5 strata", "one group only"]);
}

#[test]
fn a_covariate_that_marks_one_cell_keeps_the_p_value_of_the_real_wilks_test() {
    let desk = Desk::new();
    with_column(&desk, "trial.csv", "x", |_, field| {
        u8::from(field("arm") == "drug" && field("cured") == "yes").to_string()
    });
    let json = desk.json(
        "compare more.csv --by arm --categorical cured --continuous walk,sleep --covariates x",
    );
    let real = &json["parts"]["continuous"];
    assert_eq!(
        (&real["df_hypothesis"], &real["df_error"]),
        (&1.into(), &44.into())
    );
    let carried = desk.json(&format!(
        "dist wilks --dim 2 --df-hypothesis 2 --df-error 43 --at {}",
        json["wilks"]
    ));
    assert_close(&carried["cdf"], &real["p_value"], 1e-9);
}

#[test]
fn a_pair_of_groups_is_tested_as_if_it_were_alone() {
    let desk = Desk::new();
    let line =
        "compare penguins.csv --by year --categorical sex --continuous bill_depth_mm,body_mass_g";
    for form in [
        "--strata species",
        "--covariates bill_length_mm",
        "--missing keep --strata species --permutations 999",
    ] {
        let pair = desk.json(&format!("{line} {form} --pairwise"))["pairwise"][1].clone();
        let alone = desk.json(&format!("{line} {form} --where year=2007,2009"));
        assert_eq!(
            (&pair["first"], &pair["second"]),
            (&"2007".into(), &"2009".into())
        );
        assert_close(&pair["p_value"], &alone["p_value"], 1e-9);
    }
}

#[test]
fn advice_is_not_repeated_once_it_is_followed() {
    let desk = Desk::new();
    let cases = [
        (
            "zero-for-non-users.csv --by arm --categorical user --continuous dose",
            "--permutations",
            "--permutations 999",
        ),
        (
            "visits.csv --by arm --continuous walk",
            "--subject",
            "--subject id",
        ),
        (
            "trial-gaps.csv --by arm --continuous walk,sleep",
            "--missing keep",
            "--missing keep",
        ),
        (
            "many-yes-no.csv --by arm --categorical cured,x0..x5",
            "--effects main",
            "--effects main",
        ),
        (
            "unequal-spread.csv --by arm --continuous walk,sleep --permutations 999",
            "--unequal",
            "--unequal",
        ),
    ];
    for (line, advice, following) in cases {
        desk.run(&format!("compare studies/{line}"))
            .ends(0, &[advice]);
        let again = desk.run(&format!("compare studies/{line} {following}"));
        assert!(!again.ends(0, &[]).err.contains(advice), "{}", again.err);
    }
    // With one outcome, a row that lacks it cannot be kept.
    assert!(
        !desk
            .run("compare studies/trial-gaps.csv --by arm --continuous walk")
            .err
            .contains("--missing")
    );
}

#[test]
fn a_variable_without_spread_in_a_state_is_not_called_exact() {
    let run = Desk::new().run("compare studies/zero-for-non-users.csv --by arm --categorical user --continuous dose --json");
    assert_eq!(
        run.ends(0, &["'dose' is constant in the state 'user=no'"])
            .json()["method"],
        "approximate"
    );
}

#[test]
fn states_are_shown_with_their_columns_and_keep_their_labels_in_json() {
    let (desk, line) = (Desk::new(), format!("compare studies/trial.csv {OUTCOMES}"));
    let text = desk.run(&format!("{line} --html page.html")).out;
    assert!(
        text.contains("cured/rash") && text.contains("share of cured=no, rash=yes"),
        "{text}"
    );
    assert!(desk.read("page.html").contains("cured=yes, rash=no"));
    assert_eq!(desk.json(&line)["states"][1], "no/yes");
}

#[test]
fn counted_rows_give_what_their_expansion_gives() {
    let desk = Desk::new();
    with_column(&desk, "trial.csv", "k", |i, _| (i % 3).to_string());
    let counted = desk.read("more.csv");
    let copies =
        |(i, line): (usize, &str)| format!("{line}\n").repeat(if i == 0 { 1 } else { i % 3 });
    desk.write(
        "long.csv",
        counted.lines().enumerate().map(copies).collect::<String>(),
    );
    for form in ["", "--strata centre --covariates baseline"] {
        let [got, wanted] = ["more.csv --counts k", "long.csv"]
            .map(|file| desk.json(&format!("compare {file} {OUTCOMES} {form}")));
        assert_eq!(got["n"], wanted["n"]);
        assert_close(&got["p_value"], &wanted["p_value"], 1e-9);
    }
}

#[test]
fn every_form_has_a_page_with_its_effects_and_its_own_law() {
    let desk = Desk::new();
    let forms = [
        ("", "exact law"),
        ("--strata centre", "The exact law"),
        (
            "--strata centre --algorithm sample --time-budget 0.1",
            "permutations",
        ),
        ("--missing keep --permutations 999", "arrangements"),
    ];
    for (form, law) in forms {
        let json: Value = desk.json(&format!(
            "compare studies/trial-gaps.csv {OUTCOMES} {form} --html page.html"
        ));
        let page = desk.read("page.html");
        for words in [
            "Effects on the means",
            "Effects on the shares",
            "canonical variate",
            "mean (SD)",
            "Missing values",
            law,
        ] {
            assert!(page.contains(words), "{form}: {words}");
        }
        assert!(!page.contains("NaN") && json["outcomes"].as_array().unwrap().len() == 4);
    }
}

#[test]
fn tiny_tied_studies_give_a_p_value_or_a_refusal() {
    let (desk, mut state) = (Desk::new(), 1u64);
    let mut below = |count: u64| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % count
    };
    let forms = [
        "--strata s",
        "--covariates x",
        "--subject s --covariates x",
        "--effects main --pairwise",
        "--missing keep --strata s",
        "--unequal --covariates x",
    ];
    for round in 0..90 {
        let rows = (0..3 + below(9)).map(|_| {
            let y = ["1", "2", "4.5", ""][below(4) as usize];
            format!(
                "g{},{},{},{y},{},{}\n",
                below(3),
                below(3),
                below(3),
                below(4),
                below(3)
            )
        });
        desk.write(
            "tiny.csv",
            format!("g,s,c,y,z,x\n{}", rows.collect::<String>()),
        );
        let line = format!(
            "compare tiny.csv --by g --categorical c --continuous y,z {} --html page.html",
            forms[round % forms.len()]
        );
        let run = desk.run(&line);
        assert!(
            !run.out.contains("NaN") && !run.err.contains("panic"),
            "{line}\n{}{}{}",
            desk.read("tiny.csv"),
            run.out,
            run.err
        );
        run.ends(i32::from(run.out.is_empty()), &[]);
    }
}
