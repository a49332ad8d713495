//! The report of a control chart.

use std::collections::BTreeMap;

use mixloc_dist::Method;
use mixloc_stats::{
    Chart, Subgroup,
    monitoring::{Cause, Reference},
};
use serde_json::{Value, json};

use super::{
    headline::missing_sentence,
    means::percent,
    mixed::SYMBOL,
    references::{DE_LEON_CARRIERE, DE_LEON_ZHU},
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
    /// The report of [`mixloc_stats::chart()`], or of a chart of [`mixloc_stats::monitoring`].
    pub fn chart(chart: &'a Chart, context: &Context) -> Self {
        let signals: Vec<&Subgroup> = chart
            .subgroups
            .iter()
            .filter(|subgroup| subgroup.signal.is_some())
            .collect();
        let mut report = Report::new(match chart.reference {
            Reference::Standard => "Control chart for mixed data (de Leon and Carrière 2000)",
            Reference::Others => "Screening of a baseline of mixed data",
            _ => "Control chart for mixed data, against a baseline",
        });
        report.fields(json!({ "test": "chart" }));
        report.fields(json::test(Value::Null, None));
        let mut p_values = chart
            .subgroups
            .iter()
            .filter_map(|subgroup| subgroup.p_value);
        let is_sampled =
            chart.method == Method::Sampled || p_values.any(|p| p.method == Method::Sampled);
        report.fields(json!({
            "method": chart.method.to_string(),
            "seed": is_sampled.then_some(context.seed),
            "alpha": chart.alpha,
        }));
        report.describe_data(chart.n, context);
        report.warn(&chart.warnings);

        let (point, outcome) = (point(chart), outcome(chart, &signals));
        let limits = format!(
            "{} limits at a {}false-alarm rate of {} a {point}",
            chart.method,
            if is_taken_as_known(chart) {
                "nominal "
            } else {
                ""
            },
            chart.alpha
        );
        report.summary = format!("With {limits}, the chart has {outcome}.");
        report.fact(
            Topic::Statistic,
            format!(
                "{SYMBOL} of each {point}, with {limits} ({} tables)",
                chart.tables
            ),
        );
        report.fact(Topic::Result, outcome);
        report.fact(Topic::Null, null(chart));
        report.table(subgroups_table(chart, &signals));
        if signals.len() > TEXT_ROWS {
            report.table(causes_table(&signals));
        }
        report.table(standard_table(chart));
        report.fields(json!({
            "tables": chart.tables.to_string(),
            "reference": chart.reference.to_string(),
            "average_run_length": chart.average_run_length,
            "signals": signals.len(),
            "variables": chart.variables,
            "standard": json::standard(&chart.standard),
        }));
        report.long_field("subgroups", &chart.subgroups, subgroup_json);
        let (test, reference) = match chart.reference {
            Reference::Standard => (
                "one-sample likelihood ratio statistic for mixed data (de Leon and Carrière 2000)",
                DE_LEON_CARRIERE,
            ),
            _ => (
                "two-sample likelihood ratio statistic for mixed data (de Leon and Zhu 2008)",
                DE_LEON_ZHU,
            ),
        };
        let (against, each) = match chart.reference {
            Reference::Standard => (origin(chart), " for each size of subgroup"),
            Reference::Others => ("all the other rows".to_owned(), ""),
            _ => (origin(chart), ""),
        };
        report.methods = format!(
            "The process was monitored by the {test}, computed for each {point} against {against}, with {limits}{each}.{}",
            missing_sentence(context)
        );
        report.references = vec![reference];
        report.draw(move || {
            let mut plots = vec![series::control(chart, point)];
            plots.extend(series::signal_rate(chart, point));
            plots
        });
        report
    }
}

/// What a point of the chart is.
fn point(chart: &Chart) -> &'static str {
    if chart.subgroups.len() as u64 == chart.n {
        "row"
    } else {
        "subgroup"
    }
}

