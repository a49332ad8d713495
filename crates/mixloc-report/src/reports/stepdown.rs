//! The report of the step-down test.

use mixloc_dist::ChiSquared;
use mixloc_stats::{Classical, Combination, Step, Stepdown};
use serde_json::json;

use super::{
    headline::{Headline, WILKS_HEADINGS, missing_sentence, wilks_cells},
    hotelling::hypothesis,
    references::MUDHOLKAR_SUBBAIAH,
};
use crate::{
    Context, Report,
    document::{Table, Topic},
    json,
    label::{counted, list},
    number,
    plot::{Plot, groups, null},
};

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::stepdown()`], with the null mean that it was given, if any.
    pub fn stepdown(result: &'a Stepdown, null_mean: Option<&[f64]>, context: &'a Context) -> Self {
        let steps = result.steps.len();
        let (rule, symbol, beside, other) = match result.combination {
            Combination::Tippett => (
                "Tippett",
                "smallest p",
                format!(" of {}", counted(steps, "step")),
                ("Fisher", &result.fisher),
            ),
            _ => (
                "Fisher",
                "-2 sum ln p",
                format!(" on {} df", 2 * steps),
                ("Tippett", &result.tippett),
            ),
        };
        let shifted = null_mean.filter(|mean| mean.iter().any(|&value| value != 0.0));
        let mut null = hypothesis(&result.groups, shifted.is_some());
        null.extend(shifted.map(|mean| {
            format!(
                " ({})",
                list(
                    &mean
                        .iter()
                        .map(|&x| number::significant(x, 15))
                        .collect::<Vec<_>>()
                )
            )
        }));
        let mut report = Headline {
            name: "stepdown",
            title: &format!(
                "Step-down test with {rule}'s combination (Mudholkar and Subbaiah 1980)"
            ),
            n: result.n,
            symbol,
            statistic: result.statistic,
            beside,
            p_value: &result.p_value,
            how: Vec::new(),
            null,
            warnings: &result.warnings,
        }
        .report(context);
        report.fact(
            Topic::Others,
            format!("{}'s combination, {}", other.0, number::p_phrase(other.1)),
        );
        report.fact(
            Topic::Others,
            format!(
                "all variables at once, {}",
                number::p_phrase(&result.overall.p_value)
            ),
        );
        let [fisher, tippett] = [result.slopes.fisher, result.slopes.tippett].map(number::side);
        report.fact(
            Topic::Effect,
            format!("Bahadur slope {fisher} for Fisher's combination, {tippett} for Tippett's"),
        );
        if let Some(classical) = &result.classical {
            report.fact(Topic::Decision, classical_verdict(classical, result));
        }
        report.table(steps_table(result));
        add_fields(&mut report, result, null_mean);
        report.methods = format!(
            "The variables were tested in {} fixed beforehand, each given those before it, and the \
             independent p-values of the steps were combined by {rule}'s method (Mudholkar and Subbaiah \
             1980). The test assumes independent normal rows with one covariance matrix.{}",
            counted(steps, "ordered block"),
            missing_sentence(context)
        );
        report.references = vec![MUDHOLKAR_SUBBAIAH];
        report.draw(move || plots(result));
        report
    }
}

fn classical_verdict(classical: &Classical, result: &Stepdown) -> String {
    let outcome = match classical.rejected_at {
        Some(step) => format!("rejects at step {}", result.steps[step].block + 1),
        None => "rejects at no step".to_owned(),
    };
    format!(
        "the classical rule, of overall level {}, {outcome}",
        number::side(classical.overall_level)
    )
}

fn step_label(step: &Step) -> String {
    format!("{}: {}", step.block + 1, list(&step.variables))
}

fn steps_table(result: &Stepdown) -> Table {
    let mut table = Table::new("Each block, given those before it", &["step"])
        .numbers(&WILKS_HEADINGS)
        .words(&["method"])
        .numbers(&["slope"]);
    if result.classical.is_some() {
        table = table.numbers(&["level"]);
    }
    for (i, step) in result.steps.iter().enumerate() {
        let mut row = vec![step_label(step)];
        row.extend(wilks_cells(&step.test));
        row.push(number::side(result.slopes.steps[i]));
        row.extend(
            result
                .classical
                .as_ref()
                .map(|rule| number::main(rule.levels[i])),
        );
        table.rows.push(row);
    }
    table
}

fn add_fields(report: &mut Report, result: &Stepdown, null_mean: Option<&[f64]>) {
    let step = |step: &Step| {
        let names = json!({ "block": step.block + 1, "variables": step.variables });
        let test = json::merged(
            json::test(step.statistic, &step.test.p_value),
            json::wilks_details(&step.test),
        );
        json::merged(names, test)
    };
    report.fields(json!({
        "combine": result.combination.to_string(),
        "groups": json::labels(&result.groups),
        "mu": null_mean,
        "steps": json::array(&result.steps, step),
        "fisher": json::p_value(&result.fisher),
        "tippett": json::p_value(&result.tippett),
        "overall": json::wilks(&result.overall),
        "classical": result.classical.as_ref().map(|rule| json!({
            "levels": rule.levels,
            "overall_level": rule.overall_level,
            "rejected_at": rule.rejected_at.map(|step| result.steps[step].block + 1),
        })),
        "slopes": { "steps": result.slopes.steps, "fisher": result.slopes.fisher, "tippett": result.slopes.tippett },
    }));
}

fn plots(result: &Stepdown) -> Vec<Plot> {
    let tests: Vec<_> = result
        .steps
        .iter()
        .map(|step| (step_label(step), step.test.p_value))
        .collect();
    let k = tests.len() as f64;
    let words = "The law for independent uniform p-values";
    let law = match result.combination {
        Combination::Tippett => {
            let observed = tests.iter().map(|(_, p)| -p.ln_value).fold(0.0, f64::max);
            null::curve("-ln of the smallest p", observed, words, |x| {
                Some(1.0 - (-(-x).exp_m1()).powf(k))
            })
        }
        _ => null::curve("-2 sum ln p", result.statistic, words, |x| {
            ChiSquared::new(2.0 * k).ok()?.sf(x).ok()
        }),
    };
    [
        Some(groups::p_values("P-values of the steps", &tests, None)),
        law,
    ]
    .into_iter()
    .flatten()
    .collect()
}
