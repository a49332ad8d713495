//! Naming the files that are not tables in a format that is read.

use crate::error::{Error, ErrorKind, Result};

/// What must be unpacked first, and a command that does it.
const PACKED: [(&[u8], &str, &str); 5] = [
    (b"\xfd7zXZ\0", "compressed with xz", "unxz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", "unzstd"),
    (b"\x04\x22\x4d\x18", "compressed with lz4", "unlz4"),
    (b"\x1f\x8b", "compressed twice", "gunzip"),
    (b"7z\xbc\xaf", "a 7z archive", "7z x"),
];

const SIGNATURES: [(&[u8], &str); 12] = [
    (
        b"\0\0\0\0\0\0\0\0\0\0\0\0\xc2\xea\x81\x63",
        "a SAS catalogue of formats",
    ),
    (b"ARROW1\0", "an Arrow file"),
    (b"PARE\x15", "an encrypted Parquet file"),
    (b"\x1c\0\0\0\0\0\0\0ENCRYPTED", "an encrypted SPSS file"),
    (b"**COMPRESSED** **COMP", "a SAS CPORT file"),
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

pub(super) fn left_out(feature: &str) -> Error {
    let message = format!(
        "this build cannot read the file's format; build it with the cargo feature `{feature}`, \
         or save the table as CSV"
    );
    Error::new(ErrorKind::Format, message)
}

pub(super) fn packed(what: &str, command: &str) -> Error {
    let message =
        format!("the file is {what}, which is not read; unpack it first, as `{command}` does");
    Error::new(ErrorKind::Format, message)
}

/// Judges the first bytes of a file.
pub(super) fn refuse_format(head: &[u8]) -> Result<()> {
    let holds = |at: usize, mark: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(mark));
    if holds(0, b"BZh") && (holds(4, b"1AY&SY") || holds(4, b"\x17rE8P\x90")) {
        return Err(packed("compressed with bzip2", "bunzip2"));
    }
    if holds(257, b"ustar\0") || holds(257, b"ustar  \0") {
        return Err(packed("a tar archive", "tar -xf"));
    }
    if let Some((_, what, command)) = PACKED.iter().find(|(start, ..)| holds(0, start)) {
        return Err(packed(what, command));
    }
    if memchr::memmem::find(&head[..head.len().min(200)], b" SPSS PORT FILE").is_some() {
        return Err(refusal("an SPSS portable file"));
    }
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
