//! The report of `one-sample`.

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for mixloc_stats::OneSample {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        Report::one_sample(self, context)
    }
}
