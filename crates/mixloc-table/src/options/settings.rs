//! The options for reading.

use super::dialect::{Decimal, Delimiter, Encoding, Mark, RowRange};
use super::score::Score;

/// How to read a file. Whatever is not set is detected, for each file separately.
///
/// ```
/// use mixloc_table::{Decimal, Options};
///
/// let options = Options::new().delimiter("tab".parse()?).decimal(Decimal::Comma).na("-999");
/// # Ok::<(), mixloc_table::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) delimiter: Option<Delimiter>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) sheet: Option<String>,
    pub(crate) na: Vec<String>,
    pub(crate) not_na: Vec<String>,
    pub(crate) header_row: Option<u64>,
    pub(crate) skip_rows: Vec<RowRange>,
    pub(crate) quote: Option<Mark>,
    pub(crate) comment: Option<Mark>,
    pub(crate) exact_labels: bool,
    pub(crate) keep_totals: bool,
    pub(crate) fill_down: Vec<String>,
    pub(crate) scores: Vec<Score>,
}

impl Options {
    /// Detects everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// `--delimiter`: what separates the fields of a text file.
    pub fn delimiter(mut self, delimiter: Delimiter) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// `--decimal`: the decimal mark. The other mark may then separate thousands.
    pub fn decimal(mut self, decimal: Decimal) -> Self {
        self.decimal = Some(decimal);
        self
    }

    /// `--encoding`: the encoding of a text file that has no byte-order mark, or of an SPSS, Stata
    /// or SAS file that is wrong about its own.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// `--sheet`: the sheet of a workbook, by name or by position from 1.
    pub fn sheet(mut self, sheet: impl Into<String>) -> Self {
        self.sheet = Some(sheet.into());
        self
    }

    /// `--na`: adds a spelling of a missing value. A number such as `-999` matches by value.
    /// `COLUMN=VALUE` holds in that column only.
    pub fn na(mut self, spelling: impl Into<String>) -> Self {
        self.na.push(spelling.into());
        self
    }

    /// `--not-na`: keeps a usual spelling of a missing value as a label, such as `NA` for Namibia.
    pub fn not_na(mut self, spelling: impl Into<String>) -> Self {
        self.not_na.push(spelling.into());
        self
    }

    /// `--header-row`: the row that names the columns, from 1. With 0 there is none, and the
    /// columns are `column1`, `column2` and so on.
    pub fn header_row(mut self, row: u64) -> Self {
        self.header_row = Some(row);
        self
    }

    /// `--skip-rows`: adds rows to leave out, numbered as errors number them. For one file only.
    pub fn skip_rows(mut self, rows: RowRange) -> Self {
        self.skip_rows.push(rows);
        self
    }

    /// `--quote`: the character that encloses fields in a text file.
    pub fn quote(mut self, quote: Mark) -> Self {
        self.quote = Some(quote);
        self
    }

    /// `--comment`: the character that starts a row to be left out.
    pub fn comment(mut self, comment: Mark) -> Self {
        self.comment = Some(comment);
        self
    }

    /// `--exact-labels`: keeps labels apart unless they are spelled alike, as the genotypes `AA`,
    /// `Aa` and `aa` need. Spaces round a label are still ignored.
    pub fn exact_labels(mut self, exact: bool) -> Self {
        self.exact_labels = exact;
        self
    }

    /// `--keep-totals`: reads a last row that looks like a row of totals as data.
    pub fn keep_totals(mut self, keep: bool) -> Self {
        self.keep_totals = keep;
        self
    }

    /// `--fill-down`: adds a column in which an empty cell takes the value above it in its file.
    pub fn fill_down(mut self, column: impl Into<String>) -> Self {
        self.fill_down.push(column.into());
        self
    }

    /// `--score`: adds a column whose labels stand for numbers wherever it is read as numbers.
    pub fn score(mut self, score: Score) -> Self {
        self.scores.push(score);
        self
    }
}
