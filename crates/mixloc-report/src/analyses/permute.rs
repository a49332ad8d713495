//! The report of `permute`.

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for mixloc_analysis::Permuted {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        Report::permute(&self.test, &self.groups, context)
    }
}
