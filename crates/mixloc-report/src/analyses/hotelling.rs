//! The report of `hotelling`.

use mixloc_analysis::MeansTested;

use crate::{answer::Reportable, context::Context, document::Report, reports::hotelling};

impl Reportable for MeansTested {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        match self {
            Self::Hotelling(result, adjusted) => hotelling::report(result, adjusted, context),
            Self::Profile(result) => Report::profile(result, context),
        }
    }
}
