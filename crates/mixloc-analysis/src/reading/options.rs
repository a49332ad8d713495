//! Which rows to read, and how.

use std::str::FromStr;

use mixloc_table::{Filter, Options};
use serde::{Deserialize, Serialize};

use crate::error::{Result, usage};

#[cfg(feature = "clap")]
const READING: &str = "Reading files (what is not given is detected)";
#[cfg(feature = "clap")]
const SHAPE: &str = "Shape of the table";

/// Which rows to read, and how. What is not given is detected.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[serde(default)]
#[non_exhaustive]
pub struct Reading {
    /// Keep the rows with one of these values, or use != < <= > >=; repeat it to require more
    #[cfg_attr(feature = "clap", arg(long = "where", value_name = "COL=A,B"))]
    #[serde(rename = "where")]
    pub filters: Vec<String>,

    /// The column that says how many subjects each row stands for
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL", help_heading = SHAPE))]
    pub counts: Option<String>,

    /// Columns in which an empty cell takes the value above it
    #[cfg_attr(feature = "clap", arg(long, value_name = "A,B", help_heading = SHAPE))]
    pub fill_down: Vec<String>,

    /// Read a column's labels as numbers, as in pain=none:0,mild:1,severe:3; repeatable
    #[cfg_attr(feature = "clap", arg(long, value_name = "COL=LABEL:N,...", help_heading = SHAPE))]
    pub score: Vec<String>,

    /// What separates fields: a character, or tab or space
    #[cfg_attr(feature = "clap", arg(long, value_name = "CHAR", help_heading = READING))]
    pub delimiter: Option<String>,

    /// The decimal mark: point or comma
    #[cfg_attr(feature = "clap", arg(long, value_name = "MARK", help_heading = READING))]
    pub decimal: Option<String>,

    /// The text encoding, such as utf-8 or windows-1250
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME", help_heading = READING))]
    pub encoding: Option<String>,

    /// The sheet of a workbook or the data set of an xpt file, by name or by position from 1
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME", help_heading = READING))]
    pub sheet: Option<String>,

    /// Another spelling of a missing value, such as -999, or COL=9 for one column; repeatable
    #[cfg_attr(feature = "clap", arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = READING))]
    pub na: Vec<String>,

    /// A usual spelling of a missing value to keep as a label, such as NA; repeatable
    #[cfg_attr(feature = "clap", arg(long, value_name = "TEXT", help_heading = READING))]
    pub not_na: Vec<String>,

    /// The row that names the columns, from 1; with 0 they are column1, column2 and so on
    #[cfg_attr(feature = "clap", arg(long, value_name = "ROW", help_heading = READING))]
    pub header_row: Option<u64>,

    /// Rows to leave out, such as 2,12-15,90-
    #[cfg_attr(feature = "clap", arg(long, value_name = "ROWS", value_delimiter = ',', help_heading = READING))]
    pub skip_rows: Vec<String>,

    /// The character that encloses fields, or none
    #[cfg_attr(feature = "clap", arg(long, value_name = "CHAR", help_heading = READING))]
    pub quote: Option<String>,

    /// The character that starts a row to leave out, or none
    #[cfg_attr(feature = "clap", arg(long, value_name = "CHAR", help_heading = READING))]
    pub comment: Option<String>,

    /// Keep apart labels that differ only in case or spacing, such as AA, Aa and aa
    #[cfg_attr(feature = "clap", arg(long, help_heading = READING))]
    pub exact_labels: bool,

    /// Read a last row that looks like totals as data
    #[cfg_attr(feature = "clap", arg(long, help_heading = READING))]
    pub keep_totals: bool,
}

impl Reading {
    pub(crate) fn options(&self) -> Result<Options> {
        let mut options = Options::new()
            .exact_labels(self.exact_labels)
            .keep_totals(self.keep_totals);
        options = set(options, "delimiter", &self.delimiter, Options::delimiter)?;
        options = set(options, "decimal", &self.decimal, Options::decimal)?;
        options = set(options, "encoding", &self.encoding, Options::encoding)?;
        options = self.sheet.iter().fold(options, Options::sheet);
        options = self.na.iter().fold(options, Options::na);
        options = self.not_na.iter().fold(options, Options::not_na);
        options = self
            .header_row
            .into_iter()
            .fold(options, Options::header_row);
        options = set(options, "skip-rows", &self.skip_rows, Options::skip_rows)?;
        options = self
            .fill_down
            .iter()
            .flat_map(|list| list.split(','))
            .fold(options, Options::fill_down);
        options = set(options, "score", &self.score, Options::score)?;
        options = set(options, "quote", &self.quote, Options::quote)?;
        set(options, "comment", &self.comment, Options::comment)
    }

    pub(crate) fn filters(&self) -> Result<Vec<Filter>> {
        self.filters
            .iter()
            .map(|text| parse("where", text))
            .collect()
    }

    /// The same way of reading, for another source and all of its rows.
    pub(crate) fn for_other(&self) -> Self {
        Self {
            filters: Vec::new(),
            skip_rows: Vec::new(),
            ..self.clone()
        }
    }
}

/// Applies a setting once for each value of an option.
fn set<'t, T: FromStr<Err: std::fmt::Display>>(
    options: Options,
    name: &str,
    texts: impl IntoIterator<Item = &'t String>,
    setting: fn(Options, T) -> Options,
) -> Result<Options> {
    let mut texts = texts.into_iter();
    texts.try_fold(options, |options, text| {
        Ok(setting(options, parse(name, text)?))
    })
}

fn parse<T: FromStr<Err: std::fmt::Display>>(name: &str, text: &str) -> Result<T> {
    text.parse()
        .or_else(|error| usage(format!("--{name}: {error}")))
}
