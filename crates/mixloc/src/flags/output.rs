//! Where a result goes, and the level and seed behind it.

use std::path::{Path, PathBuf};

use clap::Args;
use mixloc_dist::DEFAULT_SEED;
use mixloc_report::{Context, Report};
use mixloc_table::{check_output, write_atomic};

use super::InputFlags;
use crate::{
    console,
    data::Input,
    failure::{Result, usage},
};

/// The level of intervals and of power when none is chosen.
pub(crate) const USUAL_ALPHA: f64 = 0.05;

#[derive(Args)]
pub(crate) struct OutputFlags {
    /// Print one JSON object, in full precision, in place of the report
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,

    /// Also write a self-contained page with plots
    #[arg(long, global = true, value_name = "PATH", help_heading = "Output")]
    pub(crate) html: Option<PathBuf>,

    /// The seed for whatever is sampled
    #[arg(long, global = true, value_name = "N", default_value_t = DEFAULT_SEED, help_heading = "Computing")]
    pub(crate) seed: u64,
}

impl OutputFlags {
    /// Checks, before any long work, that the page could be written.
    pub(crate) fn check(&self, inputs: &[PathBuf]) -> Result<()> {
        self.html
            .iter()
            .try_for_each(|path| Self::check_path("--html", path, inputs))
    }

    /// The same for the file of another flag, which must not be the page.
    pub(crate) fn check_beside(&self, flag: &str, path: &Path, inputs: &[PathBuf]) -> Result<()> {
        Self::check_path(flag, path, inputs)?;
        match &self.html {
            Some(page) if resolved(page) == resolved(path) => {
                usage(format!("--html and {flag} name the same file"))
            }
            _ => Ok(()),
        }
    }

    fn check_path(flag: &str, path: &Path, inputs: &[PathBuf]) -> Result<()> {
        if path == Path::new("-") {
            return usage(format!(
                "{flag} takes the name of a file, as standard output has the report"
            ));
        }
        Ok(check_output(path, inputs)?)
    }

    /// Writes the page, then prints the report, and its warnings where they will be seen last.
    pub(crate) fn show(&self, report: &Report, inputs: &[PathBuf]) -> Result<()> {
        if let Some(path) = &self.html {
            write_atomic(path, report.to_html().as_bytes(), inputs)?;
        }
        let printed = console::print(&if self.json {
            report.to_json()
        } else {
            console::text_of(report)
        });
        report
            .warnings()
            .iter()
            .for_each(|warning| console::warning(warning));
        printed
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

/// The flags of every test.
#[derive(Args)]
pub(crate) struct TestFlags {
    /// Give a verdict at this level, and intervals with confidence 1 - LEVEL [default: no verdict, 95%]
    #[arg(long, value_name = "LEVEL", value_parser = super::level, help_heading = "Output")]
    pub(crate) alpha: Option<f64>,

    #[command(flatten)]
    pub(crate) output: OutputFlags,

    #[command(flatten)]
    pub(crate) input: InputFlags,
}

impl TestFlags {
    pub(crate) fn open(&self) -> Result<Input<'_>> {
        self.output.check(&self.input.files)?;
        let mut context = Context::default();
        (context.alpha, context.seed) = (self.alpha, self.output.seed);
        Input::open(&self.input, context)
    }

    /// One minus the confidence of the intervals.
    pub(crate) fn level(&self) -> f64 {
        self.alpha.unwrap_or(USUAL_ALPHA)
    }

    pub(crate) fn show(&self, report: &Report) -> Result<()> {
        self.output.show(report, &self.input.files)
    }
}
