//! The report of Johansen's test.

use mixloc_stats::linear::{Johansen, JohansenTest};
use serde_json::{Value, json};

use crate::{
    context::Context,
    document::{Report, Table},
    json, number,
    plot::residuals,
    reports::{
        headline::{Headline, f_df, f_phrase, missing_sentence},
        hotelling::hypothesis,
        means::Means,
    },
};

const JOHANSEN: &str = "Johansen, S. (1980). The Welch-James approximation to the distribution of the residual sum \
    of squares in a weighted linear regression. Biometrika 67, 85-92.";

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::linear::johansen`].
    pub fn johansen(result: &'a Johansen, context: &'a Context) -> Self {
        let mut report = Headline {
            name: "johansen",
            title: "Johansen's test of means, with unequal covariances",
            n: result.n,
            symbol: "T",
            statistic: result.test.statistic,
            beside: format!(", {}", f_phrase(&result.test.f)),
            p_value: &result.test.p_value,
            how: Vec::new(),
            null: hypothesis(&result.groups, false),
            warnings: &result.warnings,
        }
        .report(context);
        report.fields(test_json(&result.test));
        let means = Means::of_groups(&result.cells, &result.groups, &result.variables);
        means.describe(&mut report);

        let responses = || result.variables.iter().zip(&result.responses);
        let mut alone = table("Each response alone (Welch's ANOVA)", &["response"]);
        alone
            .rows
            .extend(responses().map(|(name, test)| row(&[name], test)));
        if result.variables.len() > 1 {
            report.table(alone);
        }
        let mut pairs = table("Pairs of groups", &["first", "second"]);
        pairs.rows.extend(
            result
                .pairs
                .iter()
                .map(|pair| row(&[&pair.first, &pair.second], &pair.test)),
        );
        report.table(pairs);
        let object = |labels, test: &JohansenTest| {
            json::merged(
                json::merged(labels, test_json(test)),
                json::adjusted(&test.adjusted),
            )
        };
        let pairs = json::array(&result.pairs, |pair| {
            object(
                json!({ "first": pair.first, "second": pair.second }),
                &pair.test,
            )
        });
        report.fields(json!({
            "responses": json::array(responses(), |(name, test)| object(json!({ "name": name }), test)),
            "pairwise": (!result.pairs.is_empty()).then_some(pairs),
        }));
        report.describe_checks(&result.checks);
        report.methods = format!(
            "The groups' means were compared by Johansen's (1980) test, which lets each group have its own \
             covariance matrix. Its p-value is an F approximation for independent normal rows.{}",
            missing_sentence(context)
        );
        report.references = vec![JOHANSEN];
        report.draw(move || {
            let mut plots = means.plots(context, |_, _| None);
            plots.extend(residuals::quantiles(&result.checks));
            plots
        });
        report
    }
}

fn table(title: &str, labels: &[&str]) -> Table {
    Table::new(title, labels)
        .numbers(&["F", "df", "p", "Holm p"])
        .words(&["method"])
}

fn row(labels: &[&String], test: &JohansenTest) -> Vec<String> {
    let cells = [
        number::side(test.f.value),
        f_df(&test.f),
        number::p_cell(&test.p_value),
        number::p_cell(&test.adjusted),
        test.p_value.method.to_string(),
    ];
    labels
        .iter()
        .map(|&label| label.clone())
        .chain(cells)
        .collect()
}

fn test_json(test: &JohansenTest) -> Value {
    let f = json!({ "f": test.f.value, "df1": test.f.df1, "df2": test.f.df2 });
    json::merged(json::test(test.statistic, &test.p_value), f)
}
