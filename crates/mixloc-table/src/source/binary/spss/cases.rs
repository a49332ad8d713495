//! Streaming the cases, through either kind of compression.

use std::io::{self, BufRead, BufReader, Read, Take};
use std::sync::Arc;

use flate2::bufread::ZlibDecoder;

use super::dictionary::Place;
use super::records::{Compression, Records};
use super::words::{Order, Words};
use crate::error::Result;
use crate::source::binary::gather::Gathered;
use crate::source::binary::stored::{At, Stored};
use crate::stream::Stream;
use crate::typed::block::Columns;
use crate::typed::cells::Cells;
use crate::typed::charset::Charset;
use crate::typed::guard::{damaged, failed, wrong_count};

const BUFFER_BYTES: usize = 64 << 10;
const SYSTEM_MISSING: f64 = f64::MIN;

type Slot = [u8; 8];

pub(super) struct Cases {
    bytes: BufReader<Stream>,
    order: Order,
    /// What the codes of a compressed file are counted from.
    bias: Option<f64>,
    /// The codes that have been read but not used. A code of 0 is padding.
    codes: std::array::IntoIter<u8, 8>,
    case: Vec<Slot>,
    claimed: Option<u64>,
    found: u64,
    places: Vec<Place>,
    charset: Charset,
}

impl Cases {
    pub(super) fn new(
        file: &Arc<Stored>,
        start: u64,
        order: Order,
        records: &Records,
        places: Vec<Place>,
        charset: &Charset,
    ) -> Result<Self> {
        let bytes: Stream = match records.compression {
            Compression::Zlib => Box::new(Blocks::new(file, start, order)?),
            _ => Box::new(file.at(start)),
        };
        Ok(Self {
            bytes: BufReader::with_capacity(BUFFER_BYTES, bytes),
            order,
            bias: (records.compression != Compression::None).then_some(records.bias),
            codes: [0; 8].into_iter(),
            case: vec![[0; 8]; records.slots],
            claimed: records.cases,
            found: 0,
            places,
            charset: charset.clone(),
        })
    }

    /// The next eight bytes, if there are so many.
    #[inline]
    fn stored_slot(&mut self) -> Result<Option<Slot>> {
        let mut slot = [0; 8];
        if let Some(&ahead) = self.bytes.buffer().first_chunk() {
            self.bytes.consume(8);
            return Ok(Some(ahead));
        }
        if self.bytes.fill_buf().map_err(failed)?.is_empty() {
            return Ok(None);
        }
        self.bytes.read_exact(&mut slot).map_err(failed)?;
        Ok(Some(slot))
    }

    #[inline]
    fn slot(&mut self) -> Result<Option<Slot>> {
        let Some(bias) = self.bias else {
            return self.stored_slot();
        };
        let number = loop {
            match self.codes.next() {
                None => match self.stored_slot()? {
                    Some(codes) => self.codes = codes.into_iter(),
                    None => return Ok(None),
                },
                Some(0) => {}
                Some(252) => return Ok(None),
                Some(253) => {
                    let slot = self.stored_slot()?;
                    return slot
                        .map(Some)
                        .ok_or_else(|| damaged("it ends within a row"));
                }
                Some(254) => return Ok(Some([b' '; 8])),
                Some(255) => break SYSTEM_MISSING,
                Some(code) => break f64::from(code) - bias,
            }
        };
        Ok(Some(self.order.little(number.to_le_bytes())))
    }

    /// Reading goes on past the last case that the header claims, since zlib's checksum is there.
    fn next_case(&mut self) -> Result<bool> {
        for index in 0..self.case.len() {
            match (self.slot()?, self.claimed) {
                (Some(slot), _) => self.case[index] = slot,
                (None, Some(claimed)) if claimed != self.found => {
                    return Err(wrong_count(claimed, self.found));
                }
                (None, None) if index > 0 => return Err(damaged("it ends within a row")),
                (None, _) => return Ok(false),
            }
        }
        self.found += 1;
        match self.claimed {
            Some(claimed) if claimed < self.found => Err(wrong_count(claimed, self.found)),
            _ => Ok(true),
        }
    }
}

impl Columns for Cases {
    fn read(&mut self, columns: &[usize], rows: usize) -> Result<Vec<Cells>> {
        let (mut all, mut text) = (Gathered::for_each(columns), Vec::new());
        for _ in 0..rows {
            if !self.next_case()? {
                break;
            }
            for own in &mut all {
                match &self.places[own.column] {
                    Place::Number { slot } => {
                        own.number(match self.order.float(self.case[*slot]) {
                            SYSTEM_MISSING => f64::NAN,
                            value => value,
                        })
                    }
                    Place::Text(parts) => {
                        text.clear();
                        for part in parts {
                            text.extend_from_slice(&self.case.as_flattened()[part.clone()]);
                        }
                        own.text(&text);
                    }
                }
            }
        }
        Ok(Gathered::finish(all, &self.charset))
    }
}

/// The zlib blocks of a zsav file, which follow each other up to its trailer.
struct Blocks(Option<ZlibDecoder<BufReader<Take<At>>>>);

impl Blocks {
    fn new(file: &Arc<Stored>, start: u64, order: Order) -> Result<Self> {
        let mut words = Words::in_order(file.at(start), order);
        let (_, trailer, length) = (words.long()?, words.long()? as u64, words.long()? as u64);
        file.check_holds(trailer, length, "its index")?;
        let blocks = file.at(start + 24).take(trailer.saturating_sub(start + 24));
        Ok(Self::rest_of(BufReader::with_capacity(
            BUFFER_BYTES,
            blocks,
        )))
    }

    fn rest_of(bytes: BufReader<Take<At>>) -> Self {
        let has_more = !bytes.buffer().is_empty() || bytes.get_ref().limit() > 0;
        Self(has_more.then(|| ZlibDecoder::new(bytes)))
    }
}

impl Read for Blocks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut block) = self.0.take() {
            match block.read(buffer)? {
                0 if block.total_in() == 0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                0 => *self = Self::rest_of(block.into_inner()),
                read => {
                    self.0 = Some(block);
                    return Ok(read);
                }
            }
        }
        Ok(0)
    }
}
