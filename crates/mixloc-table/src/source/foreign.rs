//! Naming the files that are not tables in a format that is read.

use crate::error::{Error, ErrorKind, Result};

const SIGNATURES: [(&[u8], &str); 19] = [
    (b"BZh91AY", "compressed with bzip2"),
    (b"\xfd7zXZ\0", "compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    (b"\x1f\x8b", "compressed twice"),
    (b"7z\xbc\xaf", "a 7z archive"),
    (b"PAR1\x15", "a Parquet file"),
    (b"ARROW1\0", "an Arrow file"),
    (b"$FL2@", "an SPSS file"),
    (b"$FL3@", "an SPSS file"),
    (b"<stata_dta>", "a Stata file"),
    (b"HEADER RECORD*******", "a SAS transport file"),
    (b"\0\0\0\0\0\0\0\0\0\0\0\0\xc2\xea\x81\x60", "a SAS file"),
    (b"X\n\0\0\0", "an R data file"),
    (b"RDX2\n", "an R data file"),
    (b"RDX3\n", "an R data file"),
    (b"SQLite format", "an SQLite database"),
    (b"%PDF-", "a PDF document"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
];

const MARKUP: [(&str, &str); 7] = [
    ("<?xml", "XML"),
    ("<!doctype", "a web page"),
    ("<html", "a web page"),
    ("<table", "a web page"),
    ("{\"", "JSON"),
    ("[{", "JSON"),
    ("{\\rtf", "rich text"),
];

pub(super) fn refusal(what: &str) -> Error {
    let message = format!(
        "the file is {what}, which is not read; save the table as CSV (plain or gzip), xlsx, xls \
         or ods"
    );
    Error::new(ErrorKind::Format, message)
}

/// Judges the first bytes of a file.
pub(super) fn refuse_format(head: &[u8]) -> Result<()> {
    match SIGNATURES.iter().find(|(start, _)| head.starts_with(start)) {
        Some((_, what)) => Err(refusal(what)),
        None => Ok(()),
    }
}

/// Judges the first bytes of a file once they are decoded.
pub(super) fn refuse_text(head: &[u8]) -> Result<()> {
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25));
    if controls.count() > 2 + head.len() / 50 {
        return Err(refusal(
            "binary (or UTF-16, which --encoding utf-16le would settle)",
        ));
    }
    let visible = head.iter().filter(|byte| byte.is_ascii_graphic());
    let start: Vec<u8> = visible.take(16).map(u8::to_ascii_lowercase).collect();
    match MARKUP
        .iter()
        .find(|(mark, _)| start.starts_with(mark.as_bytes()))
    {
        Some((_, what)) => Err(refusal(what)),
        None => Ok(()),
    }
}