/// Whether the limits ignore the sampling error of a baseline.
fn is_taken_as_known(chart: &Chart) -> bool {
    chart.reference == Reference::Standard && chart.standard.baseline_rows().is_some()
}

fn outcome(chart: &Chart, signals: &[&Subgroup]) -> String {
    let mut outcome = format!(
        "{} in {}",
        counted(signals.len(), "signal"),
        counted(chart.subgroups.len(), point(chart))
    );
    let untested = chart
        .subgroups
        .iter()
        .filter(|subgroup| subgroup.statistic.is_err() && subgroup.signal.is_none());
    if let count @ 1.. = untested.count() {
        outcome += &format!(" ({count} without a statistic)");
    }
    if !signals.is_empty() {
        let labels: Vec<_> = signals
            .iter()
            .map(|subgroup| subgroup.label.clone())
            .collect();
        outcome += &format!(": {}", list(&labels));
    }
    outcome
}

fn null(chart: &Chart) -> String {
    if chart.reference == Reference::Standard {
        let run_length = match chart.average_run_length {
            Some(length) => format!(
                "the average run length to a false alarm is then {} ({})",
                number::side(length),
                chart.method
            ),
            None if is_taken_as_known(chart) => {
                "the run length to a false alarm is not known".to_owned()
            }
            None => "no subgroup could then signal".to_owned(),
        };
        return format!("the process follows the standard; {run_length}");
    }
    let tested = chart
        .subgroups
        .iter()
        .filter(|subgroup| subgroup.statistic.is_ok());
    format!(
        "{}; chance alone then gives {}{} signals on average",
        match chart.reference {
            Reference::Others => "all rows come from one process",
            _ => "the process is as it was in the baseline",
        },
        if chart.variables.is_empty() {
            "at most "
        } else {
            ""
        },
        number::significant(chart.alpha * tested.count() as f64, 2)
    )
}

fn origin(chart: &Chart) -> String {
    match (chart.reference, chart.standard.baseline_rows()) {
        (_, None) => "a given standard".to_owned(),
        (Reference::Standard, Some(rows)) => {
            format!("a standard estimated from {rows} baseline rows")
        }
        (_, Some(rows)) => format!("a baseline of {rows} rows"),
    }
}

/// All the subgroups if they are few, and else those that signal, or the strongest of those.
fn subgroups_table(chart: &Chart, signals: &[&Subgroup]) -> Table {
    let point = point(chart);
    let points = if point == "row" { "Rows" } else { "Subgroups" };
    let (title, shown) = match (chart.subgroups.len(), signals.len()) {
        (0..=TEXT_ROWS, _) => (points.to_owned(), chart.subgroups.iter().collect()),
        (_, 0..=TEXT_ROWS) => (format!("{points} that signal"), signals.to_vec()),
        _ => (
            format!("The {TEXT_ROWS} strongest signals"),
            strongest(signals),
        ),
    };
    let mut table = Table::new(title, &[point])
        .numbers(&["n", "categorical", "continuous", "statistic", "limit", "p"])
        .words(&["signal"]);
    let mut methods = Vec::new();
    for subgroup in shown {
        let statistic = subgroup.statistic.ok();
        let values = [
            statistic.map(|s| s.g2),
            statistic.map(|s| s.continuous),
            statistic.map(|s| s.value),
            subgroup.limit,
        ];
        let absent = || number::ABSENT.to_owned();
        let mut row = vec![subgroup.label.clone(), subgroup.n.to_string()];
        row.extend(values.map(|value| value.map_or_else(absent, |x| format!("{x:.2}"))));
        row.push(
            subgroup
                .p_value
                .map_or_else(absent, |p| number::p_digits(&p, 2)),
        );
        row.push(signal(subgroup));
        table.rows.push(row);
        methods.extend(subgroup.p_value.map(|p| p.method.to_string()));
    }
    methods.sort();
    methods.dedup();
    if !methods.is_empty() {
        table
            .notes
            .push(format!("The p-values are {}.", methods.join(" or ")));
    }
    if signals.len() > TEXT_ROWS {
        table
            .notes
            .push(format!("The JSON has all {} signals.", signals.len()));
    }
    table
}

