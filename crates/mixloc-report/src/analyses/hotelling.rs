//! The report of `hotelling`.

use mixloc_analysis::MeansTested;

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for MeansTested {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        match self {
            Self::Hotelling(result) => Report::hotelling(result, context),
            Self::Profile(result) => Report::profile(result, context),
        }
    }
}
