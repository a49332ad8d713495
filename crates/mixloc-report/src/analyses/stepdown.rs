//! The report of `stepdown`.

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for mixloc_analysis::Stepped {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        Report::stepdown(&self.stepdown, self.null_mean.as_deref(), context)
    }
}
