//! Lists of command lines, each with independent values, its exit status and words that it must say.

use serde_json::Value;

use crate::support::Desk;

/// The value at a dotted path. In a list, a step is an index or a `name`.
fn at<'a>(json: &'a Value, path: &str) -> &'a Value {
    path.split('.').fold(json, |value, step| {
        match (value.as_array(), step.parse::<usize>()) {
            (Some(items), Ok(index)) => &items[index],
            (Some(items), Err(_)) => items.iter().find(|item| item["name"] == step).unwrap(),
            (None, _) => value.get(step).unwrap(),
        }
    })
}

fn check(file: &str, least: usize) {
    let desk = Desk::new();
    let cases: Vec<Value> = serde_json::from_str(&desk.read(file)).unwrap();
    assert!(cases.len() >= least);
    for case in cases {
        let line = case["args"].as_str().unwrap();
        println!("{line}");
        let words = |key: &str| {
            Vec::from_iter(
                case[key]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .filter_map(Value::as_str),
            )
        };
        let run = desk.run(&format!("{line} --json"));
        run.ends(
            case["exit"].as_i64().unwrap_or(0) as i32,
            &words("mentions"),
        );
        assert!(
            words("omits").iter().all(|word| !run.err.contains(word)),
            "{}",
            run.err
        );
        for (path, wanted) in case["expect"].as_object().into_iter().flatten() {
            let json = run.json();
            let got = at(&json, path);
            if wanted.is_f64() || got.is_f64() {
                let (got, wanted) = (got.as_f64().unwrap(), wanted.as_f64().unwrap());
                let allowed = case["rtol"].as_f64().unwrap_or(1e-8) * wanted.abs()
                    + case["atol"].as_f64().unwrap_or(0.0);
                assert!(
                    (got - wanted).abs() <= allowed,
                    "{path} is {got}, not {wanted}"
                );
            } else {
                assert_eq!(got, wanted, "{path}");
            }
        }
    }
}

#[test]
fn every_case_gives_its_values_status_and_words() {
    check("cases.json", 31);
}

#[test]
fn real_studies_give_their_values_and_warnings() {
    check("studies/cases.json", 20);
}

#[test]
fn the_special_cases_are_the_classical_tests() {
    check("studies/classical.json", 10);
}
