//! Where a result goes.

use std::path::{Path, PathBuf};

use clap::Args;
use mixloc_analysis::{Error, ErrorKind, Request};
use mixloc_report::{Answer, Reportable};
use mixloc_table::{check_output, write_atomic};

use crate::console::{self, Result};

#[derive(Args)]
pub(crate) struct Output {
    /// Print one JSON object, in full precision, in place of the report
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,

    /// Also write a self-contained page with plots
    #[arg(long, global = true, value_name = "PATH", help_heading = "Output")]
    html: Option<PathBuf>,
}

impl Output {
    /// Runs a request, writes the page, and prints the report, with its warnings where they will be
    /// seen last. No output may replace one of `files`.
    pub(crate) fn answer<R: Request<Output: Reportable>>(
        &self,
        request: &R,
        input: R::Input,
        mut files: Vec<PathBuf>,
    ) -> Result<()> {
        files.extend(request.reads());
        self.check(request.writes(), &files)?;
        let mut session = console::session();
        session.wants_page = self.html.is_some();
        let answer = Answer::from(request.run(input, &session)?);
        let report = answer.report();
        if let Some(path) = &self.html {
            write_atomic(path, report.to_html().as_bytes(), &files).map_err(Error::from)?;
        }
        let printed = console::print(&if self.json {
            report.to_json()
        } else {
            console::text_of(&report)
        });
        report
            .warnings()
            .iter()
            .for_each(|warning| console::warning(warning));
        printed
    }

    /// Checks, before any long work, that the page and the request's own file could be written.
    fn check(&self, own: Option<(&str, &Path)>, inputs: &[PathBuf]) -> mixloc_analysis::Result<()> {
        let usage = |message| Err(Error::new(ErrorKind::Usage, message));
        let page = self.html.as_deref().map(|path| ("--html", path));
        for (flag, path) in own.into_iter().chain(page) {
            if path == Path::new("-") {
                return usage(format!(
                    "{flag} takes the name of a file, as standard output has the report"
                ));
            }
            check_output(path, inputs)?;
        }
        match (page, own) {
            (Some((_, page)), Some((flag, path))) if resolved(page) == resolved(path) => {
                usage(format!("--html and {flag} name the same file"))
            }
            _ => Ok(()),
        }
    }
}

/// A path without links or dots, even if its file does not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let within_folder = || {
        Some(
            Path::new(".")
                .join(path)
                .parent()?
                .canonicalize()
                .ok()?
                .join(path.file_name()?),
        )
    };
    path.canonicalize()
        .ok()
        .or_else(within_folder)
        .unwrap_or_else(|| path.to_owned())
}