/// The signals with the smallest p-values, or with none, in the order of the chart.
fn strongest<'s>(signals: &[&'s Subgroup]) -> Vec<&'s Subgroup> {
    let ln_p = |i: &usize| {
        signals[*i]
            .p_value
            .map_or(f64::NEG_INFINITY, |p| p.ln_value)
    };
    let mut order: Vec<usize> = (0..signals.len()).collect();
    order.sort_by(|a, b| ln_p(a).total_cmp(&ln_p(b)));
    order.truncate(TEXT_ROWS);
    order.sort_unstable();
    order.into_iter().map(|i| signals[i]).collect()
}

fn signal(subgroup: &Subgroup) -> String {
    let mut phrases: Vec<String> = subgroup.causes.iter().map(phrase).collect();
    match (subgroup.signal, subgroup.statistic) {
        (None, Ok(_)) => return String::new(),
        (None, Err(reason)) => return format!("({reason})"),
        (Some(_), Err(reason)) => phrases.push(reason.to_string()),
        (Some(driver), Ok(_)) => phrases.extend(phrases.is_empty().then(|| driver.to_string())),
    }
    format!("* {}", phrases.join("; "))
}

fn phrase(cause: &Cause) -> String {
    match cause {
        Cause::Mean {
            variable, shift, ..
        } => {
            let sign = if *shift > 0.0 { "+" } else { "" };
            format!("{variable} {sign}{} SD", number::significant(*shift, 2))
        }
        Cause::Share {
            variable,
            level,
            count,
            ..
        } => format!("{variable}={level} in {count}"),
        other => other.variable().to_owned(),
    }
}

/// How many signals each variable is behind, the most first.
fn causes_table(signals: &[&Subgroup]) -> Table {
    let mut counts = BTreeMap::<(&str, &str), usize>::new();
    for cause in signals.iter().flat_map(|subgroup| &subgroup.causes) {
        let what = match cause {
            Cause::Mean { shift, .. } if *shift > 0.0 => "high",
            Cause::Share { level, .. } => level,
            _ => "low",
        };
        *counts.entry((cause.variable(), what)).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let mut table =
        Table::new("Variables behind the signals", &["variable", "value"]).numbers(&["signals"]);
    let row = |((variable, what), count): ((&str, &str), usize)| {
        vec![variable.to_owned(), what.to_owned(), count.to_string()]
    };
    table.rows.extend(counts.into_iter().map(row));
    table
}

fn standard_table(chart: &Chart) -> Table {
    let Chart {
        standard,
        variables,
        ..
    } = chart;
    let mut table = Table::new(
        format!("Probabilities and means of {}", origin(chart)),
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
    let (statistic, p) = (subgroup.statistic.ok(), subgroup.p_value);
    json!({
        "label": subgroup.label,
        "n": subgroup.n,
        "counts": subgroup.counts,
        "statistic": statistic.map(|statistic| statistic.value),
        "categorical": statistic.map(|statistic| statistic.g2),
        "continuous": statistic.map(|statistic| statistic.continuous),
        "p_value": p.map(|p| p.value),
        "log_p_value": p.map(|p| p.ln_value),
        "method": p.map(|p| p.method.to_string()),
        "standard_error": p.and_then(|p| p.standard_error),
        "limit": subgroup.limit,
        "signal": subgroup.signal.is_some(),
        "driver": subgroup.signal.map(|driver| driver.to_string()),
        "causes": json::array(&subgroup.causes, cause_json),
        "undefined": subgroup.statistic.err().map(|reason| reason.to_string()),
    })
}

fn cause_json(cause: &Cause) -> Value {
    let details = match cause {
        Cause::Mean { shift, .. } => json!({ "shift": shift }),
        Cause::Share {
            level,
            count,
            expected,
            ..
        } => json!({ "level": level, "count": count, "expected": expected }),
        _ => Value::Null,
    };
    json::merged(json!({ "variable": cause.variable() }), details)
}
