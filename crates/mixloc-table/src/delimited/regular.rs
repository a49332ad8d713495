//! Finding the fields of regular rows from an index of their stops, made with vector instructions.
//!
//! A row is regular if it has the expected number of fields and a line end, and any quotes only
//! enclose whole fields that hold nothing special. Any other row is left to the splitter.

use multiversion::multiversion;
use wide::u8x16;

use super::dialect::{Dialect, WHITESPACE};
use crate::limits;

const BLOCK: usize = 64;

/// The bytes that are indexed at a time, so that the index stays in the nearest cache.
const WINDOW: usize = 8 << 10;

pub(crate) struct RegularRows<'a> {
    bytes: &'a [u8],
    dialect: Dialect,
    width: usize,
    /// The delimiters and line ends in the window.
    stops: Offsets,
    /// Its quotes and line ends.
    marks: Offsets,
    window: usize,
    /// Where each row of the run starts, in the text and among the stops.
    run: Vec<(usize, usize)>,
}

pub(crate) struct RegularRow<'a, 'index> {
    /// The whole text.
    pub(crate) bytes: &'a [u8],
    start: usize,
    ends: &'index [u32],
}

impl<'a> RegularRow<'a, '_> {
    #[inline(always)]
    pub(crate) fn field(&self, column: usize) -> &'a [u8] {
        &self.bytes[self.span(column)]
    }

    /// Where a field is, with its quotes.
    #[inline(always)]
    pub(crate) fn span(&self, column: usize) -> std::ops::Range<usize> {
        let before = self.ends.get(column.wrapping_sub(1));
        before.map_or(self.start, |&end| end as usize + 1)..self.ends[column] as usize
    }
}

impl<'a> RegularRows<'a> {
    /// `None` for the dialects in which no row is regular.
    pub(crate) fn new(bytes: &'a [u8], dialect: Dialect, width: usize) -> Option<Self> {
        let is_simple = dialect.delimiter != WHITESPACE && !dialect.backslash && !dialect.is_sheet;
        (is_simple && width > 0 && dialect.quote != Some(dialect.delimiter)).then(|| Self {
            bytes,
            dialect,
            width,
            stops: Offsets::default(),
            marks: Offsets::default(),
            window: WINDOW,
            run: Vec::new(),
        })
    }

    /// Takes as the run the regular rows from `start` on that `accept` does, up to the end of a
    /// window, and says where the next row starts. Runs must be asked for in order.
    pub(crate) fn find_run(
        &mut self,
        mut start: usize,
        accept: impl Fn(&RegularRow<'a, '_>) -> bool,
    ) -> usize {
        self.run.clear();
        let mut line = self.line_end(start).or_else(|| self.index_from(start));
        while let Some((end, quotes)) = line {
            self.stops.pass(start);
            let first = self.stops.next;
            if self.stops.all[first..self.stops.count].get(self.width - 1) != Some(&(end as u32)) {
                break;
            }
            let row = self.row(start, first);
            let is_enclosed = |&column: &usize| self.dialect.enclosed(row.field(column)).is_some();
            let is_simple =
                quotes == 0 || quotes == 2 * (0..self.width).filter(is_enclosed).count();
            if !(is_simple && accept(&row)) {
                break;
            }
            self.run.push((start, first));
            self.stops.next += self.width;
            start = end + 1 + usize::from(self.bytes[end..].starts_with(b"\r\n"));
            line = self.line_end(start);
        }
        start
    }

    #[inline(always)]
    pub(crate) fn run(&self) -> impl ExactSizeIterator<Item = RegularRow<'a, '_>> {
        self.run
            .iter()
            .map(|&(start, first)| self.row(start, first))
    }

    #[inline(always)]
    fn row(&self, start: usize, first: usize) -> RegularRow<'a, '_> {
        RegularRow {
            bytes: self.bytes,
            start,
            ends: &self.stops.all[first..][..self.width],
        }
    }

    /// The first line end from `start` on, if the window has one, and how many quotes are before it.
    #[inline(always)]
    fn line_end(&mut self, start: usize) -> Option<(usize, usize)> {
        self.marks.pass(start);
        let marks = &self.marks.all[self.marks.next..self.marks.count];
        let quotes = marks
            .iter()
            .position(|&at| matches!(self.bytes[at as usize], b'\n' | b'\r'))?;
        Some((marks[quotes] as usize, quotes))
    }

    /// The window grows to hold a long row, but never one that could hold too long a field.
    #[inline(never)]
    fn index_from(&mut self, start: usize) -> Option<(usize, usize)> {
        loop {
            let end = self.bytes.len().min(start + self.window);
            let wanted = [self.dialect.delimiter, self.dialect.quote.unwrap_or(b'\n')];
            index(
                &self.bytes[start..end],
                start as u32,
                wanted,
                &mut self.stops,
                &mut self.marks,
            );
            let found = self.line_end(start);
            if found.is_some() || end == self.bytes.len() || self.window >= limits::FIELD_BYTES {
                return found;
            }
            self.window *= 2;
        }
    }
}

#[derive(Default)]
struct Offsets {
    /// The first `count` are in use. The others give room to write without a test for each.
    all: Vec<u32>,
    count: usize,
    next: usize,
}

impl Offsets {
    fn clear(&mut self, bytes: usize) {
        self.all.resize(self.all.len().max(bytes + BLOCK), 0);
        (self.count, self.next) = (0, 0);
    }

    #[inline(always)]
    fn pass(&mut self, start: usize) {
        while self.next < self.count && (self.all[self.next] as usize) < start {
            self.next += 1;
        }
    }

    /// Adds the offset of each bit of `mask`. Writing `STEP` at a time, whether or not there are
    /// so many, spares a mispredicted branch for most blocks (Langdale and Lemire 2019).
    #[inline(always)]
    fn add<const STEP: usize>(&mut self, base: u32, mut mask: u64) {
        let room = &mut self.all[self.count..];
        self.count += mask.count_ones() as usize;
        for step in room.as_chunks_mut::<STEP>().0 {
            for offset in step {
                *offset = base + mask.trailing_zeros();
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn index(bytes: &[u8], start: u32, wanted: [u8; 2], stops: &mut Offsets, marks: &mut Offsets) {
    stops.clear(bytes.len());
    marks.clear(bytes.len());
    let (blocks, rest) = bytes.as_chunks::<BLOCK>();
    let mut last = [b'0'; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    let [delimiter, quote] = wanted.map(u8x16::splat);
    let mut base = start;
    for block in blocks.iter().chain([&last]) {
        let (mut stop_bits, mut mark_bits) = (0, 0);
        for (part, &lane) in block.as_chunks::<16>().0.iter().enumerate() {
            let lane = u8x16::from(lane);
            let ends = lane.simd_eq(u8x16::splat(b'\n')) | lane.simd_eq(u8x16::splat(b'\r'));
            stop_bits |= u64::from((ends | lane.simd_eq(delimiter)).to_bitmask()) << (16 * part);
            mark_bits |= u64::from((ends | lane.simd_eq(quote)).to_bitmask()) << (16 * part);
        }
        stops.add::<12>(base, stop_bits);
        marks.add::<2>(base, mark_bits);
        base += BLOCK as u32;
    }
}
