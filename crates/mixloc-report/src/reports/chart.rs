//! The report of a control chart.

use mixloc_dist::Method;
use mixloc_stats::{Chart, Standard, Subgroup};
use serde_json::{Value, json};

use super::{
    headline::missing_sentence, means::percent, mixed::SYMBOL, references::DE_LEON_CARRIERE,
};
use crate::{
    Context, Report,
    document::{TEXT_ROWS, Table, Topic},
    json,
    label::{counted, joined, list},
    number,
    plot::series,
};

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::chart()`].
    pub fn chart(chart: &'a Chart, context: &Context) -> Self {
        let signals: Vec<&Subgroup> = chart
            .subgroups
            .iter()
            .filter(|subgroup| subgroup.signal.is_some())
            .collect();
        let mut report = Report::new("Control chart for mixed data (de Leon and Carrière 2000)");
        report.fields(json!({ "test": "chart" }));
        report.fields(json::test(Value::Null, None));
        report.fields(json!({
            "method": chart.method.to_string(),
            "seed": (chart.method == Method::Sampled).then_some(context.seed),
            "alpha": chart.alpha,
        }));
        report.describe_data(chart.n, context);
        report.warn(&chart.warnings);

        let mut outcome = format!(
            "{} in {}",
            counted(signals.len(), "signal"),
            counted(chart.subgroups.len(), "subgroup")
        );
        let untested = chart
            .subgroups
            .iter()
            .filter(|subgroup| subgroup.statistic.is_err() && subgroup.signal.is_none());
        if let count @ 1.. = untested.count() {
            outcome += &format!(" ({count} without a statistic)");
        }
        if !signals.is_empty() {
            outcome += &format!(
                ": {}",
                list(
                    &signals
                        .iter()
                        .map(|subgroup| subgroup.label.clone())
                        .collect::<Vec<_>>()
                )
            );
        }
        let limits = format!(
            "{} limits at a false-alarm rate of {} a subgroup",
            chart.method, chart.alpha
        );
        report.summary = format!("With {limits}, the chart has {outcome}.");
        report.fact(
            Topic::Statistic,
            format!(
                "{SYMBOL} of each subgroup, with {limits} ({} tables)",
                chart.tables
            ),
        );
        report.fact(Topic::Result, outcome);
        report.fact(
            Topic::Null,
            format!("the process follows the standard{}", run_length(chart)),
        );
        report.table(subgroups_table(chart, &signals));
        report.table(standard_table(&chart.standard, &chart.variables));
        report.fields(json!({
            "tables": chart.tables.to_string(),
            "average_run_length": chart.average_run_length,
            "signals": signals.len(),
            "variables": chart.variables,
            "standard": json::standard(&chart.standard),
            "subgroups": json::array(&chart.subgroups, subgroup_json),
        }));
        report.methods = format!(
            "The process was monitored by the one-sample likelihood ratio statistic for mixed data (de Leon \
             and Carrière 2000), computed for each subgroup against {}, with {limits} for each size of subgroup.{}",
            origin(&chart.standard),
            missing_sentence(context)
        );
        report.references = vec![DE_LEON_CARRIERE];
        report.draw(move || vec![series::control(chart)]);
        report
    }
}

fn run_length(chart: &Chart) -> String {
    match chart.average_run_length {
        Some(length) => format!(
            "; the average run length to a false alarm is then {} ({})",
            number::side(length),
            chart.method
        ),
        None => "; no subgroup could then signal".to_owned(),
    }
}

fn origin(standard: &Standard) -> String {
    match standard.baseline_rows() {
        Some(rows) => format!("a standard estimated from {rows} baseline rows"),
        None => "a given standard".to_owned(),
    }
}

/// All the subgroups if they are few, and else those that signal.
fn subgroups_table(chart: &Chart, signals: &[&Subgroup]) -> Table {
    let (title, shown) = match chart.subgroups.len() {
        0..=TEXT_ROWS => ("Subgroups", chart.subgroups.iter().collect()),
        _ => ("Subgroups that signal", signals.to_vec()),
    };
    let mut table = Table::new(title, &["subgroup"])
        .numbers(&["n", "categorical", "continuous", "statistic", "limit"])
        .words(&["signal"]);
    for subgroup in shown {
        let statistic = subgroup.statistic.ok();
        let values = [
            statistic.map(|s| s.g2),
            statistic.map(|s| s.continuous),
            statistic.map(|s| s.value),
            subgroup.limit,
        ];
        let mut row = vec![subgroup.label.clone(), subgroup.n.to_string()];
        row.extend(
            values.map(|value| {
                value.map_or_else(|| number::ABSENT.to_owned(), |x| format!("{x:.2}"))
            }),
        );
        row.push(match (subgroup.signal, subgroup.statistic) {
            (Some(_), Err(reason)) => format!("* {reason}"),
            (Some(driver), Ok(_)) => format!("* {driver}"),
            (None, Err(reason)) => format!("({reason})"),
            (None, Ok(_)) => String::new(),
        });
        table.rows.push(row);
    }
    table
}

fn standard_table(standard: &Standard, variables: &[String]) -> Table {
    let mut table = Table::new(
        format!("Probabilities and means of {}", origin(standard)),
        &["state"],
    )
    .numbers(&["share"])
    .numbers(variables);
    let digits = if standard.baseline_rows().is_some() {
        number::MAIN
    } else {
        15
    };
    for ((state, &probability), means) in standard
        .states()
        .iter()
        .zip(standard.probabilities())
        .zip(standard.means())
    {
        let mut row = vec![joined(state, ""), percent(probability)];
        row.extend(means.iter().map(|&mean| number::significant(mean, digits)));
        table.rows.push(row);
    }
    table
}

fn subgroup_json(subgroup: &Subgroup) -> Value {
    let statistic = subgroup.statistic.ok();
    json!({
        "label": subgroup.label,
        "n": subgroup.n,
        "counts": subgroup.counts,
        "statistic": statistic.map(|statistic| statistic.value),
        "categorical": statistic.map(|statistic| statistic.g2),
        "continuous": statistic.map(|statistic| statistic.continuous),
        "limit": subgroup.limit,
        "signal": subgroup.signal.is_some(),
        "driver": subgroup.signal.map(|driver| driver.to_string()),
        "undefined": subgroup.statistic.err().map(|reason| reason.to_string()),
    })
}
