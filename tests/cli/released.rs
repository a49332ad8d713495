//! What the release printed is still printed, seeded results too, and what it stored still opens.

use serde_json::Value;

use crate::support::Desk;

/// Adds the paths at which `now` lacks what `then` had. Warnings are prose, and may be reworded.
fn losses(then: &Value, now: Option<&Value>, path: &str, found: &mut Vec<String>) {
    match (then, now) {
        (Value::Object(fields), Some(Value::Object(own))) => {
            for (name, field) in fields.iter().filter(|(name, _)| *name != "warnings") {
                losses(field, own.get(name), &format!("{path}.{name}"), found);
            }
        }
        (Value::Array(items), Some(Value::Array(own))) if items.len() == own.len() => {
            for (i, item) in items.iter().enumerate() {
                losses(item, own.get(i), &format!("{path}.{i}"), found);
            }
        }
        // An estimate of the error changes with the way of summing.
        (Value::Number(_), Some(Value::Number(_))) if path.ends_with(".relative_error") => {}
        (Value::Number(a), Some(Value::Number(b))) if a.is_f64() && b.is_f64() => {
            let (a, b) = (a.as_f64().unwrap(), b.as_f64().unwrap());
            found.extend(((a - b).abs() > 1e-9 * a.abs()).then(|| path.to_owned()));
        }
        _ => found.extend((Some(then) != now).then(|| path.to_owned())),
    }
}

#[test]
fn every_released_field_keeps_its_value() {
    let (desk, mut found) = (Desk::new(), Vec::new());
    let commands = desk.read("released/commands.txt");
    for (name, line) in commands.lines().map(|line| line.split_once(": ").unwrap()) {
        let then = serde_json::from_str(&desk.read(&format!("released/{name}.json"))).unwrap();
        losses(&then, Some(&desk.json(line)), name, &mut found);
    }
    // Corrected results: these were F approximations, which `f_p_value` still gives.
    let mut corrected = Vec::new();
    for (name, criterion) in ["manova", "regression"]
        .into_iter()
        .flat_map(|name| ["pillai", "hotelling_lawley", "roy"].map(|own| (name, own)))
    {
        let fields = ["p_value", "log_p_value", "method", "lower_bound"];
        let count = if criterion == "roy" { 4 } else { 3 };
        corrected.extend(
            fields[..count]
                .iter()
                .map(|field| format!("{name}.{criterion}.{field}")),
        );
    }
    found.sort();
    corrected.sort();
    assert_eq!(found, corrected);
}

#[test]
fn a_design_is_stored_as_the_release_stored_it() {
    let desk = Desk::new();
    desk.run("compare small.csv --by arm --categorical pest --continuous size,mass --design-out now.toml").ends(0, &[]);
    let drawn = |design: &str| {
        desk.run(&format!("simulate {design}"))
            .ends(0, &[])
            .out
            .clone()
    };
    assert_eq!(drawn("released/design.toml"), drawn("now.toml"));
}
