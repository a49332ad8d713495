//! From a design to TOML text.
//!
//! Rust's debug form of a list of finite floats is TOML, with the fewest digits that read back exactly.

use toml::Value;

use super::{
    checked::Design,
    parts::{Matrix, Population, Spread, VERSION},
};

impl Design {
    /// The text of a design file that reads back to this design, to the last bit. It is of
    /// version 1 unless it needs a key of version 2.
    pub fn to_toml(&self) -> String {
        write(self)
    }
}

fn write(design: &Design) -> String {
    let later = later_keys(design);
    let mut lines = vec![
        format!("version = {}", if later.is_empty() { 1 } else { VERSION }),
        format!("variables = {}", Value::from(design.variables.clone())),
        format!("states = {}", Value::from(design.states.clone())),
    ];
    lines.extend(later);
    lines.extend(spread(&design.spread));
    if let Some(null) = &design.null {
        lines.extend(["\n[null]".to_owned(), population(null)]);
    }
    for (group, name) in design.groups.iter().zip(&design.names) {
        let name = Value::from(name.as_str());
        lines.push(format!("\n[[group]]\nname = {name}\nn = {}", group.n));
        lines.push(population(&group.population));
        lines.extend(spread(&group.spread));
    }
    lines.join("\n") + "\n"
}

/// The lines that version 1 does not know.
fn later_keys(design: &Design) -> Vec<String> {
    let (names, conduct) = (&design.categorical, design.conduct);
    let values = [
        (
            "categorical",
            (!names.is_empty()).then(|| Value::from(names.clone())),
        ),
        (
            "covariates",
            conduct.covariates.map(|count| Value::from(count as i64)),
        ),
        ("covariate_r2", conduct.covariate_r2.map(Value::from)),
        (
            "pair_correlation",
            conduct.pair_correlation.map(Value::from),
        ),
        ("dropout", conduct.dropout.map(Value::from)),
    ];
    let line = |(key, value): (&str, Option<Value>)| Some(format!("{key} = {}", value?));
    values.into_iter().filter_map(line).collect()
}

fn population(
    Population {
        probabilities,
        means,
    }: &Population,
) -> String {
    format!("probabilities = {probabilities:?}\nmeans = {}", rows(means))
}

fn spread(spread: &Spread) -> Option<String> {
    match spread {
        Spread::Absent => None,
        Spread::Common(matrix) => Some(format!("covariance = {}", rows(matrix))),
        Spread::ByState(matrices) => Some(format!("covariances = {}", stacked(matrices))),
    }
}

/// A matrix, on one line if that is short.
fn rows(matrix: &Matrix) -> String {
    Some(format!("{matrix:?}"))
        .filter(|line| line.len() <= 60)
        .unwrap_or_else(|| stacked(matrix))
}

fn stacked(items: &[impl std::fmt::Debug]) -> String {
    let lines: Vec<_> = items
        .iter()
        .map(|item| format!("    {item:?},\n"))
        .collect();
    format!("[\n{}]", lines.concat())
}
