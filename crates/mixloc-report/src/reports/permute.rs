//! The report of a permutation or bootstrap test.

use mixloc_perm::{Alternative, Kind, PermutationTest, VariableTest};
use serde_json::{Value, json};

use super::{
    headline::{Headline, missing_sentence},
    references::{KHAMIS, URQUHART_WILLIAMS, WESTFALL_YOUNG},
};
use crate::{
    Context, Report,
    document::{TEXT_ROWS, Table},
    json, number,
    plot::{Plot, groups, null},
};

impl<'a> Report<'a> {
    /// The report of a test from [`mixloc_perm`]. `groups` has the labels of the groups in order,
    /// and is empty for regressors.
    pub fn permute(test: &'a PermutationTest, groups: &[String], context: &'a Context) -> Self {
        let kind = test.kind.to_string();
        let family = if test.bootstrap {
            "Bootstrap"
        } else {
            "Permutation"
        };
        let mut report = Headline {
            name: "permute",
            title: &format!("{family} test of {kind}"),
            n: test.n,
            symbol: &kind,
            statistic: test.statistic,
            beside: side(test, groups),
            p_value: &test.p_value,
            how: vec![tally(test)],
            null: hypothesis(test, groups),
            warnings: &test.warnings,
        }
        .report(context);
        report.fields(counts_json(test));
        report.fields(json!({
            "kind": match test.kind {
                Kind::Pillai => "pillai",
                Kind::MaxT => "max-t",
                Kind::MaxF => "max-f",
                _ => "lrt",
            },
            "alternative": test.alternative.to_string(),
            "bootstrap": test.bootstrap,
            "strata": test.strata,
            "groups": json::labels(groups),
            "variables": (!test.variables.is_empty()).then(|| json::array(&test.variables, variable_json)),
        }));
        report.table(variables_table(test, groups));
        report.methods = format!(
            "The p-value of {kind} came from {}, with ties counted as extreme.",
            reference(test)
        );
        if test.variables.is_empty() {
            report.references = vec![URQUHART_WILLIAMS];
        } else {
            report.methods += " The p-values of single variables were adjusted for the family by the same \
                arrangements (Khamis, Singh and Higgins 2004), in one step and by step-down (Westfall and Young 1993).";
            report.references = vec![KHAMIS, WESTFALL_YOUNG];
        }
        report.methods += &missing_sentence(context);
        report.draw(move || {
            let adjusted: Vec<_> = ranked(test)
                .iter()
                .map(|v| (v.name.clone(), v.p_value_stepdown))
                .collect();
            let steps = (!adjusted.is_empty())
                .then(|| groups::p_values("Step-down p-values", &adjusted, context.alpha));
            histogram(test).into_iter().chain(steps).collect()
        });
        report
    }
}

fn hypothesis(test: &PermutationTest, groups: &[String]) -> String {
    let within = if test.strata > 1 {
        " within each stratum"
    } else {
        ""
    };
    match groups {
        [] => format!("the variables are unrelated to the regressors{within}"),
        [first, second] => format!("{first} and {second} have the same distribution{within}"),
        _ => format!(
            "the {} groups have the same distribution{within}",
            groups.len()
        ),
    }
}

fn side(test: &PermutationTest, groups: &[String]) -> String {
    let (relation, slope) = match test.alternative {
        Alternative::Greater => ("greater", "positive"),
        Alternative::Less => ("less", "negative"),
        _ if test.kind == Kind::MaxT => return ", two-sided".to_owned(),
        _ => return String::new(),
    };
    match groups {
        [first, second] => format!(", one-sided: a mean is {relation} in {first} than in {second}"),
        _ => format!(", one-sided: a slope is {slope}"),
    }
}

fn tally(test: &PermutationTest) -> String {
    let source = match (test.seed, test.bootstrap) {
        (None, _) => format!("all {} arrangements", test.permutations),
        (_, false) => format!("{} permutations", test.permutations),
        (_, true) => format!("{} resamples", test.permutations),
    };
    format!("{} of {source}", test.extreme)
}

/// The reference set, for a methods paragraph.
pub(super) fn reference(test: &PermutationTest) -> String {
    let count = test.permutations;
    let within = if test.strata > 1 {
        format!(" within {} strata", test.strata)
    } else {
        String::new()
    };
    match (test.seed, test.bootstrap) {
        (None, _) => format!("all {count} arrangements of the rows{within}"),
        (Some(seed), false) => {
            format!("{count} random permutations of the rows{within} (seed {seed})")
        }
        (Some(seed), true) => {
            format!("{count} bootstrap samples of the pooled rows{within} (seed {seed})")
        }
    }
}

/// The p-value as a second line under another test's.
pub(super) fn aside(test: &PermutationTest) -> String {
    let p = &test.p_value;
    let seed = test
        .seed
        .map(|seed| format!(", seed {seed}"))
        .unwrap_or_default();
    let method = number::method(p.method, p.standard_error);
    format!(
        "{} ({method}, {}{seed})",
        number::p_digits(p, number::MAIN),
        tally(test)
    )
}

pub(super) fn histogram(test: &PermutationTest) -> Option<Plot> {
    let mut plot = null::histogram(&test.kind.to_string(), test.statistic, &test.histogram)?;
    plot.title = if test.bootstrap {
        "Bootstrap distribution"
    } else {
        "Permutation distribution"
    }
    .to_owned();
    Some(plot)
}

fn counts_json(test: &PermutationTest) -> Value {
    json!({ "seed": test.seed, "permutations": test.permutations, "extreme": test.extreme })
}

/// The test as a field of another test's JSON.
pub(super) fn nested_json(test: &PermutationTest) -> Value {
    json::merged(json::test(test.statistic, &test.p_value), counts_json(test))
}

fn variable_json(variable: &VariableTest) -> Value {
    let others = json!({
        "p_value_stepdown": variable.p_value_stepdown.value,
        "p_value_unadjusted": variable.p_value_unadjusted.value,
    });
    let test = json::merged(json::test(variable.statistic, &variable.p_value), others);
    json::merged(json!({ "name": variable.name }), test)
}

/// The variables in their own order if all can be shown, and else the strongest first.
fn ranked(test: &PermutationTest) -> Vec<&VariableTest> {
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

fn variables_table(test: &PermutationTest, groups: &[String]) -> Table {
    let mut title = "Each variable".to_owned();
    if let [first, second] = groups {
        title += &format!(", {first} minus {second}");
    }
    let symbol = if test.kind == Kind::MaxF { "F" } else { "t" };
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
