//! Filling in a request from keywords, with an error that names the one at fault.

use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use crate::error::{Error, Result, usage};

/// How alike two names must be for one to be suggested for the other.
const RESEMBLANCE: f64 = 0.8;

pub(crate) fn fill<R: Default + Serialize + DeserializeOwned>(
    given: Map<String, Value>,
) -> Result<R> {
    let Ok(Value::Object(defaults)) = serde_json::to_value(R::default()) else {
        return usage("this request takes no keywords");
    };
    let mut all = defaults.clone();
    for (key, value) in given {
        if !defaults.contains_key(&key) {
            return Err(unknown(&key, &defaults));
        }
        if value.is_null() {
            continue;
        }
        // Flattened fields lose their names in serde's errors, so each is tried on its own.
        let fault = |value: &Value| {
            let mut alone = defaults.clone();
            alone.insert(key.clone(), value.clone());
            serde_json::from_value::<R>(Value::Object(alone)).err()
        };
        let value = match forms(&value).into_iter().find(|form| fault(form).is_none()) {
            Some(form) => form,
            None => {
                let takes_list = fault(&Value::Array(Vec::new())).is_none();
                let listed =
                    (takes_list && !value.is_array()).then(|| Value::from([value.clone()]));
                let reason = fault(listed.as_ref().unwrap_or(&value));
                let reason = reason.map(|error| error.to_string()).unwrap_or_default();
                return usage(format!("'{key}' cannot be {value}: {reason}"));
            }
        };
        all.insert(key, value);
    }
    serde_json::from_value(Value::Object(all)).or_else(|error| usage(error.to_string()))
}

/// The value itself, and then what a loosely typed language may have meant by it.
fn forms(value: &Value) -> Vec<Value> {
    let items = value
        .as_array()
        .cloned()
        .unwrap_or_else(|| vec![value.clone()]);
    let whole = |item: &Value| match item.as_f64() {
        Some(x) if x.fract() == 0.0 && x.abs() < 9e15 => Value::from(x as i64),
        _ => item.clone(),
    };
    let text = |item: &Value| match whole(item) {
        Value::Number(number) => Value::from(number.to_string()),
        other => other,
    };
    let lists = [
        items.clone(),
        items.iter().map(whole).collect(),
        items.iter().map(text).collect(),
    ];
    let mut forms = vec![value.clone()];
    for list in lists {
        if let [only] = &list[..] {
            forms.push(only.clone());
        }
        forms.push(Value::Array(list));
    }
    forms
}

fn unknown(key: &str, known: &Map<String, Value>) -> Error {
    let scored = known
        .keys()
        .map(|name| (strsim::jaro_winkler(key, name), name));
    let advice = match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, name)) if score >= RESEMBLANCE => format!("did you mean '{name}'?"),
        _ => format!(
            "the options are {}",
            Vec::from_iter(known.keys().cloned()).join(", ")
        ),
    };
    Error::usage(format!("there is no option '{key}'; {advice}"))
}
