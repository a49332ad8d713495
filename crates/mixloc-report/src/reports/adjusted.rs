//! The report of the score form, and of the likelihood ratio with covariates.

use mixloc_analysis::Adjusted;
use mixloc_dist::{Algorithm, Method};
use mixloc_perm::PermutationTest;
use mixloc_stats::designs::{AdjustedComparison, Effects, Form, NullLaw};
use serde_json::json;

use super::{
    adjustment::condition,
    follow_ups::{describe_follow_ups, describe_pairs, pair_rows},
    headline::Headline,
    mixed::{Mixed, SYMBOL},
    permute,
    references::{DE_LEON_ZHU, LANDIS, WILKS},
};
use crate::{
    Context, Report,
    document::Topic,
    json, number,
    plot::{Plot, groups, null, residuals},
};

const SCORE: &str = "Q + w";

pub(crate) fn report<'a>(
    result: &'a AdjustedComparison,
    adjusted: &Adjusted,
    permutation: Option<&'a PermutationTest>,
    context: &'a Context,
) -> Report<'a> {
    let is_score = result.form == Form::Score;
    let (symbol, of_counts) = if is_score {
        (SCORE, "Q")
    } else {
        (SYMBOL, "G2")
    };
    let mixed = Mixed {
        statistic: &result.statistic,
        parts: &result.parts,
        tables: result.tables,
        p_value: &result.p_value,
        p_value_nonempty: None,
    };
    let mut report = Headline {
        name: "compare",
        title: if is_score {
            "Score test for mixed data"
        } else {
            "Likelihood ratio test for mixed data, adjusted"
        },
        n: result.n,
        symbol,
        statistic: result.statistic.value,
        beside: mixed.split(),
        p_value: &result.p_value,
        how: if is_score { how(result) } else { mixed.how() },
        null: hypothesis(result) + &condition(adjusted),
        warnings: &result.warnings,
    }
    .report(context);
    mixed.describe_as(of_counts, &mut report);
    report.fact(Topic::Form, form(result, adjusted));
    report.fact(
        Topic::Form,
        format!("exact if {}", assumptions(result, adjusted)),
    );
    if let Some(p) = &result.large_sample {
        report.fact(
            Topic::PValue,
            format!(
                "{} (approximate) by the large-sample chi-square",
                number::p_digits(p, 3)
            ),
        );
    }
    if let Some(test) = permutation {
        report.fact(
            Topic::PValue,
            format!("{} by the studentised test", permute::aside(test)),
        );
    }
    describe_follow_ups(&mut report, &result.follow_ups, of_counts, context);
    describe_pairs(&mut report, &pair_rows(&result.pairwise), symbol);
    report.describe_checks(&result.checks);
    if let Some(test) = &result.slopes {
        report.fact(
            Topic::Checks,
            format!(
                "equal slopes in all groups: {}",
                number::p_phrase(&test.p_value)
            ),
        );
    }
    if let NullLaw::Score {
        rank, df, draws, ..
    } = result.law
    {
        report.fields(json!({ "g2": null, "tables": null, "df_categorical": rank, "df_continuous": df, "permutations": (draws > 0).then_some(draws) }));
    }
    report.fields(json!({
        "form": result.form.to_string(),
        "effects": result.effects.to_string(),
        "groups": result.groups,
        "states": json::labels(&result.states),
        "variables": result.variables,
        "counts": result.counts,
        "large_sample": result.large_sample.as_ref().map(json::p_value),
        "equal_slopes": result.slopes.as_ref().map(json::wilks),
        "permutation": permutation.map(permute::nested_json),
    }));
    report.methods = methods(result, adjusted, permutation);
    report.references = if is_score {
        vec![DE_LEON_ZHU, LANDIS, WILKS]
    } else {
        vec![DE_LEON_ZHU]
    };
    report.draw(move || plots(result, permutation, context));
    report
}

fn hypothesis(result: &AdjustedComparison) -> String {
    let shared = match (
        result.parts.categorical.is_some(),
        result.parts.continuous.is_some(),
        result.effects,
    ) {
        (false, ..) => "means",
        (_, false, Effects::Main) => "shares of each outcome",
        (_, false, _) => "state probabilities",
        (_, _, Effects::Main) => "shares and means of each outcome",
        _ => "state probabilities and the same means in each state",
    };
    format!("the {} groups have the same {shared}", result.groups.len())
}

