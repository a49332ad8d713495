//! The quick path: regular rows, whose plain decimals are parsed many at a time. It leaves any other
//! row, and any other cell, to the careful path.

use std::ops::Range;

use super::Parser;
use crate::cell::decimals;
use crate::cell::number;
use crate::delimited::regular::{RegularRow, RegularRows};
use crate::error::Result;
use crate::scan::parsed::MISSING;

/// The places of each stretch of columns that follow one another, and its first column.
pub(super) fn stretches(columns: &[Option<usize>]) -> Vec<(Range<usize>, usize)> {
    let (mut stretches, mut start) = (Vec::new(), 0);
    for stretch in columns.chunk_by(|a, b| a.map(|column| column + 1) == *b) {
        stretches.extend(stretch[0].map(|column| (start..start + stretch.len(), column)));
        start += stretch.len();
    }
    stretches
}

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

    /// Does for each row what [`Self::read_data`] does, but parses all the plain decimals first.
    fn read_run(&mut self, rows: &RegularRows<'a>) -> Result<()> {
        let (mut from, width) = (self.out.numbers.len(), self.text.plain.len());
        let has_others = self.parse_decimals(rows);
        let is_coded = self.code_known_labels(rows);
        if is_coded && !has_others {
            let first = self.out.rows as u32 + 1;
            self.out.rows += rows.run().len() as u64;
            self.out.lines.extend(first..self.out.rows as u32 + 1);
            return Ok(());
        }
        for row in rows.run() {
            self.out.rows += 1;
            if is_coded || self.start_row(|column| row.field(column))? {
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

    /// Adds the codes of the whole run if no row is filtered and no label is new, and says whether it did.
    fn code_known_labels(&mut self, rows: &RegularRows<'a>) -> bool {
        let (plan, from) = (self.text.plan, self.out.codes.len());
        let labels = plan.recipe.labels.len();
        if plan.has_filters() || self.out.footnote.is_some() {
            return false;
        }
        self.out.codes.resize(from + rows.run().len() * labels, 0);
        for (slot, (reader, known)) in plan.coded.iter().zip(&mut self.known).enumerate() {
            let codes = self.out.codes[from..].chunks_exact_mut(labels);
            for (row, codes) in rows.run().zip(codes) {
                let Some(code) = known.recall(row.field(reader.column), row.through(reader.column))
                else {
                    self.out.codes.truncate(from);
                    return false;
                };
                codes[slot] = code;
            }
        }
        self.out.has_gaps |= self.out.codes[from..].contains(&MISSING);
        true
    }

    /// Adds a number for each cell of the run, and says whether any was left as NaN.
    fn parse_decimals(&mut self, rows: &RegularRows<'a>) -> bool {
        let (text, width) = (self.text, self.text.plain.len());
        self.cells.resize(rows.run().len() * width, decimals::EMPTY);
        for (row, cells) in rows.run().zip(self.cells.chunks_exact_mut(width.max(1))) {
            for (places, column) in &text.stretches {
                for (cell, bounds) in cells[places.clone()].iter_mut().zip(row.bounds(*column)) {
                    *cell = bounds;
                }
            }
        }
        let is_long =
            |&[before, after]: &[u32; 2]| after.wrapping_sub(before) as usize > decimals::SHORT + 1;
        let has_long = self.cells.iter().take(4 * width).any(is_long);
        let (mark, values) = (text.mark.byte(), &mut self.out.numbers);
        decimals::parse(rows.text(), &self.cells, mark, has_long, values)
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
