//! The quick path: regular rows, whose short decimals are parsed many at a time. It leaves any other
//! row, and any other cell, to the careful path.

use super::Parser;
use crate::cell::number;
use crate::cell::shorts::{self, Short};
use crate::delimited::regular::{RegularRow, RegularRows};
use crate::error::Result;

impl<'a> Parser<'a> {
    /// Reads from `start` up to a row that needs the careful path, and says where that is.
    pub(super) fn read_regular(
        &mut self,
        rows: &mut RegularRows<'a>,
        mut start: usize,
    ) -> Result<usize> {
        let (screen, has_second) = (&self.text.screen, self.text.layout.header.width > 1);
        loop {
            start = rows.find_run(start, |row| match has_second {
                true => screen.passes_start(row.field(0), Some(row.field(1))),
                false => screen.passes_start(row.field(0), None),
            });
            if rows.run().len() == 0 {
                return Ok(start);
            }
            self.read_run(rows)?;
        }
    }

    /// Does for each row what [`Self::read_data`] does, but parses all the short decimals first.
    fn read_run(&mut self, rows: &RegularRows<'a>) -> Result<()> {
        let (mut from, width) = (self.out.numbers.len(), self.text.plain.len());
        let has_others = self.parse_shorts(rows);
        for row in rows.run() {
            self.out.rows += 1;
            if self.start_row(|column| row.field(column))? {
                let to = self.out.lines.len() * width;
                if to < from {
                    self.out.numbers.copy_within(from..from + width, to);
                }
                if has_others {
                    self.finish_numbers(&row, to)?;
                }
                self.out.lines.push(self.out.rows as u32);
            }
            from += width;
        }
        self.out.numbers.truncate(self.out.lines.len() * width);
        Ok(())
    }

    /// Adds a number for each cell of the run, and says whether any was left as NaN.
    fn parse_shorts(&mut self, rows: &RegularRows<'a>) -> bool {
        let (text, from) = (self.text, self.out.numbers.len());
        let cells = rows.run().len() * text.plain.len();
        self.out.numbers.resize(from + cells, f64::NAN);
        // A file that is written with all its digits has next to none.
        let has_shorts = |row: RegularRow<'a, '_>| {
            text.plain
                .iter()
                .flatten()
                .any(|&column| row.span(column).len() <= Short::BYTES)
        };
        if !rows.run().take(2).any(has_shorts) {
            return true;
        }
        self.shorts.resize(cells, Short::NONE);
        for (row, shorts) in rows
            .run()
            .zip(self.shorts.chunks_exact_mut(text.plain.len()))
        {
            for (short, &column) in shorts.iter_mut().zip(&text.plain) {
                *short = match column {
                    Some(column) => Short::at(row.bytes, row.span(column)),
                    None => Short::NONE,
                };
            }
        }
        shorts::parse(
            &self.shorts,
            text.mark.byte(),
            &mut self.out.numbers[from..],
        )
    }

    /// Takes a second look at the cells that were left as NaN.
    fn finish_numbers(&mut self, row: &RegularRow<'a, '_>, start: usize) -> Result<()> {
        let text = self.text;
        for ((at, reader), plain) in (start..).zip(&text.plan.inputs).zip(&text.plain) {
            if self.out.numbers[at].is_nan() {
                let field = row.field(reader.column);
                let value = match plain.and_then(|_| number::plain(field, text.mark.byte())) {
                    Some(value) => value,
                    None => self.number(reader, field)?,
                };
                self.out.has_gaps |= value.is_nan();
                self.out.numbers[at] = value;
            }
        }
        Ok(())
    }
}
