//! The report of `power`.

use mixloc_analysis::Planning;

use crate::reports::Planned;
use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for Planning {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        let planned = |found: &mixloc_analysis::Planned| {
            let planned = found
                .size
                .clone()
                .map_or_else(|| found.power.clone().into(), Planned::from);
            if found.is_curve_asked {
                planned.with_curve(found.curve.clone())
            } else {
                planned.with_plotted_curve(found.curve.clone())
            }
        };
        let all: Vec<Planned> = self.tests.iter().map(planned).collect();
        Report::power(
            &self.design,
            &self.origin,
            &all[0],
            &all[1..],
            &context.warnings,
        )
        .detached()
    }
}
