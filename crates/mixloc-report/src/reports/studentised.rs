//! The report of the studentised form of `compare`.

use mixloc_analysis::{Adjusted, Studentised};
use serde_json::json;

use super::{
    adjustment::condition,
    follow_ups::{describe_pairs, permuted_rows},
    headline::Headline,
    permute,
    references::JOHANSEN,
};
use crate::{Context, Report, document::Topic, label::counted, number};

pub(crate) fn report<'a>(
    result: &'a Studentised,
    groups: &[String],
    adjusted: &Adjusted,
    context: &Context,
) -> Report<'a> {
    let test = &result.test;
    let mut report = Headline {
        name: "compare",
        title: "Studentised permutation test for mixed data",
        n: test.n,
        symbol: "T",
        statistic: test.statistic,
        beside: test
            .rank
            .map(|rank| format!(" on {}", counted(rank, "score")))
            .unwrap_or_default(),
        p_value: &test.p_value,
        how: vec![permute::tally(test)],
        null: format!(
            "the {} groups have the same shares and means of each outcome{}",
            groups.len(),
            condition(adjusted)
        ),
        warnings: &test.warnings,
    }
    .report(context);
    let reasons = [
        (result.is_unequal, "each group may have its own covariance"),
        (result.iterations.is_some(), "rows with gaps are kept"),
        (adjusted.is_averaged, "subjects have several rows"),
    ];
    let reasons: Vec<&str> = reasons
        .into_iter()
        .filter_map(|(holds, reason)| holds.then_some(reason))
        .collect();
    let reason = if reasons.is_empty() {
        "gaps were to be kept, though there are none".to_owned()
    } else {
        reasons.join(" and ")
    };
    let assumption = format!(
        "if the groups have one distribution{}, and right in large samples if they share only their means",
        if adjusted.covariates.is_empty() {
            ""
        } else {
            " of outcomes and covariates, as after randomisation"
        }
    );
    report.fact(
        Topic::Form,
        format!("studentised, on main effects, as {reason} (our extension)"),
    );
    report.fact(Topic::Form, format!("exact {assumption}"));
    if let Some(reference) = &test.reference {
        report.fact(
            Topic::Others,
            format!(
                "Johansen's F = {} on {} and {} df, whose tail orders the arrangements",
                number::side(reference.f),
                number::side(reference.df1),
                number::side(reference.df2)
            ),
        );
    }
    let pairs = permuted_rows(&result.pairwise);
    describe_pairs(&mut report, &pairs, "T");
    report.fields(json!({
        "form": "studentised",
        "effects": "main",
        "groups": groups,
        "rank": test.rank,
        "f": test.reference.map(|own| own.f),
        "df1": test.reference.map(|own| own.df1),
        "df2": test.reference.map(|own| own.df2),
        "permutations": test.permutations,
        "extreme": test.extreme,
        "em_iterations": result.iterations,
    }));
    report.methods = format!(
        "The {} groups were compared on the continuous outcomes and the indicators of the categorical ones together, by a \
         permutation test of Johansen's (1980) statistic, which gives each group its own covariance matrix; this form is \
         mixloc's. The p-value came from {}, ordered by the tail of Johansen's F law. The test is exact {assumption}.",
        groups.len(),
        permute::reference(test)
    );
    if !pairs.is_empty() {
        report.methods +=
            " Each pair of groups was tested in the same way, with Holm's adjustment.";
    }
    report.references = vec![JOHANSEN];
    report.draw(move || Vec::from_iter(permute::histogram(test)));
    report
}
