//! The three shapes of a command: on files, on its options alone, and `simulate`.

use std::path::PathBuf;

use clap::Args;
use mixloc_analysis::{Request, Simulate, Source};
use mixloc_report::{DataSet, Reportable};

use crate::{
    console::{self, Result},
    output::Output,
};

#[derive(Args)]
pub(crate) struct OnFiles<R: Args> {
    /// Tables with the same columns, read as one: CSV, Excel, ods, SPSS, Stata, SAS, Parquet or
    /// gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    request: R,

    #[command(flatten)]
    output: Output,
}

impl<R: Args + Request<Input = Source, Output: Reportable>> OnFiles<R> {
    pub(crate) fn run(self) -> Result<()> {
        let source = self.files.clone().into();
        self.output.answer(&self.request, source, self.files)
    }
}

#[derive(Args)]
pub(crate) struct Alone<R: Args> {
    #[command(flatten)]
    request: R,

    #[command(flatten)]
    output: Output,
}

impl<R: Args + Request<Input = (), Output: Reportable>> Alone<R> {
    pub(crate) fn run(self) -> Result<()> {
        self.output.answer(&self.request, (), Vec::new())
    }
}

#[derive(Args)]
pub(crate) struct Draw {
    #[command(flatten)]
    request: Simulate,

    /// Print one JSON object, with the columns and the rows, in place of CSV
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl Draw {
    pub(crate) fn run(self) -> Result<()> {
        let analysis = self.request.run((), &console::session())?;
        let (drawn, mut warnings) = (analysis.result, analysis.notes.warnings);
        let data = DataSet::of(&drawn);
        let printed = if self.json {
            console::print_with(|out| data.write_json(drawn.subjects(), drawn.seed, out))
        } else {
            warnings.extend(data.csv_warnings());
            console::print_with(|out| data.write_csv(drawn.subjects(), out))
        };
        warnings
            .iter()
            .for_each(|warning| console::warning(warning));
        printed
    }
}
