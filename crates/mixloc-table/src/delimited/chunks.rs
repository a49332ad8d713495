//! Cutting a stream into chunks of whole rows, which can be parsed independently.
//!
//! The cuts depend on the text alone, never on the threads or on how the bytes arrive.

use super::dialect::Dialect;
use super::fill_down::FillDown;
use super::split::Splitter;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::options::RowRange;
use crate::stream::{Stream, fill};

/// Small enough to stay in cache, and large enough that the work for each chunk is negligible.
pub(crate) const CHUNK_BYTES: usize = 256 << 10;

pub(crate) struct Chunks {
    stream: Stream,
    dialect: Dialect,
    pending: Vec<u8>,
    has_ended: bool,
    /// The rows still to be left out, the nearest last.
    skips: Vec<RowRange>,
    /// The rows passed so far, counted only while there are rows to leave out.
    rows: u64,
    pub(crate) fill_down: Option<FillDown>,
}

impl Chunks {
    /// Continues a stream of which `head` has been read. The first chunk holds the rows of `head`.
    pub(crate) fn new(
        stream: Stream,
        head: Vec<u8>,
        has_ended: bool,
        dialect: Dialect,
        skips: &[RowRange],
    ) -> Self {
        let mut skips = skips.to_vec();
        skips.sort_by_key(|range| std::cmp::Reverse(range.first));
        Self {
            stream,
            dialect,
            pending: head,
            has_ended,
            skips,
            rows: 0,
            fill_down: None,
        }
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.has_ended && self.pending.is_empty()
    }

    /// The next chunk. An error's row is counted from the start of that chunk.
    pub(crate) fn next(&mut self) -> Result<Option<Vec<u8>>> {
        let whole = self.read_whole_rows()?;
        if whole == 0 {
            return Ok(None);
        }
        let rest = self.pending.split_off(whole);
        let chunk = std::mem::replace(&mut self.pending, rest);
        let chunk = if self.skips.is_empty() {
            chunk
        } else {
            self.blank_skipped_rows(&chunk)
        };
        match &mut self.fill_down {
            Some(fill_down) => fill_down.apply(&chunk).map(Some),
            None => Ok(Some(chunk)),
        }
    }

    fn read_whole_rows(&mut self) -> Result<usize> {
        let mut size = CHUNK_BYTES;
        loop {
            self.has_ended = self.has_ended || fill(&mut self.stream, &mut self.pending, size)?;
            if self.has_ended {
                return Ok(self.pending.len());
            }
            match self.dialect.whole_rows(&self.pending) {
                0 if size < limits::ROW_BYTES => size *= 2,
                0 => return Err(self.endless_row().in_row(1)),
                whole => return Ok(whole),
            }
        }
    }

    fn endless_row(&self) -> Error {
        let unclosed_quote = Splitter::new(&self.pending, self.dialect)
            .split(&mut Vec::new())
            .err();
        unclosed_quote.unwrap_or_else(|| {
            let message = format!(
                "the row is longer than the limit of {} MB; check that the file is a table",
                limits::ROW_BYTES >> 20
            );
            Error::new(ErrorKind::Limit, message)
        })
    }

    /// Empties the rows to be left out, so that the others keep their numbers.
    fn blank_skipped_rows(&mut self, chunk: &[u8]) -> Vec<u8> {
        let mut kept = Vec::with_capacity(chunk.len());
        let (mut splitter, mut fields) = (Splitter::new(chunk, self.dialect), Vec::new());
        while !splitter.has_ended() {
            let split = splitter.split(&mut fields);
            let row = split.map_or_else(|_| splitter.skip_line(), |split| split.bytes);
            self.rows += 1;
            while self.skips.pop_if(|range| range.last < self.rows).is_some() {}
            match self.skips.last() {
                Some(range) if range.first <= self.rows => kept.extend_from_slice(b" \r\n"),
                _ => kept.extend_from_slice(row),
            }
        }
        kept
    }
}
