//! From what `mixloc-analysis` finds to its report.

use std::fmt;

use mixloc_analysis::{Analysis, Spelling};

use crate::{context::Context, document::Report};

/// A result of `mixloc-analysis` that has a report.
pub trait Reportable: Send + Sync + 'static {
    /// The report, for data that `context` describes.
    fn report<'a>(&'a self, context: &'a Context) -> Report<'a>;
}

/// Any [`Analysis`], kept so that it can be reported in any form, at any time.
pub struct Answer {
    result: Box<dyn Reportable>,
    context: Context,
    spelling: Spelling,
}

impl<T: Reportable> From<Analysis<T>> for Answer {
    fn from(analysis: Analysis<T>) -> Self {
        Self {
            result: Box::new(analysis.result),
            spelling: analysis.notes.spelling,
            context: analysis.notes.into(),
        }
    }
}

impl Answer {
    /// The report, which names options as the caller of the analysis does.
    pub fn report(&self) -> Report<'_> {
        let mut report = self.result.report(&self.context);
        report.respell(|text| self.spelling.apply(text));
        report
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(f)
    }
}
