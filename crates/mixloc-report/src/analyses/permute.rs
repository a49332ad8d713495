//! The report of `permute`.

use mixloc_analysis::{Permuted, Scheme};

use crate::{
    answer::Reportable,
    context::Context,
    document::Report,
    plot::outcomes::forest,
    reports::{outcomes::Estimation, permute},
};

impl Reportable for Permuted {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        let mut report = permute::report(self, context);
        if let Some(outcomes) = &self.outcomes {
            let is_unequal = matches!(self.scheme, Scheme::Studentised { is_unequal: true });
            report.describe_outcomes(
                outcomes,
                Estimation::new(&self.adjusted, is_unequal),
                context,
            );
            report.draw_first(move || forest(outcomes, &context.confidence()));
        }
        report
    }
}
