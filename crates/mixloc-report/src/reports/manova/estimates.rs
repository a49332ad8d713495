//! Adjusted means, slopes, and the pairs of levels.

use mixloc_stats::{
    Interval,
    linear::{Contrast, Estimate, LinearModel, Margin},
};
use serde_json::{Value, json};

use super::criteria::or_absent;
use crate::{
    context::Context,
    document::{Report, Table},
    json, number,
    reports::headline::wilks_cells,
};

/// Adds the JSON and the tables, those of the means only if `with_means`.
pub(super) fn describe(
    report: &mut Report,
    model: &LinearModel,
    context: &Context,
    with_means: bool,
) {
    let (slopes, means): (Vec<&Margin>, Vec<&Margin>) = model
        .margins
        .iter()
        .partition(|margin| margin.covariate.is_some());
    let objects =
        |margins: &[&Margin]| json::array(margins, |margin| margin_json(margin, &model.responses));
    let pair = |pair| pair_json(pair, &model.responses);
    report.fields(json!({
        "adjusted_means": objects(&means),
        "slopes": objects(&slopes),
        "pairwise": (!model.pairs.is_empty()).then(|| json::array(&model.pairs, pair)),
    }));
    let intervals = format!(
        "In brackets, pointwise {} confidence intervals.",
        context.confidence()
    );
    let mut tables = Vec::new();
    if with_means {
        tables.push(table("Adjusted means", &means, model, true));
    }
    tables.push(table("Slopes", &slopes, model, false));
    if !model.pairs.is_empty() {
        report.table(pair_tests(&model.pairs));
        tables.push(differences(model));
    }
    for mut table in tables {
        table.notes.insert(0, intervals.clone());
        report.table(table);
    }
}

fn table(title: &str, margins: &[&Margin], model: &LinearModel, are_means: bool) -> Table {
    let has_levels = margins.iter().any(|margin| !margin.factors.is_empty());
    let mut table = Table::new(title, &["term", "level"][..=usize::from(has_levels)]);
    if are_means {
        table = table.numbers(&["n"]);
    }
    table = table.numbers(&model.responses);
    for margin in margins {
        for cell in &margin.cells {
            let mut row = vec![margin.term.clone()];
            row.extend(has_levels.then(|| cell.levels.join(", ")));
            row.extend(are_means.then(|| cell.count.to_string()));
            row.extend(cells(&cell.values, model));
            table.rows.push(row);
        }
    }
    if margins
        .iter()
        .flat_map(|margin| &margin.cells)
        .any(|cell| cell.values.is_none())
    {
        table
            .notes
            .push("The data does not determine those that are left blank.".to_owned());
    }
    if are_means {
        let note =
            "The levels of other factors count equally, and covariates stand at their means.";
        table
            .notes
            .extend((model.terms.len() > 1).then(|| note.to_owned()));
    }
    table
}

/// An estimate with its interval for each response.
fn cells(values: &Option<Vec<Interval>>, model: &LinearModel) -> Vec<String> {
    let cell = |value: &Interval| {
        let [estimate, lower, upper] = [value.estimate, value.lower, value.upper]
            .map(|x| number::estimate(x, value.standard_error));
        format!("{estimate} [{lower}, {upper}]")
    };
    let of = |j: usize| or_absent(values.as_ref().map(|values| cell(&values[j])));
    (0..model.responses.len()).map(of).collect()
}

fn labels(pair: &Contrast) -> Vec<String> {
    vec![pair.factor.clone(), pair.first.clone(), pair.second.clone()]
}

fn pair_tests(pairs: &[Contrast]) -> Table {
    let mut table = Table::new("Pairs of levels", &["factor", "first", "second"])
        .numbers(&["Wilks", "F", "df", "p", "Holm p"])
        .words(&["method"]);
    let mut pairs: Vec<&Contrast> = pairs.iter().collect();
    if pairs.len() > table.text_rows {
        let size = |pair: &Contrast| pair.test.map_or(1.0, |test| test.p_value.ln_value);
        pairs.sort_by(|a, b| size(a).total_cmp(&size(b)));
    }
    for pair in pairs {
        let mut row = labels(pair);
        if let Some((test, adjusted)) = pair.test.zip(pair.adjusted) {
            row.extend(wilks_cells(&test).into_iter().take(4));
            row.extend([
                number::p_cell(&adjusted),
                number::row_method(&test.p_value, &adjusted),
            ]);
        }
        row.resize(table.columns.len(), number::ABSENT.to_owned());
        table.rows.push(row);
    }
    table
}

fn differences(model: &LinearModel) -> Table {
    let mut table =
        Table::new("First minus second", &["factor", "first", "second"]).numbers(&model.responses);
    let row = |pair: &Contrast| [labels(pair), cells(&pair.differences, model)].concat();
    table.rows.extend(model.pairs.iter().map(row));
    table
}

fn intervals_json(values: &Option<Vec<Interval>>, responses: &[String]) -> Value {
    let named = |values| {
        json::array(responses.iter().zip(values), |(name, value)| {
            json::interval(name, value)
        })
    };
    json!(values.as_ref().map(named))
}

fn margin_json(margin: &Margin, responses: &[String]) -> Value {
    let cell = |cell: &Estimate| json!({ "levels": cell.levels, "n": cell.count, "estimates": intervals_json(&cell.values, responses) });
    json!({
        "name": margin.term,
        "factors": margin.factors,
        "covariate": margin.covariate,
        "cells": json::array(&margin.cells, cell),
    })
}

fn pair_json(pair: &Contrast, responses: &[String]) -> Value {
    let labels = json!({ "factor": pair.factor, "first": pair.first, "second": pair.second });
    let test = pair
        .test
        .as_ref()
        .map_or_else(|| json::test(Value::Null, None), json::wilks);
    let differences = json!({ "differences": intervals_json(&pair.differences, responses) });
    [test, json::adjusted(pair.adjusted.as_ref()), differences]
        .into_iter()
        .fold(labels, json::merged)
}
