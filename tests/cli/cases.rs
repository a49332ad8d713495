//! The independent values of `tests/data/cases.json`.

use serde_json::Value;

use crate::support::{Desk, assert_close};

#[test]
fn every_case_gives_its_values_status_and_words() {
    let desk = Desk::new();
    let cases: Vec<Value> = serde_json::from_str(&desk.read("cases.json")).unwrap();
    assert!(cases.len() > 30);
    for case in cases {
        let line = case["args"].as_str().unwrap();
        println!("{line}");
        let words = case["mentions"].as_array().into_iter().flatten();
        let words: Vec<&str> = words.filter_map(Value::as_str).collect();
        let run = desk.run(&format!("{line} --json"));
        run.ends(case["exit"].as_i64().unwrap_or(0) as i32, &words);
        for (path, wanted) in case["expect"].as_object().into_iter().flatten() {
            let json = run.json();
            let got = json
                .pointer(&format!("/{}", path.replace('.', "/")))
                .unwrap();
            if wanted.is_f64() {
                assert_close(got, wanted, case["rtol"].as_f64().unwrap_or(1e-8));
            } else {
                assert_eq!(got, wanted, "{path}");
            }
        }
    }
}
