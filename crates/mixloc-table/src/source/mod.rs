//! From the bytes of a file, in whatever container and encoding, to delimited text or typed columns.

mod binary;
mod decode;
mod foreign;
mod gzip;
mod workbook;

use std::io::Cursor;
use std::path::Path;

use crate::error::Result;
use crate::options::Options;
use crate::stream::{Stream, peek};
use crate::typed::block::Dataset;

pub(crate) struct Source {
    pub(crate) content: Content,
    pub(crate) is_gzip: bool,
    pub(crate) warnings: Vec<String>,
}

pub(crate) enum Content {
    /// Text in UTF-8 or Windows-1252, and where it came from.
    Text(Stream, Origin),
    Typed(Dataset),
}

pub(crate) enum Origin {
    /// A text file, with its encoding if that is marked or given.
    Text(Option<&'static str>),
    Sheet {
        format: &'static str,
        name: String,
    },
}

/// Recognises a file by its content, never by its name. `path` is that of a regular file.
pub(crate) fn open(stream: Stream, path: Option<&Path>, options: &Options) -> Result<Source> {
    let (mut head, mut stream) = peek(stream)?;
    let is_gzip = head.starts_with(b"\x1f\x8b");
    if is_gzip {
        (head, stream) = peek(Box::new(gzip::Gzip::new(stream)))?;
    }
    let (path, mut warnings) = (path.filter(|_| !is_gzip), Vec::new());
    let content = if workbook::is_workbook(&head) {
        let (format, name, text) = workbook::open(stream, path, options, &mut warnings)?;
        Content::Text(Box::new(Cursor::new(text)), Origin::Sheet { format, name })
    } else if let Some(format) = binary::Format::of(&head) {
        Content::Typed(format.open(stream, path, options)?)
    } else {
        foreign::refuse_format(&head)?;
        let (text, encoding) = decode::to_text(&head, stream, options.encoding)?;
        let (head, text) = peek(text)?;
        foreign::refuse_text(&head)?;
        Content::Text(text, Origin::Text(encoding))
    };
    Ok(Source {
        content,
        is_gzip,
        warnings,
    })
}
