//! From a pilot study to a design, its power and simulated data.

use serde_json::json;

use crate::support::{Desk, assert_close};

#[test]
fn a_pilot_sizes_the_next_study() {
    let desk = Desk::new();
    let pilot = "compare small.csv --by arm --categorical pest --continuous size";
    desk.run(&format!("{pilot} --design-out next.toml"))
        .ends(0, &[]);
    let found = desk.json("power next.toml --target 0.95");
    assert_eq!(
        (&found["groups"], &found["method"]),
        (&json!(["A", "B"]), &json!("exact"))
    );
    let n = found["n"][0].as_u64().unwrap();
    let power = |n| {
        desk.json(&format!("power next.toml --n {n}"))["power"]
            .as_f64()
            .unwrap()
    };
    assert!(power(n - 1) < 0.95 && 0.95 <= power(n));
}

#[test]
fn simulated_data_gives_its_design_back() {
    let desk = Desk::new();
    let data = desk.run("simulate design-two-sample.toml --n 20000").out;
    desk.pipe(&data, "compare - --by group --design-out fitted.toml")
        .ends(0, &[]);
    let power = |file| desk.json(&format!("power {file} --n 20"))["power"].clone();
    assert_close(&power("fitted.toml"), &power("design-two-sample.toml"), 0.1);
}

#[test]
fn simulated_csv_and_json_hold_the_same_numbers() {
    let desk = Desk::new();
    let line = "simulate design-one-sample.toml --seed 5";
    let (csv, json) = (desk.run(line).out, desk.json(line));
    assert_eq!(json["columns"], json!(["group", "state", "y1"]));
    let fields = |row: &str| {
        let fields: Vec<&str> = row.split(',').collect();
        json!([fields[0], fields[1], fields[2].parse::<f64>().unwrap()])
    };
    let rows: Vec<_> = csv.lines().skip(1).map(fields).collect();
    assert_eq!((rows.len(), &json!(rows)), (15, &json["rows"]));
    assert_ne!(
        csv,
        desk.run("simulate design-one-sample.toml --seed 6").out
    );
}

#[test]
fn simulated_names_stay_text_and_apart() {
    let desk = Desk::new();
    let design = "variables = ['State']\nstates = ['a,\"b']\ncovariance = [[1]]\n\
                  [null]\nprobabilities = [1]\nmeans = [[0]]\n\
                  [[group]]\nname = '=1+1'\nn = 1\nprobabilities = [1]\nmeans = [[0]]\n";
    let run = desk.pipe(design, "simulate -");
    assert!(
        run.ends(0, &["'=1+1"])
            .out
            .starts_with("group,state_,State\n'=1+1,\"a,\"\"b\",")
    );
}

#[test]
fn a_design_saved_as_utf_16_is_the_same_design() {
    let desk = Desk::new();
    let text = format!(
        "\u{feff}{}",
        desk.read("design-two-sample.toml").replace('\n', "\r\n")
    );
    desk.write(
        "wide.toml",
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    assert_eq!(
        desk.json("power wide.toml"),
        desk.json("power design-two-sample.toml")
    );
}

#[test]
fn a_faulty_design_is_refused_with_its_key() {
    let desk = Desk::new();
    let good = desk.read("design-one-sample.toml");
    let faults = [
        ("n = 15", "size = 15", "`size`"),
        ("0.65", "0.75", "`probabilities` of group 1"),
        (
            "covariance = [[25.0]]",
            "covariance = [[-1.0]]",
            "`covariance`",
        ),
        ("covariance", "version = 9\ncovariance", "newer mixloc"),
    ];
    for (old, new, words) in faults {
        desk.write("bad.toml", good.replace(old, new));
        desk.run("power bad.toml").ends(1, &["bad.toml", words]);
    }
    desk.write(
        "flat.toml",
        desk.read("design-two-sample.toml")
            .replace("0.5, 0.3", "0.0, 0.0"),
    );
    desk.run("power flat.toml --target 0.8")
        .ends(1, &["no effect"]);
}

#[test]
fn the_tests_side_by_side_have_the_powers_that_each_has_alone() {
    let desk = Desk::new();
    let line = "power design-one-sample.toml --replicates 2000 --test";
    let all = desk.json(&format!("{line} all"));
    assert_eq!(all["tests"].as_array().unwrap().len(), 5);
    for entry in all["tests"].as_array().unwrap() {
        let alone = desk.json(&format!("{line} {}", entry["test"].as_str().unwrap()));
        assert_eq!(entry["power"], alone["power"]);
    }
}
