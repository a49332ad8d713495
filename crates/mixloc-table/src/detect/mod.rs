//! Working out, from the first rows of a file, how it is laid out.

pub(crate) mod decimal;
pub(crate) mod delimiter;
mod evidence;
pub(crate) mod header;
pub(crate) mod layout;
mod naming;
pub(crate) mod profile;
mod recurrence;
pub(crate) mod sample;
mod subheadings;
mod survey;

use std::fmt;

use crate::error::{printable, quoted};
use crate::options::{Decimal, Delimiter};

/// How one file was read. It displays as a phrase for a report, without the file's name.
///
/// ```
/// use mixloc_table::{Options, Table};
///
/// let table = Table::from_reader("a.csv", &b"Title\nx;y\n1,5;2\n3;4"[..], &Options::new())?;
/// assert_eq!(
///     table.detected().to_string(),
///     "semicolon-separated, UTF-8, decimal comma, header in row 2"
/// );
/// # Ok::<(), mixloc_table::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Detected {
    /// The file's name, as given.
    pub file: String,
    /// `text`, `xlsx`, `xls`, `ods`, `sav`, `zsav`, `dta`, `sas7bdat`, `xpt`, `parquet`, or `columns`
    /// for columns in memory.
    pub format: &'static str,
    /// Whether the file is compressed with gzip.
    pub gzip: bool,
    /// The sheet, for a workbook.
    pub sheet: Option<String>,
    /// The encoding, for a text, SPSS, Stata or SAS file.
    pub encoding: Option<&'static str>,
    /// The delimiter, for a text file.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark of most columns, unless no number shows one.
    pub decimal: Option<Decimal>,
    /// The row that names the columns, from 1, or 0 if there is none.
    pub header_row: u64,
    /// Whether each row starts with a name that has no heading, as R writes them.
    pub row_names: bool,
}

impl fmt::Display for Detected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let typed = match self.format {
            "sav" | "zsav" => Some(format!("SPSS {}", self.format)),
            "dta" => Some("Stata dta".to_owned()),
            "sas7bdat" | "xpt" => Some(format!("SAS {}", self.format)),
            "parquet" => Some("Parquet".to_owned()),
            "columns" => Some("columns in memory".to_owned()),
            _ => None,
        };
        let parts = [
            self.gzip.then(|| "gzip".to_owned()),
            typed.clone(),
            self.sheet
                .as_ref()
                .map(|sheet| format!("{} sheet {}", self.format, quoted(sheet))),
            self.delimiter
                .map(|delimiter| format!("{delimiter}-separated")),
            self.encoding.map(str::to_owned),
            self.decimal.map(|mark| format!("decimal {mark}")),
            match self.header_row {
                0 => typed.is_none().then(|| "no header".to_owned()),
                1 => None,
                row => Some(format!("header in row {row}")),
            },
            self.row_names.then(|| "row names".to_owned()),
        ];
        f.write_str(&printable(
            &parts.into_iter().flatten().collect::<Vec<_>>().join(", "),
        ))
    }
}
