//! The report of `manova`.

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for mixloc_analysis::Modelled {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        Report::manova(&self.manova, self.moments.as_ref(), context)
    }
}
