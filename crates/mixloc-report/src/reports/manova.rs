//! The report of MANOVA and multivariate regression.

use mixloc_perm::Moments;
use mixloc_stats::{Criterion, Manova};
use serde_json::{Value, json};

use super::{
    headline::{Headline, f_df, missing_sentence, wilks_df},
    hotelling::hypothesis,
    means::Means,
    references::{URQUHART_WILLIAMS, WILKS},
};
use crate::{
    Context, Report,
    document::{Table, Topic},
    json,
    label::list,
    number,
    plot::{null, residuals},
};

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::manova()`] or [`mixloc_stats::manova_on`], with the permutation
    /// moments of Pillai's trace if they were computed.
    pub fn manova(result: &'a Manova, moments: Option<&Moments>, context: &'a Context) -> Self {
        let (title, null) = match &result.regressors[..] {
            [] => (
                "Multivariate analysis of variance",
                hypothesis(&result.groups, false),
            ),
            names => (
                "Multivariate regression",
                format!("the means do not depend linearly on {}", list(names)),
            ),
        };
        let mut report = Headline {
            name: "manova",
            title,
            n: result.n,
            symbol: "Wilks' ratio",
            statistic: result.wilks.wilks,
            beside: format!(", {}", wilks_df(&result.wilks)),
            p_value: &result.wilks.p_value,
            how: Vec::new(),
            null,
            warnings: &result.warnings,
        }
        .report(context);
        report.fact(
            Topic::Effect,
            format!(
                "partial eta2 = {}",
                number::significant(result.eta_squared, 3)
            ),
        );
        report.fields(json::wilks_details(&result.wilks));
        describe_criteria(&mut report, result);
        report.fields(json!({
            "eigenvalues": result.eigenvalues,
            "eta_squared": result.eta_squared,
            "moments": moments.map(moments_json),
            "regressors": json::labels(&result.regressors),
        }));
        let means = Means::of_groups(&result.cells, &result.groups, &result.variables);
        means.describe(&mut report);
        report.describe_checks(&result.checks);
        report.methods = format!(
            "{title} was done with Wilks' (1932) ratio, referred to its exact law for independent normal \
             rows with one covariance matrix.{}",
            missing_sentence(context)
        );
        report.references = vec![WILKS];
        if let Some(moments) = moments {
            describe_moments(&mut report, moments);
        }
        report.draw(move || {
            let mut plots = means.plots(context, |_, _| None);
            plots.extend(null::wilks(&result.wilks));
            plots.extend(residuals::quantiles(&result.checks));
            plots
        });
        report
    }
}

fn describe_criteria(report: &mut Report, result: &Manova) {
    let criteria = [
        ("pillai", "Pillai", &result.pillai),
        (
            "hotelling_lawley",
            "Hotelling-Lawley",
            &result.hotelling_lawley,
        ),
        ("roy", "Roy", &result.roy),
    ];
    let mut table = Table::new("Other criteria", &["criterion"])
        .numbers(&["statistic", "F", "df", "p"])
        .words(&["method"]);
    for (key, name, criterion) in criteria {
        let Criterion {
            statistic,
            f,
            p_value,
            lower_bound,
            ..
        } = *criterion;
        let bound = if lower_bound { ", a lower bound" } else { "" };
        let cells = [
            f.map(|f| number::side(f.value)),
            f.as_ref().map(f_df),
            p_value.as_ref().map(number::p_cell),
            p_value.map(|p| format!("{}{bound}", p.method)),
        ];
        let mut row = vec![name.to_owned(), number::side(statistic)];
        row.extend(cells.map(|cell| cell.unwrap_or_else(|| number::ABSENT.to_owned())));
        table.rows.push(row);
        let more = json!({
            "f": f.map(|f| f.value),
            "df1": f.map(|f| f.df1),
            "df2": f.map(|f| f.df2),
            "lower_bound": lower_bound,
        });
        report.fields(json!({ key: json::merged(json::test(statistic, p_value.as_ref()), more) }));
    }
    report.table(table);
}

fn describe_moments(report: &mut Report, moments: &Moments) {
    let named = |values: &[(&str, Option<f64>)]| {
        let phrase = |&(name, value): &(&str, Option<f64>)| {
            Some(format!("{name} = {}", number::side(value?)))
        };
        values
            .iter()
            .filter_map(phrase)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let first = [
        ("mean", Some(moments.mean)),
        ("variance", Some(moments.variance)),
        ("skewness", moments.skewness),
    ];
    let second = [
        ("u", Some(moments.u)),
        ("K", Some(moments.k)),
        ("D", Some(moments.d)),
        ("delta", moments.delta),
    ];
    report.fact(
        Topic::Moments,
        format!("Pillai's trace, permuted: {}", named(&first)),
    );
    report.fact(Topic::Moments, named(&second));
    let beta = moments
        .beta_p_value
        .map(|p| format!("; beta curve {}", number::p_phrase(&p)));
    report.fact(
        Topic::Moments,
        format!(
            "Pearson III curve {}{}",
            number::p_phrase(&moments.p_value),
            beta.unwrap_or_default()
        ),
    );
    report.warn(&moments.warnings);
    report.methods += " As a check that needs no normality, the exact mean and variance of Pillai's trace over \
        all permutations (Urquhart and Williams) and its skewness were fitted by a Pearson type III curve.";
    report.references.push(URQUHART_WILLIAMS);
}

fn moments_json(moments: &Moments) -> Value {
    let values = json!({
        "mean": moments.mean,
        "variance": moments.variance,
        "skewness": moments.skewness,
        "normal_variance": moments.normal_variance,
        "u": moments.u,
        "k": moments.k,
        "d": moments.d,
        "delta": moments.delta,
        "beta_p_value": moments.beta_p_value.map(|p| p.value),
        "beta_log_p_value": moments.beta_p_value.map(|p| p.ln_value),
    });
    json::merged(values, json::p_value(&moments.p_value))
}
