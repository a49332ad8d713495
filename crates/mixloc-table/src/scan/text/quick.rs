//! The quick path: regular rows, whose short decimals are parsed many at a time. It leaves any other
//! row, and any other cell, to the careful path.

use super::Parser;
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
        let (text, width) = (self.text, self.text.plain.len());
        self.shorts.clear();
        for row in rows.run() {
            self.shorts
                .extend(text.plain.iter().map(|&column| match column {
                    Some(column) => Short::at(row.bytes, row.span(column)),
                    None => Short::NONE,
                }));
        }
        let mut from = self.out.numbers.len();
        self.out.numbers.resize(from + self.shorts.len(), 0.0);
        let has_others = shorts::parse(
            &self.shorts,
            text.mark.byte(),
            &mut self.out.numbers[from..],
        );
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

    /// Takes a second look at the cells that were left as NaN.
    fn finish_numbers(&mut self, row: &RegularRow<'a, '_>, start: usize) -> Result<()> {
        for (at, reader) in (start..).zip(&self.text.plan.inputs) {
            if self.out.numbers[at].is_nan() {
                let value = self.number(reader, row.field(reader.column))?;
                self.out.has_gaps |= value.is_nan();
                self.out.numbers[at] = value;
            }
        }
        Ok(())
    }
}
