//! The report of `power`.

use mixloc_analysis::Planning;

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for Planning {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        Report::planning(self, &context.warnings)
    }
}
