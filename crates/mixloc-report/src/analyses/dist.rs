//! The report of `dist`.

use mixloc_analysis::{Evaluated, Value};

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for Evaluated {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        let law = &self.law;
        match &self.value {
            Value::Tails(at, tails) => Report::tails(law, *at, *tails),
            Value::TailsOfSum(at, sum) => Report::tails_of_sum(law, *at, sum, context.seed),
            Value::Quantile(place, value) => Report::quantile(law, place, *value),
            Value::QuantileOfSum(place, quantile) => {
                Report::quantile_of_sum(law, place, quantile, context.seed)
            }
        }
    }
}
