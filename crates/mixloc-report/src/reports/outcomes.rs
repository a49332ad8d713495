//! Each outcome's summaries and effect.

use mixloc_analysis::Adjusted;
use mixloc_stats::designs::{Difference, GroupSummary, Measure, OutcomeSummary, Outcomes, Ratio};
use serde_json::{Value, json};

use super::{follow_ups::adjusted_row, means::percent};
use crate::{
    Context, Report,
    document::{Table, Topic},
    json, number,
};

/// The most differences that the text shows, and the most groups that the table of summaries has.
const TEXT_ROWS: usize = 24;
const MOST_GROUPS: usize = 12;

/// How the effects were estimated.
#[derive(Clone, Copy)]
pub(crate) struct Estimation {
    pub(crate) has_strata: bool,
    pub(crate) has_covariates: bool,
    pub(crate) is_unequal: bool,
    /// Whether the text has no other table of the groups' means.
    pub(crate) needs_summaries: bool,
}

impl Estimation {
    pub(crate) fn new(adjusted: &Adjusted, is_unequal: bool) -> Self {
        Self {
            has_strata: adjusted.strata_count > 0,
            has_covariates: !adjusted.covariates.is_empty(),
            is_unequal,
            needs_summaries: true,
        }
    }
}

impl Report<'_> {
    pub(crate) fn describe_outcomes(
        &mut self,
        outcomes: &Outcomes,
        how: Estimation,
        context: &Context,
    ) {
        let mut summaries = summaries(outcomes);
        if !how.needs_summaries {
            summaries.text_rows = 0;
        }
        let place = usize::from(context.gaps.as_ref().is_some_and(|gaps| gaps.is_notable));
        let own = [
            summaries,
            differences(outcomes, how, context),
            ratios(outcomes, context),
        ];
        self.tables.splice(
            place..place,
            own.into_iter().filter(|table| !table.rows.is_empty()),
        );
        if outcomes.are_too_many {
            self.fact(
                Topic::Effect,
                "too many pairs of groups to give each outcome's effect; choose fewer with --where",
            );
        }
        self.fields(json!({
            "outcomes": json::array(&outcomes.differences, difference_json),
            "summaries": json::array(&outcomes.summaries, |own| summary_json(own, &outcomes.groups)),
        }));
        self.methods += &methods(outcomes, how);
    }
}

fn measure(measure: Measure) -> &'static str {
    match measure {
        Measure::Share => "share",
        Measure::MeanShare => "mean share",
        _ => "mean",
    }
}

fn difference_json(own: &Difference) -> Value {
    let ratio = |ratio: Option<Ratio>| {
        ratio.map(|own| json!({ "estimate": own.estimate, "lower": own.lower, "upper": own.upper }))
    };
    let parts = [
        json::interval(&own.name, &own.interval),
        json!({ "kind": measure(own.measure), "first": own.first, "second": own.second }),
        json::p_value(&own.p_value),
        json::adjusted(&own.adjusted),
        json!({ "risk_ratio": ratio(own.risk_ratio), "odds_ratio": ratio(own.odds_ratio) }),
    ];
    parts.into_iter().fold(json!({}), json::merged)
}

fn summary_json(own: &OutcomeSummary, groups: &[String]) -> Value {
    let group = |(name, own): (&String, &GroupSummary)| json!({ "name": name, "n": own.n, "mean": own.mean, "sd": own.sd });
    json!({ "name": own.name, "kind": measure(own.measure), "groups": json::array(groups.iter().zip(&own.groups), group) })
}

fn summaries(outcomes: &Outcomes) -> Table {
    let shown = &outcomes.groups[..outcomes.groups.len().min(MOST_GROUPS)];
    let mut table =
        Table::new("The groups: count (share), or mean (SD)", &["outcome"]).numbers(shown);
    let size = |group: usize| outcomes.sizes[group];
    table.rows.push(
        ["n".to_owned()]
            .into_iter()
            .chain((0..shown.len()).map(|group| size(group).to_string()))
            .collect(),
    );
    for own in &outcomes.summaries {
        let unit = own
            .groups
            .iter()
            .filter_map(|group| group.sd)
            .fold(0.0, f64::max)
            / 100.0;
        let digits = |x: f64| {
            if unit > 0.0 {
                number::to_unit(x, unit)
            } else {
                number::side(x)
            }
        };
        let cell = |(group, summary): (usize, &GroupSummary)| {
            let text = match (summary.mean, summary.sd) {
                (None, _) => return number::ABSENT.to_owned(),
                (Some(share), _) if own.measure == Measure::Share => {
                    format!("{:.0} ({})", share * summary.n as f64, percent(share))
                }
                (Some(mean), Some(sd)) => format!("{} ({})", digits(mean), digits(sd)),
                (Some(mean), None) => digits(mean),
            };
            if summary.n < size(group) {
                format!("{text}, n = {}", summary.n)
            } else {
                text
            }
        };
        table.rows.push(
            [own.name.clone()]
                .into_iter()
                .chain(own.groups.iter().take(shown.len()).enumerate().map(cell))
                .collect(),
        );
    }
    if shown.len() < outcomes.groups.len() {
        table.notes.push(format!(
            "Only the first {MOST_GROUPS} groups are shown; the JSON has them all."
        ));
    }
    table
}

