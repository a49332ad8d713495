//! `permute` with signs, sums, subjects, covariates, gaps and unequal spread.

use crate::support::{Desk, assert_close};

const PAIRS: &str = "studies/paired-wide.csv --vars walk_a,sleep_a --minus walk_b,sleep_b";

#[test]
fn flipping_signs_gives_the_trace_of_the_paired_t2() {
    let desk = Desk::new();
    for null in ["", "--mu 2,-0.25"] {
        let t2 = desk.json(&format!("hotelling {PAIRS} {null}"))["statistic"]
            .as_f64()
            .unwrap();
        let flipped = desk.json(&format!("permute {PAIRS} {null}"));
        assert_close(&flipped["statistic"], &(t2 / (t2 + 11.0)).into(), 1e-12);
        assert_eq!(
            (&flipped["n"], &flipped["permutations"]),
            (&12.into(), &4096.into())
        );
        assert_eq!(flipped["form"], "sign-flips");
    }
}

#[test]
fn pairs_give_one_answer_in_every_shape() {
    let desk = Desk::new();
    for statistic in ["pillai", "max-t", "sum"] {
        let shapes = [
            PAIRS.to_owned(),
            format!("{PAIRS} --missing keep"),
            "studies/paired-wide.csv --vars walk_a-walk_b,sleep_a-sleep_b --mu 0,0".to_owned(),
            "studies/paired.csv --vars walk,sleep --by arm --subject id".to_owned(),
        ];
        let counts = shapes.map(|shape| {
            desk.json(&format!("permute {shape} --statistic {statistic}"))["extreme"].clone()
        });
        assert!(counts.iter().all(|count| *count == counts[0]), "{counts:?}");
    }
}

#[test]
fn yes_no_pairs_give_mcnemars_exact_test() {
    let desk = Desk::new();
    // Seven pairs changed one way and one the other: 2 (1 + 8) / 2^8.
    let rows = [
        "no,yes\n".repeat(7),
        "yes,no\n".into(),
        "yes,yes\nno,no\n".repeat(2),
    ];
    desk.write("pairs.csv", format!("before,after\n{}", rows.concat()));
    let found = desk.json("permute pairs.csv --vars after --minus before");
    assert_close(&found["p_value"], &(18.0 / 256.0).into(), 1e-12);
    desk.write("other.csv", "before,after\nno,ill\nyes,well\nno,well\n");
    desk.run("permute other.csv --vars after --minus before")
        .ends(1, &["'after'", "same two values"]);
}

#[test]
fn the_studentised_test_is_that_of_compare() {
    let desk = Desk::new();
    let designs = [
        "trial-gaps.csv --missing keep --strata centre --covariates baseline",
        "trial.csv --unequal",
        "visits.csv --subject id",
    ];
    for design in designs {
        let both = format!("studies/{design} --by arm --permutations 999 --pairwise");
        let compared = desk.json(&format!(
            "compare {both} --categorical cured --continuous walk,sleep"
        ));
        let permuted = desk.json(&format!("permute {both} --vars cured,walk,sleep"));
        assert_eq!(permuted["kind"], "johansen");
        for field in ["form", "n", "statistic", "p_value", "outcomes", "pairwise"] {
            assert!(!permuted[field].is_null());
            assert_eq!(permuted[field], compared[field], "{design}: {field}");
        }
    }
}

#[test]
fn covariates_give_the_statistics_of_the_linear_model() {
    let desk = Desk::new();
    let both = "studies/trial.csv --by arm --vars walk,sleep --covariates baseline --strata centre";
    let run = desk.run(&format!("permute {both} --json"));
    run.ends(0, &["Freedman and Lane", "approximate"]);
    let (permuted, model) = (run.json(), desk.json(&format!("manova {both}")));
    assert_close(&permuted["statistic"], &model["pillai"]["statistic"], 1e-10);
    assert_close(&permuted["p_value"], &model["p_value"], 0.05);
}

#[test]
fn reversing_a_variable_is_negating_it() {
    let desk = Desk::new();
    desk.write("signs.csv", "arm,walk,pain,ease\na,5,20,-20\na,6,35,-35\na,7,10,-10\nb,2,30,-30\nb,3,60,-60\nb,5.5,70,-70\n");
    let sum = |vars: &str| {
        desk.json(&format!(
            "permute signs.csv --by arm --statistic sum --vars {vars}"
        ))
    };
    let (reversed, negated) = (sum("walk,pain --reverse pain"), sum("walk,ease"));
    assert_close(&reversed["statistic"], &negated["statistic"], 1e-12);
    assert_eq!(reversed["extreme"], 2);
    assert_eq!(
        sum("walk,pain --reverse pain --alternative greater")["extreme"],
        1
    );
    assert_ne!(sum("walk,pain")["extreme"], 2);
}

#[test]
fn advice_ends_once_it_is_followed() {
    let desk = Desk::new();
    let cases = [
        ("unequal-spread", "--unequal"),
        ("trial-gaps", "--missing keep"),
        ("visits", "--subject id"),
    ];
    for (file, remedy) in cases {
        let line = format!(
            "permute studies/{file}.csv --by arm --vars cured,walk,sleep --permutations 999"
        );
        let flag = remedy.split(' ').next().unwrap();
        desk.run(&line).ends(0, &[flag]);
        let mended = desk.run(&format!("{line} {remedy}"));
        assert!(!mended.ends(0, &[]).err.contains(flag), "{}", mended.err);
    }
}

#[test]
fn options_that_do_not_fit_are_refused_by_name() {
    let desk = Desk::new();
    let cases: [(&str, &[&str]); 8] = [
        ("", &["--by", "--mu"]),
        ("--by arm --on baseline", &["--covariates"]),
        ("--by arm --mu 1,2", &["--mu", "hotelling"]),
        ("--mu 1", &["2 variable(s)", "null mean"]),
        ("--mu 1,2 --covariates baseline", &["--by"]),
        ("--on baseline --unequal", &["--unequal", "--by"]),
        ("--by arm --reverse walk", &["--statistic sum"]),
        (
            "--by arm --statistic sum --reverse baseline",
            &["'baseline'", "--vars"],
        ),
    ];
    for (options, words) in cases {
        desk.run(&format!(
            "permute studies/trial.csv --vars walk,sleep {options}"
        ))
        .ends(2, words);
    }
}
