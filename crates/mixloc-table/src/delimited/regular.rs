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
    /// The delimiters and line ends in the window, after the place just before it.
    stops: Offsets,
    /// Its quotes and line ends.
    marks: Offsets,
    window: usize,
    /// For each row of the run, which of the stops is the one before it.
    run: Vec<usize>,
}

pub(crate) struct RegularRow<'a, 'index> {
    bytes: &'a [u8],
    /// The stop before the row, and that after each field.
    stops: &'index [u32],
}

impl<'a> RegularRow<'a, '_> {
    /// A field, with its quotes.
    #[inline(always)]
    pub(crate) fn field(&self, column: usize) -> &'a [u8] {
        let start = self.stops[column].wrapping_add(1);
        &self.bytes[start as usize..self.stops[column + 1] as usize]
    }

    /// The stops on either side of each field, from one column on.
    #[inline(always)]
    pub(crate) fn bounds(&self, column: usize) -> impl Iterator<Item = [u32; 2]> {
        self.stops[column..].windows(2).map(|two| [two[0], two[1]])
    }

    /// The text up to the end of a field.
    #[inline(always)]
    pub(crate) fn through(&self, column: usize) -> &'a [u8] {
        &self.bytes[..self.stops[column + 1] as usize]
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
        if !self.has_line_end(start) && !self.index_from(start) {
            return start;
        }
        self.stops.pass(start);
        let (stops, marks) = (self.stops.in_use(), self.marks.in_use());
        let (mut before, mut mark) = (self.stops.next - 1, self.marks.next);
        while let Some(own @ &[first, .., end]) = stops.get(before..=before + self.width) {
            let row = RegularRow {
                bytes: self.bytes,
                stops: own,
            };
            // Only a line end is both a stop and a mark.
            let quotes = match marks.get(mark) == Some(&end) {
                true => Some(0),
                false => self.enclosing_quotes(&row, &marks[mark..]),
            };
            let is_next = first.wrapping_add(1) as usize == start;
            let Some(quotes) = quotes.filter(|_| is_next && accept(&row)) else {
                break;
            };
            self.run.push(before);
            let is_double = usize::from(self.bytes[end as usize..].starts_with(b"\r\n"));
            start = end as usize + 1 + is_double;
            before += self.width + is_double;
            mark = marks.len().min(mark + quotes + 1 + is_double);
        }
        (self.stops.next, self.marks.next) = (stops.len().min(before + 1), mark);
        start
    }

    pub(crate) fn text(&self) -> &'a [u8] {
        self.bytes
    }

    #[inline(always)]
    pub(crate) fn run(&self) -> impl ExactSizeIterator<Item = RegularRow<'a, '_>> {
        self.run.iter().map(|&before| RegularRow {
            bytes: self.bytes,
            stops: &self.stops.all[before..=before + self.width],
        })
    }

    /// How many quotes a row has, if it ends its line and they only enclose whole fields.
    fn enclosing_quotes(&self, row: &RegularRow<'a, '_>, marks: &[u32]) -> Option<usize> {
        let quotes = self.quotes_in_line(marks)?;
        let is_enclosed = |&column: &usize| self.dialect.enclosed(row.field(column)).is_some();
        let is_whole = row.stops.last() == Some(&marks[quotes]);
        (is_whole && quotes == 2 * (0..self.width).filter(is_enclosed).count()).then_some(quotes)
    }

    /// How many of the marks come before a line end, if there is one.
    fn quotes_in_line(&self, marks: &[u32]) -> Option<usize> {
        let is_end = |&at: &u32| matches!(self.bytes[at as usize], b'\n' | b'\r');
        marks.iter().position(is_end)
    }

    /// Whether the window has a line end from `start` on.
    fn has_line_end(&mut self, start: usize) -> bool {
        self.marks.pass(start);
        self.quotes_in_line(&self.marks.in_use()[self.marks.next..])
            .is_some()
    }

    /// The same in a new window, which grows to hold a long row, but never one that could hold too
    /// long a field.
    #[inline(never)]
    fn index_from(&mut self, start: usize) -> bool {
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
            let found = self.has_line_end(start);
            if found || end == self.bytes.len() || self.window >= limits::FIELD_BYTES {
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
    /// Makes room for a window of so many bytes, and passes the place before it.
    fn restart(&mut self, start: u32, bytes: usize) {
        self.all.resize(self.all.len().max(1 + bytes + BLOCK), 0);
        self.all[0] = start.wrapping_sub(1);
        (self.count, self.next) = (1, 1);
    }

    fn in_use(&self) -> &[u32] {
        &self.all[..self.count]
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
    stops.restart(start, bytes.len());
    marks.restart(start, bytes.len());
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
