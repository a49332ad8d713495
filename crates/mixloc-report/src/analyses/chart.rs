//! The report of `chart`.

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for mixloc_stats::Chart {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        Report::chart(self, context)
    }
}
