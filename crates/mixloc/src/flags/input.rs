//! Which files to read, and how.

use std::path::PathBuf;

use clap::Args;
use mixloc_table::{Decimal, Delimiter, Encoding, Filter, Mark, Options, RowRange};

use super::apply;

const READING: &str = "Reading files (what is not given is detected)";

#[derive(Args, Clone)]
pub(crate) struct InputFlags {
    /// Tables with the same columns, read as one: CSV, TSV, xlsx, xls, ods or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub(crate) files: Vec<PathBuf>,

    /// Keep the rows with one of these values; repeat it to require more
    #[arg(long = "where", value_name = "COL=A,B")]
    pub(crate) filters: Vec<Filter>,

    /// What separates fields: a character, or tab or space
    #[arg(long, value_name = "CHAR", help_heading = READING)]
    delimiter: Option<Delimiter>,

    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<Decimal>,

    /// The text encoding, such as utf-8 or windows-1250
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<Encoding>,

    /// The sheet of a workbook, by name or by position from 1
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,

    /// Another spelling of a missing value, such as -999; repeatable
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = READING)]
    na: Vec<String>,

    /// A usual spelling of a missing value to keep as a label, such as NA; repeatable
    #[arg(long, value_name = "TEXT", help_heading = READING)]
    not_na: Vec<String>,

    /// The row that names the columns, from 1; with 0 they are column1, column2 and so on
    #[arg(long, value_name = "ROW", help_heading = READING)]
    header_row: Option<u64>,

    /// Rows to leave out, such as 2,12-15,90-
    #[arg(long, value_name = "ROWS", value_delimiter = ',', help_heading = READING)]
    skip_rows: Vec<RowRange>,

    /// The character that encloses fields, or none
    #[arg(long, value_name = "CHAR", help_heading = READING)]
    quote: Option<Mark>,

    /// The character that starts a row to leave out, or none
    #[arg(long, value_name = "CHAR", help_heading = READING)]
    comment: Option<Mark>,

    /// Keep apart labels that differ only in case or spacing, such as AA, Aa and aa
    #[arg(long, help_heading = READING)]
    exact_labels: bool,

    /// Read a last row that looks like totals as data
    #[arg(long, help_heading = READING)]
    keep_totals: bool,
}

impl InputFlags {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::new()
            .exact_labels(self.exact_labels)
            .keep_totals(self.keep_totals);
        options = apply(options, self.delimiter, Options::delimiter);
        options = apply(options, self.decimal, Options::decimal);
        options = apply(options, self.encoding, Options::encoding);
        options = apply(options, &self.sheet, Options::sheet);
        options = apply(options, &self.na, Options::na);
        options = apply(options, &self.not_na, Options::not_na);
        options = apply(options, self.header_row, Options::header_row);
        options = apply(options, self.skip_rows.iter().copied(), Options::skip_rows);
        options = apply(options, self.quote, Options::quote);
        apply(options, self.comment, Options::comment)
    }

    /// The same way of reading, for another file and all of its rows.
    pub(crate) fn for_other(&self, file: PathBuf) -> Self {
        Self {
            files: vec![file],
            filters: Vec::new(),
            skip_rows: Vec::new(),
            ..self.clone()
        }
    }
}