/// A table whose rows are named by outcome and, with more than two groups, by pair.
fn by_pair(outcomes: &Outcomes, what: &str, relation: &str, context: &Context) -> Table {
    let confidence = context.confidence();
    let mut table = match &outcomes.groups[..] {
        [first, second] => Table::new(
            format!("{what}, {first} {relation} {second}, with {confidence} intervals"),
            &["outcome"],
        ),
        _ => Table::new(
            format!("{what}, first {relation} second, with {confidence} intervals"),
            &["outcome", "first", "second"],
        ),
    };
    table.text_rows = TEXT_ROWS;
    table
}

fn labels(outcomes: &Outcomes, own: &Difference) -> Vec<String> {
    let all = [&own.name, &own.first, &own.second].into_iter().cloned();
    all.take(if outcomes.groups.len() > 2 { 3 } else { 1 })
        .collect()
}

fn differences(outcomes: &Outcomes, how: Estimation, context: &Context) -> Table {
    let mut table = by_pair(outcomes, "Each outcome", "minus", context)
        .numbers(&["estimate", "lower", "upper", "p", "Holm p"])
        .words(&["method"]);
    let mut order: Vec<&Difference> = outcomes.differences.iter().collect();
    if order.len() > TEXT_ROWS {
        order.sort_by(|a, b| a.p_value.ln_value.total_cmp(&b.p_value.ln_value));
    }
    for own in order {
        let (interval, mut row) = (own.interval, labels(outcomes, own));
        let error = (interval.upper - interval.lower) / 4.0;
        row.extend(
            [interval.estimate, interval.lower, interval.upper].map(|x| number::estimate(x, error)),
        );
        table
            .rows
            .push(adjusted_row(row, &own.p_value, &own.adjusted));
    }
    if context.gaps.as_ref().is_some_and(|gaps| gaps.are_kept) {
        table.notes.push("Each is from its own observed rows, and so assumes that those with a gap are like them.".to_owned());
    }
    if how.has_covariates
        && outcomes
            .differences
            .iter()
            .any(|own| own.measure == Measure::Share)
    {
        table
            .notes
            .push("The means are adjusted for the covariates; the shares are not.".to_owned());
    }
    table
}

fn ratios(outcomes: &Outcomes, context: &Context) -> Table {
    let mut table =
        by_pair(outcomes, "Ratios", "over", context).words(&["risk ratio", "odds ratio"]);
    let cell = |ratio: Option<Ratio>| {
        let texts = ratio
            .map(|own| [own.estimate, own.lower, own.upper].map(|x| number::significant(x, 3)));
        texts.map_or(number::ABSENT.to_owned(), |[estimate, lower, upper]| {
            format!("{estimate} ({lower} to {upper})")
        })
    };
    for own in outcomes
        .differences
        .iter()
        .filter(|own| own.risk_ratio.or(own.odds_ratio).is_some())
    {
        table.rows.push(
            [
                labels(outcomes, own),
                vec![cell(own.risk_ratio), cell(own.odds_ratio)],
            ]
            .concat(),
        );
    }
    table
}

fn methods(outcomes: &Outcomes, how: Estimation) -> String {
    let has = |is_share: bool| {
        outcomes
            .differences
            .iter()
            .any(|own| (own.measure == Measure::Share) == is_share)
    };
    let mut text = String::new();
    if has(false) {
        let given = match (how.has_strata, how.has_covariates) {
            (false, false) => "",
            (true, false) => ", given the strata",
            (false, true) => ", given the covariates",
            (true, true) => ", given the strata and covariates",
        };
        let interval = if how.is_unequal {
            "a variance for each group and Welch's t interval"
        } else {
            "a pooled variance and Student's t interval"
        };
        text += &format!(
            " Each difference in means was estimated by least squares{given}, with {interval}."
        );
    }
    if has(true) {
        text += if how.has_strata {
            " Differences and ratios of shares are Mantel and Haenszel's, with Sato's (1989) variance for a difference, and the Cochran-Mantel-Haenszel test."
        } else {
            " Each difference in shares has Newcombe's (1998) interval, and the conditional test of its two-by-two table."
        };
    }
    if outcomes.differences.len() > 1 {
        text += " Those intervals are pointwise, and those p-values were adjusted as one family by Holm's method.";
    }
    text
}
