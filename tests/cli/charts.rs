//! Control charts.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close};

const OUTCOMES: &str = "--categorical grade --continuous width,depth";

fn chart(desk: &Desk, options: &str) -> Value {
    desk.json(&format!(
        "chart chart/days.csv {OUTCOMES} --baseline chart/baseline.csv {options}"
    ))
}

fn signals(chart: &Value) -> Vec<&Value> {
    let subgroups = chart["subgroups"].as_array().unwrap().iter();
    subgroups.filter(|point| point["signal"] == true).collect()
}

/// The values were computed independently, by listing the tables.
#[test]
fn subgroups_and_single_rows_have_exact_p_values() {
    let desk = Desk::new();
    let days = chart(&desk, "--subgroup day");
    let expected = [
        0.37641052668110375,
        0.8390920663738332,
        1.7527654458320287e-5,
    ];
    for (i, p) in expected.into_iter().enumerate() {
        assert_close(&days["subgroups"][i]["p_value"], &json!(p), 1e-9);
    }
    assert_eq!(
        (&days["method"], &days["average_run_length"]),
        (&json!("exact"), &Value::Null)
    );
    let rows = chart(&desk, "");
    let [signal] = signals(&rows)[..] else {
        panic!("{rows}")
    };
    assert_close(&signal["p_value"], &json!(0.0003265101932938724), 1e-9);
    assert_eq!(signal["causes"][0]["variable"], "depth");
}

#[test]
fn a_baseline_as_a_standard_has_its_limits_and_no_run_length() {
    let desk = Desk::new();
    let old = chart(&desk, "--subgroup day --baseline-as-standard");
    assert_eq!(
        (&old["method"], &old["average_run_length"]),
        (&json!("approximate"), &Value::Null)
    );
    let shares = &old["standard"]["probabilities"];
    let limit = desk.json(&format!(
        "dist one-sample --n 3 --probabilities {},{} --dim 2 --quantile 0.9973",
        shares[0], shares[1]
    ));
    assert_close(&old["subgroups"][0]["limit"], &limit["quantile"], 1e-9);
    desk.run(&format!(
        "chart chart/days.csv {OUTCOMES} --baseline chart/baseline.csv --baseline-as-standard"
    ))
    .ends(2, &["give --subgroup", "leave out --baseline-as-standard"]);
}

#[test]
fn screening_finds_a_slip_of_the_decimal_point() {
    let desk = Desk::new();
    let clean = desk.read("chart/baseline.csv");
    desk.write(
        "slip.csv",
        clean
            .replace("21.35,8.84", "21.35,88.4")
            .replace("19.39,", ","),
    );
    let screened = desk.json(&format!("chart slip.csv {OUTCOMES} --screen"));
    let [signal] = signals(&screened)[..] else {
        panic!("{screened}")
    };
    assert_eq!(signal["causes"][0]["variable"], "depth");
    // Its label is its line in the file, whatever was dropped above it.
    desk.write(
        "gap.csv",
        desk.read("slip.csv").replacen('\n', "\npass,,8\n", 1),
    );
    let line = desk
        .read("gap.csv")
        .lines()
        .position(|line| line.contains("88.4"));
    let screened = desk.json(&format!("chart gap.csv {OUTCOMES} --screen"));
    assert_eq!(
        signals(&screened)[0]["label"],
        (line.unwrap() + 1).to_string()
    );
    desk.run(&format!(
        "chart chart/days.csv {OUTCOMES} --baseline slip.csv"
    ))
    .ends(
        0,
        &[
            "in the baseline, the residuals do not look normal",
            "--screen",
        ],
    );
    desk.run(&format!("chart slip.csv {OUTCOMES} --baseline ./slip.csv"))
        .ends(0, &["tested against themselves"]);
}

#[test]
fn a_long_chart_has_a_short_page() {
    let desk = Desk::new();
    let row = |i: u32| {
        format!(
            "{}\n",
            f64::from(i * 7919 % 101) + if i < 15_000 { 0.0 } else { 150.0 }
        )
    };
    desk.write(
        "past.csv",
        format!("y\n{}", (0..200).map(row).collect::<String>()),
    );
    desk.write(
        "new.csv",
        format!("y\n{}", (0..20_000).map(row).collect::<String>()),
    );
    let run = desk.run("chart new.csv --continuous y --baseline past.csv --html page.html");
    assert!(run.ends(0, &[]).out.contains("5000 signals in 20000 rows"));
    assert!(run.out.lines().count() < 80, "{}", run.out);
    let page = desk.read("page.html");
    assert!(page.len() < 200_000 && page.contains("Where the signals fall"));
}
