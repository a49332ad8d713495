//! The report of `dist`.

use mixloc_analysis::{Evaluated, Value};

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for Evaluated {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        let law = &self.law;
        let mut report = match &self.value {
            Value::Tails(at, tails, density) => {
                Report::tails_with_density(law, *at, *tails, *density)
            }
            Value::TailsOfSum(at, sum) => Report::tails_of_sum(law, *at, sum, context.seed),
            Value::Quantile(place, value, method) => {
                Report::labelled_quantile(law, place, *value, *method)
            }
            Value::QuantileOfSum(place, quantile) => {
                Report::quantile_of_sum(law, place, quantile, context.seed)
            }
        };
        report.warn(&context.warnings);
        report
    }
}
