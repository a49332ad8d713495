//! The report of `compare`.

use mixloc_analysis::{Compared, JointTest};

use crate::{
    answer::Reportable,
    context::Context,
    document::Report,
    plot::outcomes::{canonical, forest},
    reports::{adjusted, headline::missing_sentence, outcomes::Estimation, studentised},
};

impl Reportable for Compared {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        let (permutation, groups) = (self.permutation.as_ref(), &self.outcomes.groups);
        let mut report = match &self.test {
            JointTest::Plain(test) => Report::compare(test, permutation, context),
            JointTest::Adjusted(test) => {
                adjusted::report(test, &self.adjusted, permutation, context)
            }
            JointTest::Studentised(test) => {
                studentised::report(test, groups, &self.adjusted, context)
            }
        };
        let is_unequal = matches!(&self.test, JointTest::Studentised(test) if test.is_unequal);
        let how = Estimation {
            needs_summaries: !matches!(self.test, JointTest::Plain(_)),
            ..Estimation::new(&self.adjusted, is_unequal)
        };
        report.describe_adjustment(&self.adjusted);
        if how.needs_summaries {
            report.methods += &missing_sentence(context);
        }
        report.describe_outcomes(&self.outcomes, how, context);
        report.draw_first(move || {
            let mut plots = forest(&self.outcomes, &context.confidence());
            plots.extend(
                self.canonical
                    .as_ref()
                    .map(|own| canonical(own, groups, how.has_strata || how.has_covariates)),
            );
            plots
        });
        report
    }
}
