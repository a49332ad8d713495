//! Keywords as a dictionary or a nested list, written as the command line has them.

use std::path::PathBuf;

use mixloc_analysis::Result;
use serde_json::{Map, Value};

use super::failure::usage;

const MOST_THREADS: f64 = 1024.0;

/// Takes out `threads`, which is 0 for all cores.
pub(super) fn take_threads(options: &mut Map<String, Value>) -> Result<usize> {
    let Some(value) = take(options, "threads") else {
        return Ok(0);
    };
    let is_allowed = |count: &f64| (1.0..=MOST_THREADS).contains(count) && count.fract() == 0.0;
    let count = value.as_f64().filter(is_allowed);
    count.map(|count| count as usize).ok_or_else(|| {
        usage(format!(
            "'threads' cannot be {value}: it must be a whole number from 1 to {MOST_THREADS}"
        ))
    })
}

/// Takes out `html`, the path of the page.
pub(super) fn take_html(options: &mut Map<String, Value>) -> Result<Option<PathBuf>> {
    match take(options, "html") {
        None => Ok(None),
        Some(Value::String(path)) => Ok(Some(path.into())),
        Some(other) => Err(usage(format!(
            "'html' cannot be {other}: it must be a path"
        ))),
    }
}

fn take(options: &mut Map<String, Value>, key: &str) -> Option<Value> {
    options.shift_remove(key).filter(|value| !value.is_null())
}

/// Rewrites the values that have a shape of their own in Python and R.
pub(super) fn flatten(options: &mut Map<String, Value>) {
    for (key, value) in options {
        *value = match (key.as_str(), &*value) {
            ("where", Value::Object(columns)) => each(columns, |column, values| {
                let quoted = |text: &String| format!("\"{}\"", text.replace('"', "\"\""));
                let values: Vec<String> = texts(values).iter().map(quoted).collect();
                [format!("{column}={}", values.join(","))]
            }),
            ("na", Value::Object(columns)) => each(columns, |column, values| {
                Vec::from_iter(texts(values).iter().map(|text| format!("{column}={text}")))
            }),
            ("score", Value::Object(columns)) => each(columns, |column, scores| {
                let scores = scores.as_object().into_iter().flatten();
                let scores = scores.map(|(label, number)| format!("\"{label}\":{number}"));
                [format!("{column}={}", Vec::from_iter(scores).join(","))]
            }),
            ("state", Value::Object(states)) => each(states, |label, numbers| {
                let numbers = texts(numbers).join(",");
                [format!("{label}:{}", numbers.replacen(',', ":", 1))]
            }),
            ("block", Value::Array(blocks)) => {
                blocks.iter().map(|block| texts(block).join(",")).collect()
            }
            ("curve", Value::Bool(true)) => Value::Array(Vec::new()),
            ("curve", Value::Bool(false)) => Value::Null,
            _ => continue,
        };
    }
}

fn each<I: IntoIterator<Item = String>>(
    entries: &Map<String, Value>,
    write: impl Fn(&str, &Value) -> I,
) -> Value {
    let written = entries.iter().flat_map(|(name, value)| write(name, value));
    written.collect()
}

/// The items of a list of any depth, as the cells of a table in memory would be labelled.
fn texts(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(texts).collect(),
        Value::String(text) => vec![text.clone()],
        Value::Bool(truth) => vec![truth.to_string().to_uppercase()],
        other => vec![other.to_string()],
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn dictionaries_and_nested_lists_are_written_out() {
        let mut options = json!({
            "where": { "site": ["Paris, TX", "a\"b"], "done": true },
            "na": { "walk": [-99, "ND"] },
            "score": { "pain": { "none": 0, "a little": 1.5 } },
            "state": { "pass": [0.7, [50, 2]], "fail": 0.3 },
            "block": ["a", ["b", "c"]],
            "curve": true,
            "vars": ["a", "b"],
        });
        super::flatten(options.as_object_mut().unwrap());
        let written = json!({
            "where": [r#"site="Paris, TX","a""b""#, r#"done="TRUE""#],
            "na": ["walk=-99", "walk=ND"],
            "score": [r#"pain="none":0,"a little":1.5"#],
            "state": ["pass:0.7:50,2", "fail:0.3"],
            "block": ["a", "b,c"],
            "curve": [],
            "vars": ["a", "b"],
        });
        assert_eq!(options, written);
    }
}
