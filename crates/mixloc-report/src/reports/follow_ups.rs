//! The tests that follow a comparison: of single states and variables, and of pairs of groups.

use mixloc_analysis::PermutedPair;
use mixloc_stats::{FollowUp, PValue, Pair, PairTest, Subject};
use serde_json::{Value, json};

use crate::{Context, Report, document::Table, json, label::counted, number};

/// More follow-up tests than this are sorted by p-value, and the text shows only so many.
const FOLLOW_UPS: usize = 12;

/// What a follow-up is about, for the JSON, with its label.
fn subject(subject: &Subject) -> (&'static str, String) {
    match subject {
        Subject::Share(state) => ("share", state.clone()),
        Subject::State(state) => ("state", state.clone()),
        other => ("variable", other.to_string()),
    }
}

/// `of_shares` is the symbol of a test of shares.
pub(super) fn describe_follow_ups(
    report: &mut Report,
    tests: &[FollowUp],
    of_shares: &str,
    context: &Context,
) {
    let mut table = Table::new("Single states and variables", &["test of"])
        .words(&["statistic"])
        .numbers(&["p", "Holm p"])
        .words(&["method"]);
    table.text_rows = FOLLOW_UPS;
    let mut order: Vec<&FollowUp> = tests.iter().collect();
    if order.len() > FOLLOW_UPS {
        order.sort_by(|a, b| a.p_value.ln_value.total_cmp(&b.p_value.ln_value));
    }
    let labels: Vec<String> = order.iter().map(|test| subject(&test.subject).1).collect();
    for (test, state) in order.into_iter().zip(context.state_names(&labels)) {
        let (label, symbol) = match subject(&test.subject) {
            ("share", _) => (format!("share of {state}"), of_shares),
            ("state", _) => (format!("means in {state}"), "Wilks"),
            (_, name) => (name, "F"),
        };
        let statistic = format!("{symbol} = {}", number::side(test.statistic));
        table.rows.push(adjusted_row(
            vec![label, statistic],
            &test.p_value,
            &test.adjusted,
        ));
    }
    // A single follow-up repeats the main test.
    if tests.len() > 1 {
        report.table(table);
    }
    let object = |test: &FollowUp| {
        let (kind, name) = subject(&test.subject);
        let numbers = json::merged(
            json::test(test.statistic, &test.p_value),
            json::adjusted(&test.adjusted),
        );
        json::merged(json!({ "kind": kind, "name": name }), numbers)
    };
    report.fields(json!({ "follow_ups": json::array(tests, object) }));
}

pub(super) fn adjusted_row(mut row: Vec<String>, p: &PValue, adjusted: &PValue) -> Vec<String> {
    row.extend([
        number::p_cell(p),
        number::p_cell(adjusted),
        number::row_method(p, adjusted),
    ]);
    row
}

/// Two groups, and their statistic with its p-value and Holm's, or why they have none.
pub(super) type PairRow<'p> = (
    &'p String,
    &'p String,
    mixloc_stats::Result<(f64, PValue, PValue)>,
);

pub(super) fn pair_rows(pairs: &[Pair]) -> Vec<PairRow<'_>> {
    let numbers = |test: PairTest| (test.statistic.value, test.p_value, test.adjusted);
    pairs
        .iter()
        .map(|pair| (&pair.first, &pair.second, pair.test.clone().map(numbers)))
        .collect()
}

pub(super) fn permuted_rows(pairs: &[PermutedPair]) -> Vec<PairRow<'_>> {
    let rows = pairs.iter();
    rows.map(|pair| (&pair.first, &pair.second, pair.test.clone()))
        .collect()
}

pub(super) fn describe_pairs(report: &mut Report, pairs: &[PairRow], symbol: &str) {
    let mut table = Table::new("Pairs of groups", &["first", "second"])
        .numbers(&[symbol, "p", "Holm p"])
        .words(&["method"]);
    let mut tested: Vec<_> = pairs
        .iter()
        .filter_map(|(first, second, test)| Some((*first, *second, test.as_ref().ok()?)))
        .collect();
    if tested.len() > table.text_rows {
        tested.sort_by(|a, b| a.2.1.ln_value.total_cmp(&b.2.1.ln_value));
    }
    for (first, second, (statistic, p, adjusted)) in tested {
        table.rows.push(adjusted_row(
            vec![first.clone(), second.clone(), number::side(*statistic)],
            p,
            adjusted,
        ));
    }
    report.table(table);
    let mut failures = pairs
        .iter()
        .filter_map(|(first, second, test)| Some((first, second, test.as_ref().err()?)));
    if let Some((first, second, reason)) = failures.next() {
        let count = counted(failures.count() + 1, "pair");
        report.warn(&[format!(
            "{count} of groups could not be tested; for '{first}' and '{second}', {reason}"
        )]);
    }
    let object = |(first, second, outcome): &PairRow| {
        let test = outcome.as_ref().ok();
        let labels = json!({ "first": first, "second": second });
        let numbers = json::test(test.map(|test| test.0), test.map(|test| &test.1));
        let rest = json::merged(json::adjusted(test.map(|test| &test.2)), undefined(outcome));
        json::merged(json::merged(labels, numbers), rest)
    };
    report.fields(json!({ "pairwise": (!pairs.is_empty()).then(|| json::array(pairs, object)) }));
}

/// Why a test could not be done, or `null`.
pub(super) fn undefined<T>(test: &mixloc_stats::Result<T>) -> Value {
    json!({ "undefined": test.as_ref().err().map(ToString::to_string) })
}
