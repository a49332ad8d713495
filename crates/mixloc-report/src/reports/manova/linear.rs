//! The report of a linear model.

use mixloc_stats::linear::{LinearModel, Term};
use serde_json::json;

use super::{criteria::Tests, estimates, plots, terms};
use crate::{
    context::Context,
    document::{Report, Topic},
    json,
    label::{counted, list},
    number,
    plot::{null, residuals},
    reports::{
        headline::{Headline, f_df, missing_sentence, wilks_df},
        references::WILKS,
    },
};

const GREENHOUSE_GEISSER: &str = "Greenhouse, S. W. and Geisser, S. (1959). On methods in the analysis of \
    profile data. Psychometrika 24, 95-112.";

const HUYNH_FELDT: &str = "Huynh, H. and Feldt, L. S. (1976). Estimation of the Box correction for degrees of \
    freedom from sample data in randomized block and split-plot designs. Journal of Educational Statistics 1, 69-82.";

const MAUCHLY: &str = "Mauchly, J. W. (1940). Significance test for sphericity of a normal n-variate \
    distribution. Annals of Mathematical Statistics 11, 204-209.";

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::linear::fit`] or [`mixloc_stats::linear::Repeated::fit`].
    pub fn linear_model(model: &'a LinearModel, context: &'a Context) -> Self {
        let mut report = headline(model, context);
        if let Some(subjects) = &model.subjects {
            let dropped = match subjects.dropped.len() {
                0 => String::new(),
                count => format!("; {count} more lack a level and were dropped"),
            };
            report.fact(
                Topic::Design,
                counted(subjects.used as usize, "subject") + &dropped,
            );
        } else if has_role(context, "subject") {
            report.fact(
                Topic::Design,
                "a row is the mean of one subject's values in one group",
            );
        }
        if model.strata > 1 {
            report.fact(
                Topic::Design,
                format!("{} strata, each with its own means", model.strata),
            );
        }
        let groups = model.margins.first().filter(|_| has_role(context, "by"));
        report.fields(json!({
            "variables": model.responses,
            "groups": groups.map(|margin| json::array(&margin.cells, |cell| json!(cell.levels.join("/")))),
            "tested": model.tested,
            "n_strata": (model.strata > 1).then_some(model.strata),
            "n_subjects": model.subjects.as_ref().map(|subjects| subjects.used),
            "subjects_dropped": model.subjects.as_ref().map(|subjects| &subjects.dropped),
            "moments": null,
        }));
        terms::describe(&mut report, model);
        estimates::describe(&mut report, model, context, true);
        report.describe_checks(&model.checks);
        if let Some(test) = &model.equal_slopes {
            report.fact(
                Topic::Checks,
                format!("equal slopes {}", number::p_phrase(&test.p_value)),
            );
        }
        if let Some(checks) = report.json.get_mut("checks") {
            checks["equal_slopes"] = json!(model.equal_slopes.as_ref().map(json::wilks));
        }
        report.methods = methods(model) + &missing_sentence(context);
        report.references = vec![WILKS];
        if model.subjects.is_some() {
            report
                .references
                .extend([GREENHOUSE_GEISSER, HUYNH_FELDT, MAUCHLY]);
        }
        report.draw(move || {
            let mut all = plots::means(model, context);
            all.extend(plots::ellipses(model, context));
            all.extend(
                model
                    .overall
                    .as_ref()
                    .and_then(|test| null::wilks(&test.wilks)),
            );
            all.extend(residuals::quantiles(&model.checks));
            all
        });
        report
    }
}

fn has_role(context: &Context, name: &str) -> bool {
    context
        .roles
        .iter()
        .any(|role| role.name == name && !role.columns.is_empty())
}

/// The overall test or, if the subjects are too few for it, the first univariate one.
fn headline<'a>(model: &LinearModel, context: &Context) -> Report<'a> {
    let title = match model.subjects {
        Some(_) => "Repeated-measures analysis of variance",
        None => "Multivariate linear model",
    };
    let report = |symbol, statistic, beside, p_value, null| {
        let headline = Headline {
            name: "manova",
            title,
            n: model.n,
            symbol,
            statistic,
            beside,
            p_value,
            how: Vec::new(),
            null,
            warnings: &model.warnings,
        };
        headline.report(context)
    };
    if let Some(test) = &model.overall {
        let (wilks, tests) = (&test.wilks, Tests::new(test));
        let beside = format!(", {}", wilks_df(wilks));
        let mut report = report(
            "Wilks' ratio",
            wilks.wilks,
            beside,
            &wilks.p_value,
            hypothesis(model),
        );
        tests.describe(&mut report);
        return report;
    }
    let testable = || {
        model
            .terms
            .iter()
            .filter_map(|term| Some((term, term.responses.first()?)))
    };
    let first = testable().find(|(term, _)| model.tested.contains(&term.name));
    let Some((term, anova)) = first.or_else(|| testable().next()) else {
        let mut report = Report::new(title);
        report.describe_data(model.n, context);
        report.warn(&model.warnings);
        return report;
    };
    let (p_value, correction) = match &anova.sphericity {
        Some(corrected) => (
            &corrected.p_value_gg,
            ", before Greenhouse and Geisser's correction",
        ),
        None => (&anova.p_value, ""),
    };
    let beside = format!(" on {} df{correction}", f_df(&anova.f));
    let null = format!(
        "the mean of {} does not depend on {}",
        anova.response, term.name
    );
    let mut report = report("F", anova.f.value, beside, p_value, null);
    let own = json::test(anova.f.value, p_value);
    report.fields(json::merged(Tests::absent(), own));
    report
}

fn hypothesis(model: &LinearModel) -> String {
    let is_tested = |term: &&Term| model.tested.contains(&term.name);
    let is_within = model
        .terms
        .iter()
        .filter(is_tested)
        .any(|term| term.is_within);
    let others = model
        .terms
        .iter()
        .filter(|term| !term.is_within && !is_tested(term));
    let mut given: Vec<String> = others.map(|term| term.name.clone()).collect();
    given.extend((model.strata > 1).then(|| "the strata".to_owned()));
    let means = match model.subjects {
        Some(_) if !is_within => "the subjects' overall means",
        _ => "the means",
    };
    let any = if model.tested.len() > 1 {
        "any of "
    } else {
        ""
    };
    let null = format!("{means} do not depend on {any}{}", list(&model.tested));
    if given.is_empty() || is_within {
        return null;
    }
    format!("{null}, given {}", list(&given))
}

fn methods(model: &LinearModel) -> String {
    let names: Vec<String> = model.terms.iter().map(|term| term.name.clone()).collect();
    let (kind, adjusted) = match terms::type_number(model) {
        3 => ("III", "all others, in sum-to-zero coding"),
        _ => ("II", "those that do not contain it"),
    };
    let unit = if model.subjects.is_some() {
        "subjects"
    } else {
        "rows"
    };
    let mut text = format!(
        "A multivariate linear model was fitted with the terms {}. Each term was adjusted for {adjusted} (type \
         {kind}), and tested by Wilks' (1932) ratio, referred to its exact law for independent normal {unit} with \
         one covariance matrix.",
        list(&names)
    );
    if model.strata > 1 {
        text += &format!(" Each of {} strata had its own means.", model.strata);
    }
    if let Some(subjects) = &model.subjects {
        text += &format!(
            " Within terms were tested on orthonormal contrasts of the {} subjects who had every level. Their \
             univariate F tests were corrected as Greenhouse and Geisser (1959) and Huynh and Feldt (1976) \
             propose, and sphericity was checked by Mauchly's (1940) test.",
            subjects.used
        );
    }
    if !model.pairs.is_empty() {
        text += " Pairs of levels were tested against the model's error, with Holm's adjustment for each factor.";
    }
    text
}
