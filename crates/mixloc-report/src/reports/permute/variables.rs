//! The single variables of a max t test.

use mixloc_perm::{PermutationTest, VariableTest};
use serde_json::{Value, json};

use crate::{
    document::{TEXT_ROWS, Table},
    json, number,
};

pub(super) fn json(variable: &VariableTest) -> Value {
    let others = json!({
        "p_value_stepdown": variable.p_value_stepdown.value,
        "p_value_unadjusted": variable.p_value_unadjusted.value,
    });
    let test = json::merged(json::test(variable.statistic, &variable.p_value), others);
    json::merged(json!({ "name": variable.name }), test)
}

/// The variables in their own order if all can be shown, and else the strongest first.
pub(super) fn ranked(test: &PermutationTest) -> Vec<&VariableTest> {
    let mut variables: Vec<_> = test.variables.iter().collect();
    if variables.len() > TEXT_ROWS {
        let key = |v: &VariableTest| {
            (
                v.p_value_stepdown.value,
                v.p_value_unadjusted.value,
                -v.statistic.abs(),
            )
        };
        variables.sort_by(|a, b| {
            key(a)
                .partial_cmp(&key(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
    }
    variables
}

pub(super) fn table(test: &PermutationTest, groups: &[String], symbol: &str) -> Table {
    let mut title = "Each variable".to_owned();
    if let [first, second] = groups {
        title += &format!(", {first} minus {second}");
    }
    let mut table = Table::new(title, &["variable"])
        .numbers(&[symbol, "p alone", "single-step p", "step-down p"])
        .words(&["method"]);
    for variable in ranked(test) {
        let mut row = vec![variable.name.clone(), number::side(variable.statistic)];
        row.extend(
            [
                &variable.p_value_unadjusted,
                &variable.p_value,
                &variable.p_value_stepdown,
            ]
            .map(number::p_cell),
        );
        row.push(variable.p_value.method.to_string());
        table.rows.push(row);
    }
    table
}
