//! What every result promises, and the identities between commands.

use serde_json::json;

use crate::support::{Desk, REPORTS, assert_close};

#[test]
fn every_test_has_the_common_fields() {
    let desk = Desk::new();
    for line in REPORTS.iter().filter(|line| !line.starts_with("power")) {
        let json = desk.json(line);
        let common =
            "test statistic p_value log_p_value method n n_dropped warnings standard_error seed";
        for field in common.split(' ') {
            assert!(json.get(field).is_some(), "{line}: no {field}");
        }
        let method = json["method"].as_str().unwrap();
        assert!(
            ["exact", "approximate", "sampled"].contains(&method),
            "{line}"
        );
        assert_eq!(
            method == "sampled",
            json["standard_error"].is_f64(),
            "{line}"
        );
        if let Some(ln) = json["log_p_value"].as_f64() {
            assert_close(&json["p_value"], &json!(ln.exp()), 1e-12);
        }
    }
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let desk = Desk::new();
    // Long enough to be read in several chunks.
    desk.write(
        "long.csv",
        &desk.run("simulate design-two-sample.toml --n 30000").out,
    );
    let more = [
        "manova long.csv --by group --vars y1..y3",
        "dist lrt --groups 9,9,9 --states 7,20 --dim 2 --at 30 --algorithm sample --time-budget 0.2",
    ];
    for line in REPORTS.into_iter().chain(more) {
        let with = |threads| desk.json(&format!("{line} --threads {threads}"));
        assert_eq!(with(1), with(3), "{line}");
    }
}

#[test]
fn the_seed_changes_only_what_is_sampled() {
    let desk = Desk::new();
    let p = |line: &str, seed| desk.json(&format!("{line} --seed {seed}"))["p_value"].clone();
    let permute = "permute penguins.csv --by year --vars bill_length_mm --permutations 9999";
    assert_ne!(p(permute, 1), p(permute, 2));
    assert_eq!(p(REPORTS[0], 1), p(REPORTS[0], 2));
}

#[test]
fn four_commands_agree_on_two_groups_with_one_state() {
    let desk = Desk::new();
    let p =
        |line: &str| desk.json(&format!("{line} size,mass small.csv --by arm"))["p_value"].clone();
    for other in ["manova --vars", "compare --continuous", "stepdown --block"] {
        assert_close(&p(other), &p("hotelling --vars"), 1e-12);
    }
}

#[test]
fn pairs_are_one_sample_of_differences() {
    let desk = Desk::new();
    desk.write("p.csv", "a,b,d\n5,1,4\n7,6,1\n9,2,7\n4,4,0\n8,5,3\n");
    let paired = desk.json("hotelling p.csv --vars a --minus b");
    // The differences have mean 3 and variance 7.5.
    assert_close(&paired["statistic"], &json!(5.0 * 9.0 / 7.5), 1e-12);
    assert_close(
        &paired["p_value"],
        &desk.json("hotelling p.csv --vars d")["p_value"],
        1e-12,
    );
}

#[test]
fn a_pair_of_groups_gets_the_test_of_its_own_rows() {
    let desk = Desk::new();
    let line = "compare penguins.csv --by island --categorical sex --continuous bill_depth_mm";
    let all = desk.json(&format!("{line} --pairwise"));
    let pair = desk.json(&format!("{line} --where island=Dream,Torgersen"));
    assert_close(&all["pairwise"][2]["p_value"], &pair["p_value"], 1e-9);
}

#[test]
fn numeric_group_codes_are_labels_in_numeric_order() {
    let desk = Desk::new();
    desk.write("g.csv", "g,y\n10,1\n10,2\n2,7\n2,9\n1,2\n1,4\n");
    desk.write("l.csv", "g,y\nc,1\nc,2\nb,7\nb,9\na,2\na,4\n");
    let of = |file| desk.json(&format!("manova {file} --by g --vars y"));
    assert_eq!(of("g.csv")["groups"], json!(["1", "2", "10"]));
    assert_eq!(of("g.csv")["p_value"], of("l.csv")["p_value"]);
}

