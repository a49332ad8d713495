//! Cutting a typed source into blocks. The cuts depend on the columns in use, never on the threads.

use std::sync::Arc;

use super::block::{Block, Columns};
use super::cells::{Cell, Cells, Data, Slice};
use super::guard::guarded;
use crate::cell::text::trim;
use crate::error::Result;
use crate::options::RowRange;

/// The cells in a block, which should stay in cache, and in the first block, which is the sample.
const BLOCK_CELLS: usize = 1 << 15;
const SAMPLED_CELLS: usize = 1 << 19;
const SAMPLED_ROWS: usize = 2000;

pub(crate) struct Feed {
    reader: Box<dyn Columns>,
    columns: Vec<usize>,
    rows: u64,
    has_ended: bool,
    /// Each column to fill down, and its last value.
    filled: Vec<(usize, Option<Cells>)>,
    skips: Vec<RowRange>,
}

impl Feed {
    /// Also gives the first block, which has all the columns.
    pub(crate) fn open(
        reader: Box<dyn Columns>,
        width: usize,
        fill_down: &[usize],
        skips: &[RowRange],
    ) -> Result<(Block, Self)> {
        let mut feed = Self {
            reader,
            columns: (0..width).collect(),
            rows: 0,
            has_ended: false,
            filled: fill_down.iter().map(|&column| (column, None)).collect(),
            skips: skips.to_vec(),
        };
        Ok((
            feed.read((SAMPLED_CELLS / width).clamp(8, SAMPLED_ROWS))?,
            feed,
        ))
    }

    /// Later blocks have only `columns`.
    pub(crate) fn select(&mut self, mut columns: Vec<usize>) {
        columns.sort_unstable();
        columns.dedup();
        if columns.is_empty() {
            // The rows must still be counted.
            columns.push(0);
        }
        self.columns = columns;
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub(crate) fn next(&mut self) -> Result<Option<Block>> {
        match self.has_ended {
            true => Ok(None),
            false => self
                .read((BLOCK_CELLS / self.columns.len()).clamp(8, 1 << 14))
                .map(Some),
        }
    }

    fn read(&mut self, wanted: usize) -> Result<Block> {
        let mut cells = guarded(|| self.reader.read(&self.columns, wanted))?;
        let (rows, rows_above) = (cells[0].len(), self.rows);
        self.rows += rows as u64;
        self.has_ended = rows < wanted;
        let is_skipped = |row: usize| {
            self.skips
                .iter()
                .any(|range| range.contains(rows_above + row as u64 + 1))
        };
        for (column, last) in &mut self.filled {
            if let Ok(index) = self.columns.binary_search(column) {
                cells[index] = fill_down(&cells[index], last, is_skipped);
            }
        }
        Ok(Block {
            rows,
            rows_above,
            columns: self.columns.clone(),
            cells,
        })
    }
}

fn fill_down(cells: &Cells, last: &mut Option<Cells>, is_skipped: impl Fn(usize) -> bool) -> Cells {
    let (view, earlier) = (cells.view(), last.clone());
    let mut above = earlier
        .as_ref()
        .map_or(Cell::Null, |cells| cells.view().get(0));
    let mut fill = |row: usize| {
        match view.get(row) {
            Cell::Null => {}
            Cell::Text(_, text) if trim(text).is_empty() => {}
            _ if is_skipped(row) => {}
            cell => (above, *last) = (cell, Some(cells.part(row..row + 1))),
        }
        above
    };
    let filled: Vec<Cell<'_>> = (0..cells.len()).map(&mut fill).collect();
    let data = match &cells.data {
        Data::Floats(_) => Data::Floats(Slice::new(Vec::from_iter(
            filled.iter().map(|cell| cell.number().unwrap_or(f64::NAN)),
        ))),
        Data::Integers(_) => Data::Integers(Slice::new(Vec::from_iter(
            filled
                .iter()
                .map(|cell| cell.identity().unwrap_or(0) as i64),
        ))),
        Data::Codes(_, texts) => {
            // Only a value from an earlier block can lack its code here.
            let mut all = texts.clone();
            let codes = filled.iter().map(|&cell| match cell {
                Cell::Text(code, text)
                    if texts.get(code as usize).is_some_and(|own| own == text) =>
                {
                    code as i32
                }
                Cell::Text(_, text) => {
                    if all.len() == texts.len() {
                        Arc::make_mut(&mut all).push(text.to_owned());
                    }
                    texts.len() as i32
                }
                _ => -1,
            });
            Data::Codes(Slice::new(codes.collect::<Vec<_>>()), all)
        }
    };
    let nulls: Vec<bool> = filled.iter().map(|&cell| cell == Cell::Null).collect();
    Cells {
        data,
        nulls: Some(Slice::new(nulls)),
    }
}
