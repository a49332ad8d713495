//! Measured figures that stand inside a written page.

use crate::Result;

/// Markdown that replaces what a page has between `<!-- TASK: NAME -->` and `<!-- end -->`.
pub(crate) struct Figures {
    /// The page, from the root of the workspace.
    pub(crate) page: &'static str,
    pub(crate) name: &'static str,
    pub(crate) text: String,
}

impl Figures {
    pub(crate) fn placed_in(&self, task: &str, page: &str) -> Result<String> {
        let (page, start) = (
            page.replace("\r\n", "\n"),
            format!("<!-- {task}: {} -->", self.name),
        );
        let parts = page.split_once(&start);
        let parts =
            parts.and_then(|(before, rest)| Some((before, rest.split_once("<!-- end -->")?.1)));
        let (before, after) =
            parts.ok_or(format!("{} has no {start} with an <!-- end -->", self.page))?;
        Ok(format!(
            "{before}{start}\n\n{}\n\n<!-- end -->{after}",
            self.text.trim_end()
        ))
    }
}