#[test]
fn a_p_value_that_underflows_is_never_shown_as_zero() {
    let desk = Desk::new();
    let data = desk.run("simulate design-two-sample.toml --n 20000").out;
    let line = "hotelling - --by group --vars y1..y3";
    let json = desk.pipe(&data, &format!("{line} --json")).json();
    let exponent = json["log_p_value"].as_f64().unwrap() / std::f64::consts::LN_10;
    assert!(exponent < -400.0);
    assert!(
        desk.pipe(&data, line)
            .out
            .contains(&format!("e{} (exact)", exponent.floor()))
    );
}

#[test]
fn compare_says_which_role_it_gave_each_column() {
    let desk = Desk::new();
    let mut text = "id,arm,cured,dose\n".to_owned();
    for row in 1..=24 {
        let cured = ["no", "yes", "yes"][row % 3];
        text += &format!("{row},{},{cured},{}.5\n", row % 2, row * row % 17);
    }
    let report = desk.pipe(&text, "compare - --by arm").out;
    assert!(
        report.contains("categorical: cured; continuous: dose; left out as ids: id"),
        "{report}"
    );
}

#[test]
fn a_mistyped_group_gets_a_warning() {
    let desk = Desk::new();
    let data = desk.read("penguins.csv").replacen("Adelie", "Adlie", 1);
    for line in ["compare --continuous", "permute --permutations 9 --vars"] {
        desk.pipe(&data, &format!("{line} body_mass_g - --by species"))
            .ends(0, &["one row", "'Adlie'"]);
    }
}

#[test]
fn a_chart_marks_the_shifted_days_and_what_drove_them() {
    let line = "chart process.csv --subgroup day --categorical grade --continuous strength \
                --state pass:0.9:50 --state fail:0.1:25";
    let desk = Desk::new();
    let chart = desk.json(line);
    let subgroups = chart["subgroups"].as_array().unwrap();
    let signals = subgroups
        .iter()
        .filter(|subgroup| subgroup["signal"] == true);
    let signals: Vec<_> = signals.map(|s| json!([s["label"], s["driver"]])).collect();
    assert_eq!(
        json!(signals),
        json!([["Tue 9", "continuous"], ["Thu 11", "categorical"]])
    );
    let limit =
        desk.json("dist one-sample --n 12 --probabilities 0.9,0.1 --dim 1 --quantile 0.9973");
    assert_close(&subgroups[0]["limit"], &limit["quantile"], 1e-9);
}

#[test]
fn a_chart_warns_of_reused_labels_and_of_an_unfiltered_baseline() {
    let desk = Desk::new();
    let days = ["Mon", "Tue", "Mon"].map(|day| format!("{day},A,1\n{day},A,2\n{day},A,4\n"));
    desk.write("weeks.csv", format!("day,line,y\n{}", days.concat()));
    let line = "chart weeks.csv --subgroup day --continuous y --baseline weeks.csv";
    let warnings = |filter: &str| desk.json(&format!("{line} {filter}"))["warnings"].to_string();
    assert!(warnings("").contains("'Mon' are not together") && !warnings("").contains("--where"));
    let of_one_day = warnings("--where day=Tue");
    assert!(of_one_day.contains("--where does not apply") && !of_one_day.contains("together"));
}

const BRIEF_SAMPLE: &str = "--algorithm sample --time-budget 0.05 --json";

#[test]
fn the_far_tail_of_a_sparse_table_gets_its_value() {
    let rows = (0..550).map(|row| format!("{},{}\n", row / 2, row < 26));
    let data = format!("pair,rare\n{}", rows.collect::<String>());
    let line = format!("compare - --by pair --categorical rare {BRIEF_SAMPLE}");
    let result = Desk::new().pipe(&data, &line).json();
    assert_eq!(result["method"], "sampled");
    // The 26 fill 13 whole pairs: C(275, 13) / C(550, 26).
    assert_close(&result["p_value"], &2.563488e-23.into(), 0.03);
}

#[test]
fn a_p_value_that_is_only_a_bound_says_so() {
    let cell = |i: usize| {
        format!(
            "{},{},{}\n",
            i / 4,
            i % 4,
            if i / 4 == i % 4 { 5000 } else { 1 }
        )
    };
    let data = format!("group,state,n\n{}", (0..16).map(cell).collect::<String>());
    let line = format!("compare - --by group --categorical state --counts n {BRIEF_SAMPLE}");
    let result = Desk::new().pipe(&data, &line).json();
    assert_eq!(result["method"], "approximate");
    assert!(result["warnings"].to_string().contains("upper bound"));
}
