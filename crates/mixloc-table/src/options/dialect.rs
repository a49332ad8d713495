//! The values of the options that describe a text file.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result, quoted};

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
/// `macintosh`, `shift_jis` or `cp936`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl Encoding {
    /// The encoding that Windows knows by this number.
    pub(crate) fn of_code_page(page: u16) -> Option<Self> {
        codepage::to_encoding_no_replacement(page).map(Self)
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.to_ascii_lowercase();
        let name = name.trim_end_matches("-sig");
        let page = ["cp", "windows", "ms", "ibm"]
            .iter()
            .find_map(|start| name.strip_prefix(start));
        let page = page.and_then(|page| page.trim_start_matches(['-', '_']).parse().ok());
        if let Some(encoding) = page.and_then(Self::of_code_page) {
            return Ok(encoding);
        }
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

impl RowRange {
    pub(crate) fn contains(&self, row: u64) -> bool {
        (self.first..=self.last).contains(&row)
    }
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
