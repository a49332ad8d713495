//! The report of one mixed sample against a standard.

use mixloc_stats::OneSample;
use serde_json::json;

use super::{
    headline::{Headline, WILKS_HEADINGS, missing_sentence, wilks_cells},
    means::{Means, percent},
    mixed::{Mixed, SYMBOL, separate_json},
    references::DE_LEON_CARRIERE,
};
use crate::{
    Context, Report,
    document::{Table, Topic},
    json,
    label::{counted, joined},
    number,
    plot::{Plot, groups, null, residuals},
};

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::one_sample()`].
    pub fn one_sample(result: &'a OneSample, context: &'a Context) -> Self {
        let mixed = Mixed {
            statistic: &result.statistic,
            parts: &result.parts,
            tables: result.tables,
            p_value: &result.p_value,
            p_value_nonempty: result.p_value_nonempty.as_ref(),
        };
        let held = match (result.counts.len(), result.variables.len()) {
            (1, _) => "means",
            (_, 0) => "state probabilities",
            _ => "state probabilities and the means within each state",
        };
        let mut report = Headline {
            name: "one-sample",
            title: "One-sample likelihood ratio test for mixed data (de Leon and Carrière 2000)",
            n: result.n,
            symbol: SYMBOL,
            statistic: result.statistic.value,
            beside: mixed.split(),
            p_value: &result.p_value,
            how: mixed.how(),
            null: format!("the {held} are those of the standard"),
            warnings: &result.warnings,
        }
        .report(context);
        mixed.describe(&mut report);
        let separate = &result.separate;
        let joined = counted(separate.tests, "separate test");
        report.fact(
            Topic::Others,
            format!(
                "Bonferroni's bound on {joined}, {}",
                number::p_phrase(&separate.p_value)
            ),
        );
        report.table(estimates(result, context));
        report.table(separate_tests(result, context));
        report.fields(json!({
            "states": json::labels(result.standard.states()),
            "counts": result.counts,
            "standard": json::standard(&result.standard),
            "alternatives": { "bonferroni": separate_json(separate) },
        }));
        means(result).add_fields(&mut report);
        report.describe_checks(&result.checks);
        report.methods = format!(
            "The {held} were tested against a standard by the one-sample likelihood ratio test under \
             the general location model (de Leon and Carrière 2000).{}{}",
            mixed.methods("total"),
            missing_sentence(context)
        );
        report.references = vec![DE_LEON_CARRIERE];
        report.draw(move || plots(result, context));
        report
    }
}

fn means(result: &OneSample) -> Means<'_> {
    Means {
        states: result.standard.states(),
        ..Means::of_groups(&result.cells, &[], &result.variables)
    }
}

fn estimates(result: &OneSample, context: &Context) -> Table {
    let mut table = Table::new(
        "The sample and the standard",
        &[&context.state_heading(), "source"],
    )
    .numbers(&["n", "share"])
    .numbers(&result.variables);
    let (standard, precisions) = (&result.standard, means(result).precisions());
    for (s, state) in standard.states().iter().enumerate() {
        let mut row = |source: &str, count: String, share: f64, means: Option<Vec<f64>>| {
            let mut row = vec![joined(state, ""), source.to_owned(), count, percent(share)];
            row.extend(
                precisions
                    .iter()
                    .enumerate()
                    .map(|(j, &error)| match &means {
                        Some(means) => number::estimate(means[j], error),
                        None => number::ABSENT.to_owned(),
                    }),
            );
            table.rows.push(row);
        };
        let cell = result.cells.iter().find(|cell| cell.state == s);
        let found = cell.map(|cell| cell.means.iter().map(|mean| mean.estimate).collect());
        let (count, probability, n) = (
            result.counts[s],
            standard.probabilities()[s],
            result.n as f64,
        );
        row("sample", count.to_string(), count as f64 / n, found);
        row(
            "standard",
            number::side(probability * n),
            probability,
            Some(standard.means()[s].clone()),
        );
    }
    table
}

fn separate_tests(result: &OneSample, context: &Context) -> Table {
    let mut table = Table::new("Separate tests, not adjusted", &["test of"])
        .numbers(&WILKS_HEADINGS)
        .words(&["method"]);
    if result.separate.tests < 2 {
        return table;
    }
    if let Some(p) = &result.separate.counts {
        let mut row = ["counts", number::ABSENT, number::ABSENT, number::ABSENT]
            .map(str::to_owned)
            .to_vec();
        row.extend([number::p_cell(p), p.method.to_string()]);
        table.rows.push(row);
    }
    for (state, test) in context
        .state_names(result.standard.states())
        .iter()
        .zip(&result.separate.states)
    {
        table.rows.extend(test.map(|test| {
            [
                &[format!("means in state {state}")][..],
                &wilks_cells(&test),
            ]
            .concat()
        }));
    }
    table
}

fn plots(result: &OneSample, context: &Context) -> Vec<Plot> {
    let standard = &result.standard;
    let sources = ["sample", "standard"].map(str::to_owned);
    let weights = [
        result.counts.iter().map(|&n| n as f64).collect(),
        standard.probabilities().to_vec(),
    ];
    let df = result.counts.len() - 1;
    let sum = null::Sum {
        law: result.null_law().ok(),
        tables: (result.n as f64 + 1.0).powf(df as f64),
        df,
        n: result.n,
        means: result.parts.continuous.as_ref(),
    };
    let mut plots = Vec::from_iter(groups::shares(
        &sources,
        &context.state_names(standard.states()),
        &weights,
    ));
    plots.extend(means(result).plots(context, |state, j| Some(standard.means()[state][j])));
    plots.extend(sum.plot(result.statistic.value));
    plots.extend(residuals::quantiles(&result.checks));
    plots
}
