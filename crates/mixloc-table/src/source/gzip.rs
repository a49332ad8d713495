//! Decompressing gzip, whose members may be followed by the zeros that pad a tape block.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use crate::error::{Error, ErrorKind};
use crate::stream::Stream;

/// The member being read, until the last has ended.
pub(super) struct Gzip(Option<GzDecoder<BufReader<Stream>>>);

impl Gzip {
    pub(super) fn new(stream: Stream) -> Self {
        Self(Some(GzDecoder::new(BufReader::with_capacity(
            32 << 10,
            stream,
        ))))
    }

    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let rest = self.0.take().filter(|_| has_more);
            self.0 = rest.map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Returns whether anything else follows.
fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = bytes.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => bytes.consume(zeros),
        }
    }
}

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_members(buffer).map_err(|cause| {
            let message =
                format!("the gzip data is cut short or damaged ({cause}); copy the file again");
            io::Error::new(cause.kind(), Error::new(ErrorKind::Format, message))
        })
    }
}
