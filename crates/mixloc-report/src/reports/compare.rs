//! The report of the comparison of groups on mixed data.

use mixloc_perm::PermutationTest;
use mixloc_stats::{Alternatives, Comparison, Distance, FollowUp, PValue, Pair, Subject};
use serde_json::{Value, json};

use super::{
    headline::{Headline, missing_sentence},
    means::Means,
    mixed::{Mixed, SYMBOL, separate_json},
    permute,
    references::DE_LEON_ZHU,
};
use crate::{
    Context, Report,
    document::{Table, Topic},
    json,
    label::counted,
    number,
    plot::{Plot, groups, null, residuals},
};

/// More follow-up tests than this are sorted by p-value, and the text shows only so many.
const FOLLOW_UPS: usize = 12;

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::compare()`], with the permutation test of the same statistic if
    /// there is one.
    pub fn compare(
        result: &'a Comparison,
        permutation: Option<&'a PermutationTest>,
        context: &'a Context,
    ) -> Self {
        let mixed = Mixed {
            statistic: &result.statistic,
            parts: &result.parts,
            tables: result.tables,
            p_value: &result.p_value,
            p_value_nonempty: result.p_value_nonempty.as_ref(),
        };
        let mut report = Headline {
            name: "compare",
            title: "Likelihood ratio test for mixed data (de Leon and Zhu 2008)",
            n: result.n,
            symbol: SYMBOL,
            statistic: result.statistic.value,
            beside: mixed.split(),
            p_value: &result.p_value,
            how: mixed.how(),
            null: hypothesis(result),
            warnings: &result.warnings,
        }
        .report(context);
        mixed.describe(&mut report);
        if let Some(test) = permutation {
            report.fact(Topic::PValue, permute::aside(test));
            let own = test
                .warnings
                .iter()
                .filter(|warning| !result.warnings.contains(warning));
            report.warn(
                &own.map(|warning| format!("in the permutation test, {warning}"))
                    .collect::<Vec<_>>(),
            );
        }
        report.fields(json!({ "states": json::labels(&result.states), "counts": result.counts }));
        means(result).describe(&mut report);
        describe_effect(&mut report, result);
        describe_follow_ups(&mut report, &result.follow_ups);
        describe_pairs(&mut report, &result.pairwise);
        describe_alternatives(&mut report, &result.alternatives);
        report.fields(json!({ "permutation": permutation.map(permute::nested_json) }));
        report.describe_checks(&result.checks);
        report.methods = methods(result, &mixed, permutation) + &missing_sentence(context);
        report.references = vec![DE_LEON_ZHU];
        report.draw(move || plots(result, permutation, context));
        report
    }
}

fn means(result: &Comparison) -> Means<'_> {
    Means {
        states: &result.states,
        ..Means::of_groups(&result.cells, &result.groups, &result.variables)
    }
}

fn hypothesis(result: &Comparison) -> String {
    let shared = match (result.states.len(), result.variables.len()) {
        (1, _) => "means",
        (_, 0) => "state probabilities",
        _ => "state probabilities and the same means within each state",
    };
    format!("the {} groups have the same {shared}", result.groups.len())
}

fn describe_effect(report: &mut Report, result: &Comparison) {
    let effect = &result.effect;
    let measures = [
        ("generalised R2", Some(effect.r_squared)),
        ("Cramér's V", effect.cramers_v),
        ("partial eta2", effect.eta_squared),
    ];
    let phrase = |(name, value): (&str, Option<f64>)| {
        Some(format!("{name} = {}", number::significant(value?, 3)))
    };
    report.fact(
        Topic::Effect,
        measures
            .into_iter()
            .filter_map(phrase)
            .collect::<Vec<_>>()
            .join(", "),
    );
    report.fields(json!({ "effect_size": {
        "r_squared": effect.r_squared,
        "cramers_v": effect.cramers_v,
        "eta_squared": effect.eta_squared,
    }}));
}

/// What a follow-up is about, for the JSON, with its label and the symbol of its statistic.
fn subject(subject: &Subject) -> (&'static str, String, &'static str) {
    match subject {
        Subject::Share(state) => ("share", state.clone(), "G2"),
        Subject::State(state) => ("state", state.clone(), "Wilks"),
        other => ("variable", other.to_string(), "F"),
    }
}

fn describe_follow_ups(report: &mut Report, tests: &[FollowUp]) {
    let mut table = Table::new("Single states and variables", &["test of"])
        .words(&["statistic"])
        .numbers(&["p", "Holm p"])
        .words(&["method"]);
    table.text_rows = FOLLOW_UPS;
    let mut order: Vec<&FollowUp> = tests.iter().collect();
    if order.len() > FOLLOW_UPS {
        order.sort_by(|a, b| a.p_value.ln_value.total_cmp(&b.p_value.ln_value));
    }
    for test in order {
        let (kind, name, symbol) = subject(&test.subject);
        let label = match kind {
            "share" => format!("share of state {name}"),
            "state" => format!("means in state {name}"),
            _ => name,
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
        let (kind, name, _) = subject(&test.subject);
        let numbers = json::merged(
            json::test(test.statistic, &test.p_value),
            json::adjusted(&test.adjusted),
        );
        json::merged(json!({ "kind": kind, "name": name }), numbers)
    };
    report.fields(json!({ "follow_ups": json::array(tests, object) }));
}

fn adjusted_row(mut row: Vec<String>, p: &PValue, adjusted: &PValue) -> Vec<String> {
    row.extend([
        number::p_cell(p),
        number::p_cell(adjusted),
        number::row_method(p, adjusted),
    ]);
    row
}

fn describe_pairs(report: &mut Report, pairs: &[Pair]) {
    let mut table = Table::new("Pairs of groups", &["first", "second"])
        .numbers(&[SYMBOL, "p", "Holm p"])
        .words(&["method"]);
    let mut tested: Vec<_> = pairs
        .iter()
        .filter_map(|pair| Some((pair, pair.test.as_ref().ok()?)))
        .collect();
    if tested.len() > table.text_rows {
        tested.sort_by(|a, b| a.1.p_value.ln_value.total_cmp(&b.1.p_value.ln_value));
    }
    for (pair, test) in tested {
        let start = vec![
            pair.first.clone(),
            pair.second.clone(),
            number::side(test.statistic.value),
        ];
        table
            .rows
            .push(adjusted_row(start, &test.p_value, &test.adjusted));
    }
    report.table(table);
    let mut failures = pairs
        .iter()
        .filter_map(|pair| Some((pair, pair.test.as_ref().err()?)));
    if let Some((Pair { first, second, .. }, reason)) = failures.next() {
        let count = counted(failures.count() + 1, "pair");
        report.warn(&[format!(
            "{count} of groups could not be tested; for '{first}' and '{second}', {reason}"
        )]);
    }
    let object = |pair: &Pair| {
        let test = pair.test.as_ref().ok();
        let labels = json!({ "first": pair.first, "second": pair.second });
        let numbers = json::test(
            test.map(|test| test.statistic.value),
            test.map(|test| &test.p_value),
        );
        let rest = json::merged(
            json::adjusted(test.map(|test| &test.adjusted)),
            undefined(&pair.test),
        );
        json::merged(json::merged(labels, numbers), rest)
    };
    report.fields(json!({ "pairwise": (!pairs.is_empty()).then(|| json::array(pairs, object)) }));
}

/// Why a test could not be done, or `null`.
fn undefined<T>(test: &mixloc_stats::Result<T>) -> Value {
    json!({ "undefined": test.as_ref().err().map(ToString::to_string) })
}

fn describe_alternatives(report: &mut Report, tests: &Alternatives) {
    let all = [
        (
            "Mahalanobis",
            tests.mahalanobis.as_ref().map(|test| &test.p_value),
        ),
        (
            "Matusita",
            tests.matusita.as_ref().map(|test| &test.p_value),
        ),
        (
            "Bonferroni",
            tests.bonferroni.as_ref().map(|test| &test.p_value),
        ),
    ];
    let (mut found, mut lacking) = (Vec::new(), Vec::new());
    for (name, test) in all {
        match test {
            Ok(p) => found.push(format!("{name} p = {}", number::p_digits(p, 3))),
            Err(mixloc_stats::Error::Groups { .. }) => {
                lacking.push(format!("{name} needs 2 groups"))
            }
            Err(mixloc_stats::Error::EmptyCell { .. }) => {
                lacking.push(format!("{name} is undefined with an empty cell"))
            }
            Err(reason) => lacking.push(format!("{name} is undefined: {reason}")),
        }
    }
    let found = (!found.is_empty()).then(|| format!("{} (approximate)", found.join(", ")));
    report.fact(
        Topic::Others,
        found
            .into_iter()
            .chain(lacking)
            .collect::<Vec<_>>()
            .join("; "),
    );
    let distance = |test: &mixloc_stats::Result<Distance>| {
        let found = test.as_ref().ok();
        let numbers = json::test(
            found.map(|test| test.statistic),
            found.map(|test| &test.p_value),
        );
        let more =
            json!({ "distance": found.map(|test| test.distance), "df": found.map(|test| test.df) });
        json::merged(json::merged(numbers, more), undefined(test))
    };
    let bonferroni = tests
        .bonferroni
        .as_ref()
        .map_or_else(|_| json::p_value(None), separate_json);
    report.fields(json!({ "alternatives": {
        "mahalanobis": distance(&tests.mahalanobis),
        "matusita": distance(&tests.matusita),
        "bonferroni": json::merged(bonferroni, undefined(&tests.bonferroni)),
    }}));
}

fn methods(result: &Comparison, mixed: &Mixed, permutation: Option<&PermutationTest>) -> String {
    let mut text = format!(
        "The {} groups were compared on {} of the categorical variables and {} together, by the \
         likelihood ratio test under the general location model (de Leon and Zhu 2008).",
        result.groups.len(),
        counted(result.states.len(), "state"),
        counted(result.variables.len(), "continuous variable"),
    );
    text += &mixed.methods("group sizes and state totals");
    text += " Tests of single states and variables were adjusted by Holm's method";
    text += if result.pairwise.is_empty() {
        "."
    } else {
        ", as were the tests of pairs of groups."
    };
    text.extend(
        permutation
            .map(|test| format!(" A second p-value came from {}.", permute::reference(test))),
    );
    text
}

fn plots(
    result: &Comparison,
    permutation: Option<&PermutationTest>,
    context: &Context,
) -> Vec<Plot> {
    let weights: Vec<Vec<f64>> = result
        .counts
        .iter()
        .map(|row| row.iter().map(|&n| n as f64).collect())
        .collect();
    let free = result.group_sizes[1..].iter().flat_map(|&size| {
        result.state_totals[1..]
            .iter()
            .map(move |&total| size.min(total) as f64 + 1.0)
    });
    let sum = null::Sum {
        law: result.null_law().ok(),
        tables: free.product(),
        df: (result.groups.len() - 1) * (result.states.len() - 1),
        n: result.n,
        means: result.parts.continuous.as_ref(),
    };
    let mut plots = Vec::from_iter(groups::shares(&result.groups, &result.states, &weights));
    plots.extend(means(result).plots(context, |_, _| None));
    plots.extend(sum.plot(result.statistic.value));
    plots.extend(permutation.and_then(permute::histogram));
    plots.extend(residuals::quantiles(&result.checks));
    plots
}
