//! The report of the comparison of groups on mixed data.

use mixloc_perm::PermutationTest;
use mixloc_stats::{Alternatives, Comparison, Distance};
use serde_json::json;

use super::{
    follow_ups::{describe_follow_ups, describe_pairs, pair_rows, undefined},
    headline::{Headline, missing_sentence},
    means::Means,
    mixed::{Mixed, SYMBOL, separate_json},
    permute,
    references::DE_LEON_ZHU,
};
use crate::{
    Context, Report,
    document::Topic,
    json,
    label::counted,
    number,
    plot::{Plot, groups, null, residuals},
};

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
        report.fields(json!({ "form": "likelihood-ratio", "effects": "full", "states": json::labels(&result.states), "counts": result.counts }));
        means(result, context).describe(&mut report);
        describe_effect(&mut report, result);
        describe_follow_ups(&mut report, &result.follow_ups, "G2", context);
        describe_pairs(&mut report, &pair_rows(&result.pairwise), SYMBOL);
        describe_alternatives(&mut report, &result.alternatives);
        report.fields(json!({ "permutation": permutation.map(permute::nested_json) }));
        report.describe_checks(&result.checks);
        report.methods = methods(result, &mixed, permutation) + &missing_sentence(context);
        report.references = vec![DE_LEON_ZHU];
        report.draw(move || plots(result, permutation, context));
        report
    }
}

fn means<'a>(result: &'a Comparison, context: &'a Context) -> Means<'a> {
    Means {
        states: &result.states,
        context: Some(context),
        ..Means::of_groups(&result.cells, &result.groups, &result.variables)
    }
}

fn hypothesis(result: &Comparison) -> String {
    let shared = match (result.states.len(), result.parts.continuous) {
        (1, _) => "means",
        (_, None) => "state probabilities",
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
        counted(
            result.parts.continuous.map_or(0, |test| test.dim as usize),
            "continuous variable"
        ),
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
    let sum = null::Sum::of_table(
        result.null_law().ok(),
        &result.counts,
        result.parts.continuous.as_ref(),
    );
    let mut plots = Vec::from_iter(groups::shares_of_counts(
        &result.groups,
        &context.state_names(&result.states),
        &result.counts,
    ));
    plots.extend(means(result, context).plots(context, |_, _| None));
    plots.extend(sum.plot(result.statistic.value));
    plots.extend(permutation.and_then(permute::histogram));
    plots.extend(residuals::quantiles(&result.checks));
    plots
}
