//! Finding a file's encoding, and converting it to UTF-8 as it streams.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, ErrorKind, Result};
use crate::options::Encoding;
use crate::stream::Stream;

const BUFFER_BYTES: usize = 64 << 10;

/// The text of a stream that starts with `head`, and its encoding if that is marked or given.
pub(super) fn to_text(
    head: &[u8],
    mut stream: Stream,
    given: Option<Encoding>,
) -> Result<(Stream, Option<&'static str>)> {
    let marked = encoding_rs::Encoding::for_bom(head);
    if let Some((_, length)) = marked {
        stream
            .read_exact(&mut [0; 3][..length])
            .map_err(Error::reading)?;
    }
    let encoding = marked
        .map(|(encoding, _)| encoding)
        .or(given.map(|given| given.0))
        .or_else(|| unmarked_utf16(head));
    Ok(match encoding {
        None => (stream, None),
        Some(encoding) if encoding == UTF_8 && given.is_none() => (stream, Some(encoding.name())),
        Some(encoding) => {
            let decoded = Decoded {
                bytes: BufReader::with_capacity(BUFFER_BYTES, stream),
                decoder: encoding.new_decoder_without_bom_handling(),
                text: Cursor::default(),
                has_ended: false,
                line: 1,
            };
            (Box::new(decoded), Some(encoding.name()))
        }
    })
}

/// In UTF-16 every other byte of a digit, delimiter or Latin letter is zero.
fn unmarked_utf16(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let zeros = |from| {
        head.iter()
            .skip(from)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let dominates = |many: usize, few: usize| many > head.len() / 8 && many > 10 * few;
    if dominates(zeros(1), zeros(0)) {
        Some(UTF_16LE)
    } else {
        dominates(zeros(0), zeros(1)).then_some(UTF_16BE)
    }
}

/// Fails on malformed bytes, since replacing them could merge two labels.
struct Decoded {
    bytes: BufReader<Stream>,
    decoder: Decoder,
    text: Cursor<Vec<u8>>,
    has_ended: bool,
    line: usize,
}

impl Decoded {
    fn refill(&mut self) -> io::Result<()> {
        let bytes = self.bytes.fill_buf()?;
        self.has_ended = bytes.is_empty();
        self.text.set_position(0);
        let text = self.text.get_mut();
        text.resize(BUFFER_BYTES, 0);
        let (result, read, written) =
            self.decoder
                .decode_to_utf8_without_replacement(bytes, text, self.has_ended);
        text.truncate(written);
        self.bytes.consume(read);
        self.line += memchr::memchr_iter(b'\n', text).count();
        if let DecoderResult::Malformed(..) = result {
            let message = format!(
                "line {} is not valid {}; check that the file is whole, or name its encoding with \
                 --encoding",
                self.line,
                self.decoder.encoding().name()
            );
            return Err(io::Error::other(Error::new(ErrorKind::Format, message)));
        }
        Ok(())
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.fill_buf()?.is_empty() && !self.has_ended {
            self.refill()?;
        }
        self.text.read(buffer)
    }
}
