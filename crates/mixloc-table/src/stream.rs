//! The bytes of a file, read once from start to end.

use std::io::{Cursor, Read};
use std::path::Path;

use crate::error::{Error, Result};

pub(crate) type Stream = Box<dyn Read + Send>;

/// Enough of a file to recognise its format and encoding.
const SIGNATURE_BYTES: usize = 4096;

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// Appends to `buffer` until it holds `size` bytes. Returns whether the stream ended first.
pub(crate) fn fill(stream: &mut Stream, buffer: &mut Vec<u8>, size: usize) -> Result<bool> {
    let wanted = size.saturating_sub(buffer.len());
    buffer.reserve(wanted);
    let read = stream.take(wanted as u64).read_to_end(buffer);
    Ok(read.map_err(Error::reading)? < wanted)
}

/// The first bytes of `stream`, and the whole stream again.
pub(crate) fn peek(mut stream: Stream) -> Result<(Vec<u8>, Stream)> {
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
