//! The JSON form, and the objects that several results share.
//!
//! `serde_json` writes the shortest digits that give back the same `f64`, and `null` for a number
//! that is not finite.

use mixloc_stats::{CellMeans, Checks, Interval, PValue, Parts, Standard, WilksTest};
use serde_json::{Value, json};

use crate::{Report, document::LongArray, label::is_harmful};

impl Report<'_> {
    /// The report as one JSON object, in full precision. What does not apply is `null`, and so is
    /// an infinite number.
    pub fn to_json(&self) -> String {
        let mut text = "{".to_owned();
        for (name, value) in &self.json {
            text += &format!("\n  {}: ", json!(name));
            match self.long_array.as_ref().filter(|own| own.name == name) {
                Some(array) => write_items(array, &mut text),
                None => write_indented(value, "\n  ", &mut text),
            }
            text.push(',');
        }
        text += "\n  \"warnings\": ";
        write_indented(&json!(self.warnings), "\n  ", &mut text);
        text + "\n}\n"
    }
}

fn write_items(array: &LongArray<'_>, text: &mut String) {
    text.push('[');
    for index in 0..array.len {
        *text += if index == 0 { "\n    " } else { ",\n    " };
        write_indented(&(array.item)(index), "\n    ", text);
    }
    *text += if array.len == 0 { "]" } else { "\n  ]" };
}

/// Appends a value, with `newline` between its lines.
fn write_indented(value: &Value, newline: &str, text: &mut String) {
    let pretty = serde_json::to_string_pretty(value).unwrap_or_default();
    // The ASCII controls inside strings, line breaks among them, are escaped already.
    let is_special = |c: char| c == '\n' || (c >= '\u{7f}' && is_harmful(c));
    let mut start = 0;
    for (at, special) in pretty.match_indices(is_special) {
        *text += &pretty[start..at];
        match special.chars().next() {
            Some('\n') | None => *text += newline,
            Some(c) => *text += &format!("\\u{:04x}", u32::from(c)),
        }
        start = at + special.len();
    }
    *text += &pretty[start..];
}

/// The fields of two objects in one.
pub(crate) fn merged(mut first: Value, second: Value) -> Value {
    if let (Some(fields), Value::Object(more)) = (first.as_object_mut(), second) {
        fields.extend(more);
    }
    first
}

/// An array with a value for each item.
pub(crate) fn array<T>(items: impl IntoIterator<Item = T>, value: impl FnMut(T) -> Value) -> Value {
    items.into_iter().map(value).collect()
}

/// The fields of a p-value, all `null` if there is none.
pub(crate) fn p_value<'a>(p: impl Into<Option<&'a PValue>>) -> Value {
    let p = p.into();
    json!({
        "p_value": p.map(|p| p.value),
        "log_p_value": p.map(|p| p.ln_value),
        "method": p.map(|p| p.method.to_string()),
        "standard_error": p.and_then(|p| p.standard_error),
        "relative_standard_error": p.and_then(|p| p.relative_standard_error),
        "upper_bound": p.map(|p| p.is_bound),
    })
}

/// A statistic with the fields of its p-value.
pub(crate) fn test<'a>(statistic: impl Into<Value>, p: impl Into<Option<&'a PValue>>) -> Value {
    merged(json!({ "statistic": statistic.into() }), p_value(p))
}

pub(crate) fn adjusted<'a>(p: impl Into<Option<&'a PValue>>) -> Value {
    let p = p.into();
    json!({
        "p_value_adjusted": p.map(|p| p.value),
        "log_p_value_adjusted": p.map(|p| p.ln_value),
        "method_adjusted": p.map(|p| p.method.to_string()),
    })
}

/// The degrees of freedom of Wilks' ratio, and its F where there is one.
pub(crate) fn wilks_details(test: &WilksTest) -> Value {
    json!({
        "wilks": test.wilks,
        "dim": test.dim,
        "df_hypothesis": test.df_hypothesis,
        "df_error": test.df_error,
        "f": test.f.map(|f| f.value),
        "df1": test.f.map(|f| f.df1),
        "df2": test.f.map(|f| f.df2),
    })
}

pub(crate) fn wilks(wilks: &WilksTest) -> Value {
    merged(test(wilks.wilks, &wilks.p_value), wilks_details(wilks))
}

pub(crate) fn parts(parts: &Parts, statistic: &mixloc_stats::Statistic) -> Value {
    json!({
        "categorical": parts.categorical.map(|p| test(statistic.g2, &p)),
        "continuous": parts.continuous.map(|means| {
            merged(test(statistic.continuous, &means.p_value), wilks_details(&means))
        }),
    })
}

pub(crate) fn interval(name: &str, interval: &Interval) -> Value {
    json!({
        "name": name,
        "estimate": interval.estimate,
        "standard_error": interval.standard_error,
        "lower": interval.lower,
        "upper": interval.upper,
    })
}

/// A label, or `null` for the empty one, which stands for no groups or no states.
pub(crate) fn label(labels: &[String], index: usize) -> Value {
    json!(labels.get(index).filter(|label| !label.is_empty()))
}

/// Labels, or `null` if there is only the empty one.
pub(crate) fn labels(labels: &[String]) -> Value {
    json!(
        labels
            .iter()
            .any(|label| !label.is_empty())
            .then_some(labels)
    )
}

pub(crate) fn cell(
    cell: &CellMeans,
    groups: &[String],
    states: &[String],
    variables: &[String],
) -> Value {
    json!({
        "group": label(groups, cell.group),
        "state": label(states, cell.state),
        "n": cell.count,
        "means": array(variables.iter().zip(&cell.means), |(name, mean)| interval(name, mean)),
    })
}

pub(crate) fn standard(standard: &Standard) -> Value {
    json!({
        "states": labels(standard.states()),
        "probabilities": standard.probabilities(),
        "means": standard.means(),
        "baseline_rows": standard.baseline_rows(),
    })
}

pub(crate) fn checks(checks: &Checks) -> Value {
    json!({
        "box_m": checks.box_m.map(|m| {
            merged(test(m.statistic, &m.p_value), json!({ "chi_squared": m.chi_squared, "df": m.df }))
        }),
        "mardia": checks.mardia.as_ref().map(|mardia| json!({
            "n": mardia.distances.len(),
            "skewness": test(mardia.skewness, &mardia.skewness_p_value),
            "kurtosis": test(mardia.kurtosis, &mardia.kurtosis_p_value),
        })),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn awkward_values_stay_valid_and_harmless() {
        let label = "a\u{202e}\u{9b}\n";
        let mut report = Report::new("");
        report.fields(json!({ "label": label, "t": f64::INFINITY, "x": 0.1 + 0.2 }));
        let text = report.to_json();
        assert!(text.is_ascii());
        let read: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(
            read,
            json!({ "label": label, "t": null, "x": 0.1 + 0.2, "warnings": [] })
        );
    }
}
