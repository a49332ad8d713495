//! The report of `manova`.

use mixloc_analysis::Modelled;

use crate::{answer::Reportable, context::Context, document::Report};

impl Reportable for Modelled {
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a> {
        match self {
            Self::Simple {
                manova,
                moments,
                model,
                ..
            } => Report::manova_with(manova, moments.as_deref(), model.as_deref(), context),
            Self::Linear(model) => Report::linear_model(model, context),
            Self::Unequal(test) => Report::johansen(test, context),
        }
    }
}
