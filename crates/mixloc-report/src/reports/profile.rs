//! The report of a profile analysis.

use mixloc_stats::Profile;
use serde_json::json;

use super::{
    headline::{Headline, WILKS_HEADINGS, missing_sentence, wilks_cells, wilks_df},
    means::Means,
    references::WILKS,
};
use crate::{
    Context, Report,
    document::Table,
    json,
    plot::{null, series},
};

impl<'a> Report<'a> {
    /// The report of [`mixloc_stats::profile()`]. Its main test is that of parallel profiles, or of a
    /// flat profile if there are no groups.
    pub fn profile(result: &'a Profile, context: &'a Context) -> Self {
        let (main, hypothesis) = match &result.parallel {
            Some(test) => (
                test,
                format!(
                    "the profiles of the {} groups are parallel",
                    result.groups.len()
                ),
            ),
            None => (
                &result.flat,
                "the profile is flat: all the variables have the same mean".to_owned(),
            ),
        };
        let mut report = Headline {
            name: "profile",
            title: "Profile analysis",
            n: result.n,
            symbol: "Wilks' ratio",
            statistic: main.wilks,
            beside: format!(", {}", wilks_df(main)),
            p_value: &main.p_value,
            how: Vec::new(),
            null: hypothesis,
            warnings: &result.warnings,
        }
        .report(context);
        let tests = [
            ("parallel", result.parallel),
            ("level", result.level),
            ("flat", Some(result.flat)),
        ];
        let mut table = Table::new("The three tests", &["profiles are"])
            .numbers(&WILKS_HEADINGS)
            .words(&["method"]);
        table
            .notes
            .push("Level and flat mean most where the profiles are parallel.".to_owned());
        for (name, test) in tests {
            report.fields(json!({ name: test.as_ref().map(json::wilks) }));
            table
                .rows
                .extend(test.map(|test| [&[name.to_owned()][..], &wilks_cells(&test)].concat()));
        }
        if result.parallel.is_some() {
            report.table(table);
        }
        Means::of_groups(&result.cells, &result.groups, &result.variables).describe(&mut report);
        report.methods = format!(
            "The mean profiles were tested for flatness and, between groups, for parallelism and equal \
             levels, by Wilks' (1932) ratio on the successive differences and on the sum of the \
             variables. The tests assume independent normal rows with one covariance matrix.{}",
            missing_sentence(context)
        );
        report.references = vec![WILKS];
        report.draw(move || {
            [
                Some(series::profiles(result, &context.confidence())),
                null::wilks(main),
            ]
            .into_iter()
            .flatten()
            .collect()
        });
        report
    }
}
