//! The pages of one column in one row group. The crate sets memory aside for the sizes that a
//! page claims, so they are checked here first.

use std::io::{BufRead, BufReader};
use std::sync::Arc;

use ::parquet::basic::Encoding;
use ::parquet::column::page::{Page, PageMetadata, PageReader};
use ::parquet::errors::{ParquetError, Result};
use ::parquet::file::metadata::RowGroupMetaData;
use ::parquet::file::reader::{ChunkReader, Length, SerializedPageReader};
use bytes::Bytes;

use crate::error::Error;
use crate::source::binary::stored::{At, Stored, check_part};
use crate::typed::guard::damaged;

/// A page is believed up to this size, even if its whole column claims less.
const PLAUSIBLE_BYTES: u64 = 16 << 20;

/// Our own errors pass through the crate unchanged.
pub(super) fn fault(cause: ParquetError) -> Error {
    match cause {
        ParquetError::External(cause) => cause.downcast().map_or_else(damaged, |own| *own),
        ParquetError::General(text) | ParquetError::EOF(text) => damaged(text),
        other => damaged(other),
    }
}

fn passed(error: Error) -> ParquetError {
    ParquetError::External(Box::new(error))
}

pub(super) struct Pages {
    stored: SerializedPageReader<Chunk>,
    /// A page to give before those.
    first: Option<Page>,
    is_numbered: bool,
}

impl Pages {
    pub(super) fn new(file: &Arc<Stored>, group: &RowGroupMetaData, leaf: usize) -> Result<Self> {
        let about = group.column(leaf);
        let chunk = Arc::new(Chunk {
            file: file.clone(),
            largest: PLAUSIBLE_BYTES.max(about.uncompressed_size().max(0) as u64),
        });
        Ok(Self {
            stored: SerializedPageReader::new(chunk, about, group.num_rows() as usize, None)?,
            first: None,
            is_numbered: false,
        })
    }

    /// Takes the words out of a dictionary of byte strings, and puts their numbers there, so that the
    /// column reads as whole numbers. A page that does not use the dictionary is then an error.
    pub(super) fn number_words(&mut self) -> Result<Vec<Bytes>> {
        let Some(Page::DictionaryPage {
            mut buf,
            num_values,
            encoding: encoding @ (Encoding::PLAIN | Encoding::PLAIN_DICTIONARY),
            ..
        }) = self.get_next_page()?
        else {
            return Err(no_dictionary());
        };
        let word = |_| {
            let length = u32::from_le_bytes(*buf.first_chunk()?) as usize;
            (length <= buf.len() - 4).then(|| buf.split_to(4 + length).slice(4..))
        };
        let words: Option<Vec<_>> = (0..num_values).map(word).collect();
        let words = words.ok_or_else(no_dictionary)?;
        self.first = Some(Page::DictionaryPage {
            buf: (0..num_values).flat_map(u32::to_le_bytes).collect(),
            num_values,
            encoding,
            is_sorted: false,
        });
        self.is_numbered = true;
        Ok(words)
    }
}

fn no_dictionary() -> ParquetError {
    ParquetError::General("a page does not use the dictionary".to_owned())
}

fn uses_dictionary(page: &Page) -> bool {
    let encodings = [Encoding::RLE_DICTIONARY, Encoding::PLAIN_DICTIONARY];
    page.is_data_page() && encodings.contains(&page.encoding())
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        if self.first.is_some() {
            return Ok(self.first.take());
        }
        match self.stored.get_next_page()? {
            Some(page) if self.is_numbered && !uses_dictionary(&page) => Err(no_dictionary()),
            Some(Page::DictionaryPage {
                buf, num_values, ..
            }) if num_values as usize > buf.len() => Err(passed(damaged(
                "a dictionary claims more values than it holds",
            ))),
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.stored.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.stored.skip_next_page()
    }

    /// Lists are not read, so that no row spans two pages.
    fn at_record_boundary(&mut self) -> Result<bool> {
        Ok(true)
    }
}

struct Chunk {
    file: Arc<Stored>,
    largest: u64,
}

impl Length for Chunk {
    fn len(&self) -> u64 {
        self.file.length
    }
}

impl ChunkReader for Chunk {
    type T = BufReader<At>;

    /// The crate calls this for the header of each page.
    fn get_read(&self, start: u64) -> Result<Self::T> {
        let mut header = BufReader::with_capacity(512, self.file.at(start));
        let size = unpacked_size(header.fill_buf()?).filter(|&size| size <= self.largest);
        let size = size.ok_or_else(|| passed(damaged("a page has an impossible header")))?;
        check_part(size, "a page").map_err(passed)?;
        Ok(header)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        self.file
            .bytes(start, length)
            .map(Bytes::from)
            .map_err(passed)
    }
}

/// A header starts with the page's type and its size: in Thrift's compact form, each is a mark and
/// then twice the number, seven bits to a byte.
fn unpacked_size(header: &[u8]) -> Option<u64> {
    let [0x15, 0..0x80, 0x15, rest @ ..] = header else {
        return None;
    };
    let last = rest.iter().take(5).position(|byte| byte & 0x80 == 0)?;
    let digits = rest[..=last].iter().rev();
    Some(digits.fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7f)) / 2)
}
