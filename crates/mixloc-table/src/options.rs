//! Overrides for what would otherwise be detected.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result, quoted};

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

    /// `--encoding`: the encoding of a text file that has no byte-order mark.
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
}

fn unusable(text: &str, allowed: &str) -> Error {
    Error::new(
        ErrorKind::Usage,
        format!("{} is not {allowed}", quoted(text)),
    )
}

/// The one character of `text`, if it is punctuation that no number holds.
fn punctuation(text: &str) -> Option<u8> {
    match *text.as_bytes() {
        [byte] if byte.is_ascii_punctuation() && !b"+-.".contains(&byte) => Some(byte),
        _ => None,
    }
}

/// What separates fields.
///
/// Parses from a punctuation character, or from `comma`, `semicolon`, `tab` (or `\t`), `pipe` or
/// `space`. The last means any run of spaces and tabs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Delimiter(pub(crate) u8);

const DELIMITER_NAMES: [(&str, u8); 7] = [
    ("comma", b','),
    ("semicolon", b';'),
    ("tab", b'\t'),
    ("\\t", b'\t'),
    ("pipe", b'|'),
    ("space", b' '),
    ("whitespace", b' '),
];

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        DELIMITER_NAMES
            .iter()
            .find(|(name, byte)| text.eq_ignore_ascii_case(name) || text.as_bytes() == [*byte])
            .map(|&(_, byte)| byte)
            .or_else(|| punctuation(text).filter(|&byte| byte != b'"'))
            .map(Self)
            .ok_or_else(|| unusable(text, "a delimiter: give one such as , ; | tab or space"))
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match DELIMITER_NAMES.iter().find(|(_, byte)| *byte == self.0) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "{}", char::from(self.0)),
        }
    }
}

/// The decimal mark. Parses from `.`, `point`, `dot`, `,` or `comma`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl Decimal {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "." | "point" | "dot" => Ok(Self::Point),
            "," | "comma" => Ok(Self::Comma),
            _ => Err(unusable(text, "a decimal mark: give point or comma")),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Point => "point",
            Self::Comma => "comma",
        })
    }
}

/// A text encoding. Parses from a name such as `utf-8`, `utf-16le`, `latin1`, `windows-1250`,
/// `macintosh` or `shift_jis`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.to_ascii_lowercase();
        let name = name.trim_end_matches("-sig");
        [name, &name.replace('_', "-"), &name.replace(['-', '_'], "")]
            .iter()
            .find_map(|name| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()))
            .map(Self)
            .ok_or_else(|| unusable(text, "an encoding: give one such as utf-8 or windows-1250"))
    }
}

/// A quote or comment character, or the absence of one. Parses from a punctuation character or
/// from `none`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mark(pub(crate) Option<u8>);

impl FromStr for Mark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match punctuation(text) {
            Some(byte) => Ok(Self(Some(byte))),
            None if text.eq_ignore_ascii_case("none") => Ok(Self(None)),
            None => Err(unusable(text, "a punctuation character or none")),
        }
    }
}

/// Consecutive rows, numbered from 1. Parses from `12`, `12-15`, or `12-` for all from row 12 on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RowRange {
    pub(crate) first: u64,
    pub(crate) last: u64,
}

impl FromStr for RowRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        let last = match last.trim() {
            "" => Ok(u64::MAX),
            last => last.parse(),
        };
        match (first.trim().parse(), last) {
            (Ok(first), Ok(last)) if 1 <= first && first <= last => Ok(Self { first, last }),
            _ => Err(unusable(text, "a row or rows, such as 12, 12-15 or 12-")),
        }
    }
}
