//! The report of Hotelling's T².

use mixloc_analysis::Adjusted;
use mixloc_dist::{FisherSnedecor, Method};
use mixloc_stats::{Hotelling, HotellingForm};
use serde_json::json;

use super::{
    adjustment::condition,
    headline::{Headline, f_df, f_phrase, missing_sentence},
    means::Means,
    references::{HOTELLING, KHAMIS, KRISHNAMOORTHY_YU},
};
use crate::{
    Context, Report,
    document::{Table, Topic},
    json, number,
    plot::{Plot, null, residuals},
};

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::hotelling()`].
    pub fn hotelling(result: &'a Hotelling, context: &'a Context) -> Self {
        report(result, &Adjusted::default(), context)
    }
}

/// The same for a test that was adjusted.
pub(crate) fn report<'a>(
    result: &'a Hotelling,
    adjusted: &Adjusted,
    context: &'a Context,
) -> Report<'a> {
    let (form, title) = match result.form {
        HotellingForm::OneSample => ("one-sample", "Hotelling's one-sample T2 test"),
        HotellingForm::Unequal => (
            "unequal",
            "Two-sample T2 test with unequal covariances (Krishnamoorthy and Yu 2004)",
        ),
        _ if adjusted.is_paired => ("paired", "Hotelling's paired T2 test"),
        _ => ("two-sample", "Hotelling's two-sample T2 test"),
    };
    let mut report = Headline {
        name: "hotelling",
        title,
        n: result.n,
        symbol: "T2",
        statistic: result.statistic,
        beside: format!(", {}", f_phrase(&result.f)),
        p_value: &result.p_value,
        how: Vec::new(),
        null: hypothesis(
            &result.groups,
            result.null_mean.iter().any(|&value| value != 0.0),
        ) + &condition(adjusted),
        warnings: &result.warnings,
    }
    .report(context);
    report.fact(
        Topic::Effect,
        format!(
            "Mahalanobis distance = {}",
            number::side(result.mahalanobis)
        ),
    );
    let intervals = result.variables.iter().zip(&result.intervals);
    report.fields(json!({
        "form": form,
        "f": result.f.value,
        "df1": result.f.df1,
        "df2": result.f.df2,
        "mu": result.null_mean,
        "mahalanobis": result.mahalanobis,
        "intervals": json::array(intervals, |(name, interval)| json::interval(name, interval)),
    }));
    match result.form {
        HotellingForm::OneSample => means(result).add_fields(&mut report),
        _ => means(result).describe(&mut report),
    }
    report.table(intervals_table(result, context));
    report.describe_checks(&result.checks);
    describe_methods(&mut report, result, context);
    report.describe_adjustment(adjusted);
    report.draw(move || plots(result, context));
    report
}

/// The null of a test of means, with or without groups; `shifted` if its values are not all zero.
pub(super) fn hypothesis(groups: &[String], shifted: bool) -> String {
    match (groups, shifted) {
        ([_], false) => "all the means are 0".to_owned(),
        ([_], true) => "the means have the given values".to_owned(),
        ([first, second], false) => format!("{first} and {second} have the same means"),
        ([first, second], true) => {
            format!("the means of {first} minus those of {second} have the given values")
        }
        _ => format!("the {} groups have the same means", groups.len()),
    }
}

fn means(result: &Hotelling) -> Means<'_> {
    Means::of_groups(&result.cells, &result.groups, &result.variables)
}

fn intervals_table(result: &Hotelling, context: &Context) -> Table {
    let subject = match &result.groups[..] {
        [first, second] => format!("Differences, {first} minus {second},"),
        _ => "Means".to_owned(),
    };
    let title = format!(
        "{subject} with simultaneous {} intervals ({})",
        context.confidence(),
        result.p_value.method
    );
    let mut table =
        Table::new(title, &["variable"]).numbers(&["null", "estimate", "lower", "upper"]);
    for ((name, interval), &null) in result
        .variables
        .iter()
        .zip(&result.intervals)
        .zip(&result.null_mean)
    {
        let mut row = vec![name.clone(), number::significant(null, 15)];
        let values = [interval.estimate, interval.lower, interval.upper];
        row.extend(values.map(|x| number::estimate(x, interval.standard_error)));
        table.rows.push(row);
    }
    table
}

fn describe_methods(report: &mut Report, result: &Hotelling, context: &Context) {
    report.references = vec![HOTELLING];
    let test = match result.form {
        HotellingForm::OneSample => {
            "tested by the one-sample T² test (Hotelling 1931), which assumes independent normal rows"
        }
        HotellingForm::Unequal => {
            report.references.push(KRISHNAMOORTHY_YU);
            "compared by the two-sample T² test (Hotelling 1931) with a covariance matrix for each group \
             and the approximate degrees of freedom of Krishnamoorthy and Yu (2004)"
        }
        _ => {
            "compared by the two-sample T² test (Hotelling 1931), which assumes independent normal rows with one covariance matrix"
        }
    };
    report.methods = format!(
        "The mean vectors were {test}. The confidence intervals hold for all variables together."
    );
    if result.p_value.method == Method::Approximate && result.form != HotellingForm::Unequal {
        report.methods += " With a two-valued variable the F reference is approximate (Khamis, Singh and Higgins 2004).";
        report.references.push(KHAMIS);
    }
    report.methods += &missing_sentence(context);
}

fn plots(result: &Hotelling, context: &Context) -> Vec<Plot> {
    let one_sample = result.form == HotellingForm::OneSample;
    let mut plots = means(result).plots(context, |_, j| one_sample.then(|| result.null_mean[j]));
    if let Ok(law) = FisherSnedecor::new(result.f.df1, result.f.df2) {
        let words = format!(
            "The F law on {} df ({})",
            f_df(&result.f),
            result.p_value.method
        );
        plots.extend(null::curve("F", result.f.value, &words, |x| law.sf(x).ok()));
    }
    plots.extend(residuals::quantiles(&result.checks));
    plots
}