fn form(result: &AdjustedComparison, adjusted: &Adjusted) -> String {
    let reason = match (result.form, result.effects) {
        (Form::LikelihoodRatio, _) if adjusted.covariates.is_empty() => {
            return "likelihood ratio, as each subject has one row".to_owned();
        }
        (Form::LikelihoodRatio, _) => {
            return "likelihood ratio with covariates (our extension of de Leon and Zhu's test)"
                .to_owned();
        }
        _ if adjusted.is_paired => "subjects are seen in several groups",
        _ if adjusted.strata_count > 0 => "there are strata",
        _ => "main effects were asked for",
    };
    format!(
        "score, on {} effects, as {reason} (our extension)",
        result.effects
    )
}

fn assumptions(result: &AdjustedComparison, adjusted: &Adjusted) -> String {
    let mut text = match adjusted.strata_count {
        0 => "rows are independent",
        _ if adjusted.is_paired => {
            "subjects are independent, with their rows exchangeable under the null"
        }
        _ => "rows are independent within strata",
    }
    .to_owned();
    if result.parts.continuous.is_some() {
        text += ", and errors are normal with one covariance matrix";
    }
    if result.parts.categorical.is_some() && !adjusted.covariates.is_empty() {
        text += "; the shares are not adjusted for the covariates, which is right if the groups were randomised";
    }
    text
}

fn how(result: &AdjustedComparison) -> Vec<String> {
    match (&result.law, result.p_value.algorithm) {
        (NullLaw::Score { rank: 0, .. }, _) => Vec::new(),
        (NullLaw::Score { draws, .. }, Some(Algorithm::Sample)) => {
            vec![format!("{draws} permutations")]
        }
        _ => vec!["by convolution".to_owned()],
    }
}

fn methods(
    result: &AdjustedComparison,
    adjusted: &Adjusted,
    permutation: Option<&PermutationTest>,
) -> String {
    let mut text = format!(
        "The {} groups were compared on all outcomes together, ",
        result.groups.len()
    );
    let source = match &result.law {
        NullLaw::Score { draws, .. } => {
            let (indicators, labels) = match result.effects {
                Effects::Main => ("each categorical outcome's levels", "groups"),
                _ => (
                    "the combinations of the categorical outcomes",
                    "groups within those combinations",
                ),
            };
            text += &format!(
                "by a score test under the general location model, which is mixloc's extension of de Leon and Zhu (2008). \
                 It adds the generalised Cochran-Mantel-Haenszel statistic (Landis, Heyman and Koch 1978) of {indicators} \
                 to the chi-square point of Wilks' (1932) test of the {labels} on the continuous outcomes, given the categorical ones."
            );
            match draws {
                0 => {
                    "the convolution of the counts' permutation law with that chi-square".to_owned()
                }
                _ => format!(
                    "{draws} random permutations of the counts and the observed one, each with the exact tail of that chi-square"
                ),
            }
        }
        _ => {
            text += "by the likelihood ratio test under the general location model (de Leon and Zhu 2008), with mixloc's extension to covariates.";
            "the tables of counts that have the observed margins".to_owned()
        }
    };
    let kind = match result.p_value.method {
        _ if result.p_value.is_bound => "An upper bound on the p-value",
        Method::Exact => "The exact p-value",
        Method::Sampled => "The sampled p-value",
        _ => "The approximate p-value",
    };
    text += &format!(
        " {kind} came from {source}. The test holds its level if {}.",
        assumptions(result, adjusted)
    );
    text.extend(permutation.map(|test| {
        format!(
            " A second p-value, of Johansen's (1980) statistic, came from {}.",
            permute::reference(test)
        )
    }));
    if !result.pairwise.is_empty() {
        text += " Each pair of groups was tested in the same way, with Holm's adjustment.";
    }
    text
}

fn plots(
    result: &AdjustedComparison,
    permutation: Option<&PermutationTest>,
    context: &Context,
) -> Vec<Plot> {
    let mut plots = Vec::from_iter(groups::shares_of_counts(
        &result.groups,
        &context.state_names(&result.states),
        &result.counts,
    ));
    let (observed, sf) = (result.statistic.value, |x| result.law.binned_sf(x));
    plots.extend(match &result.law {
        NullLaw::LikelihoodRatio(law) => null::Sum::of_table(
            Some(law.clone()),
            &result.counts,
            result.parts.continuous.as_ref(),
        )
        .plot(observed),
        NullLaw::Score { df, draws, .. } => {
            let words = if *draws == 0 {
                "The exact law".to_owned()
            } else {
                format!("The law from {draws} permutations")
            };
            if *df == 0 {
                null::binned(
                    SCORE,
                    observed,
                    &format!("{words}, which is discrete, gathered in bins"),
                    sf,
                )
            } else {
                null::curve(SCORE, observed, &words, sf)
            }
        }
        _ => None,
    });
    plots.extend(permutation.and_then(permute::histogram));
    plots.extend(residuals::quantiles(&result.checks));
    plots
}
