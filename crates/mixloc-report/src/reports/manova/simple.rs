//! The report of one test of groups or of regressors.

use mixloc_perm::Moments;
use mixloc_stats::{Manova, linear::LinearModel};
use serde_json::json;

use super::{
    criteria::Tests,
    estimates,
    moments::{describe_moments, moments_json},
    plots, terms,
};
use crate::{
    context::Context,
    document::Report,
    json,
    label::list,
    plot::{null, residuals},
    reports::{
        headline::{Headline, missing_sentence, wilks_df},
        hotelling::hypothesis,
        means::Means,
        references::WILKS,
    },
};

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::manova()`] or [`mixloc_stats::manova_on`], with the permutation
    /// moments of Pillai's trace if they were computed.
    pub fn manova(result: &'a Manova, moments: Option<&Moments>, context: &'a Context) -> Self {
        Self::manova_with(result, moments, None, context)
    }

    /// The same, with what the data gives as a linear model.
    pub(crate) fn manova_with(
        result: &'a Manova,
        moments: Option<&Moments>,
        model: Option<&'a LinearModel>,
        context: &'a Context,
    ) -> Self {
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
        Tests::of_manova(result).describe(&mut report);
        report.fields(json!({
            "moments": moments.map(moments_json),
            "regressors": json::labels(&result.regressors),
        }));
        let means = Means::of_groups(&result.cells, &result.groups, &result.variables);
        means.describe(&mut report);
        if let Some(model) = model {
            terms::describe(&mut report, model);
            estimates::describe(&mut report, model, context, false);
        }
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
            plots.extend(
                model
                    .into_iter()
                    .flat_map(|model| plots::ellipses(model, context)),
            );
            plots.extend(null::wilks(&result.wilks));
            plots.extend(residuals::quantiles(&result.checks));
            plots
        });
        report
    }
}
