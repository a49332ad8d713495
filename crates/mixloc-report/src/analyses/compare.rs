//! The report of `compare`.

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for mixloc_analysis::Compared {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        Report::compare(&self.comparison, self.permutation.as_ref(), context)
    }
}
