//! From the bytes of a file, in whatever container and encoding, to a stream of delimited text.

mod decode;
mod foreign;
mod ods;
mod sheet;
mod workbook;

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

use crate::chunks::fill;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

pub(crate) type Stream = Box<dyn Read + Send>;

/// Enough of a file to recognise its format and encoding.
const SIGNATURE_BYTES: usize = 4096;

/// Text in UTF-8 or Windows-1252, and where it came from.
pub(crate) struct Source {
    pub(crate) text: Stream,
    pub(crate) is_gzip: bool,
    pub(crate) origin: Origin,
    pub(crate) warnings: Vec<String>,
}

pub(crate) enum Origin {
    /// A text file, with its encoding if that is marked or given.
    Text(Option<&'static str>),
    Sheet {
        format: &'static str,
        name: String,
    },
}

/// Recognises a file by its content, never by its name.
pub(crate) fn open(stream: Stream, options: &Options) -> Result<Source> {
    let (mut head, mut stream) = peek(stream)?;
    let is_gzip = head.starts_with(b"\x1f\x8b");
    if is_gzip {
        (head, stream) = peek(Box::new(Gzip(MultiGzDecoder::new(stream))))?;
    }
    let mut warnings = Vec::new();
    let (text, origin) = if workbook::is_workbook(&head) {
        workbook::open(stream, options, &mut warnings)?
    } else {
        foreign::refuse_format(&head)?;
        let (text, encoding) = decode::to_text(&head, stream, options.encoding)?;
        let (head, text) = peek(text)?;
        foreign::refuse_text(&head)?;
        (text, Origin::Text(encoding))
    };
    Ok(Source {
        text,
        is_gzip,
        origin,
        warnings,
    })
}

/// The first bytes of `stream`, and the whole stream again.
fn peek(mut stream: Stream) -> Result<(Vec<u8>, Stream)> {
    let mut head = Vec::new();
    let has_ended = fill(&mut stream, &mut head, SIGNATURE_BYTES)?;
    let again = Cursor::new(head.clone());
    // A terminal that has ended once would wait for more if it were read again.
    if has_ended {
        Ok((head, Box::new(again)))
    } else {
        Ok((head, Box::new(again.chain(stream))))
    }
}

/// Explains the decompressor's errors.
struct Gzip(MultiGzDecoder<Stream>);

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|cause| {
            let message =
                format!("the gzip data is cut short or damaged ({cause}); copy the file again");
            io::Error::new(cause.kind(), Error::new(ErrorKind::Format, message))
        })
    }
}
