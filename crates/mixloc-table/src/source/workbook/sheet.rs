//! Writing a sheet's cells as delimited text, so that one reader serves every format.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::ops::Range;

use calamine::{Data, Dimensions};

use super::extras::{Extras, Position};
use super::faults::{damaged, too_many_cells};
use super::shown::shown;
use crate::cell::text::UNCALCULATED;
use crate::error::{Error, Result, counted};
use crate::limits;

/// Numbers are written bare and everything else in quotes.
#[derive(Default)]
pub(super) struct SheetText {
    pub(super) text: Vec<u8>,
    /// How many cells took their value from a merged cell above, and how many lost their own.
    filled: u64,
    covered: u64,
    /// The merged ranges not yet reached, the nearest last, and the others by their first column.
    merges: Vec<Dimensions>,
    reached: BTreeMap<u32, Dimensions>,
    /// The next cell of each merged range that is under way, with its value and last row.
    continued: BTreeMap<Position, (Data, u32)>,
    uncalculated: BTreeSet<Position>,
    /// The first formula whose zero may be a placeholder.
    pub(super) doubted: Option<Position>,
    hidden_rows: Vec<Range<u32>>,
    /// How many rows with values are hidden, and the first of them.
    hidden: u64,
    first_hidden: Option<u32>,
    last: Option<Position>,
    cells: u64,
    /// How many rows hold more than one value.
    wide_rows: u64,
    values_in_row: u64,
}

impl SheetText {
    pub(super) fn new(extras: &Extras) -> Self {
        let mut merges = extras.merges.clone();
        merges.sort_by_key(|merge| std::cmp::Reverse(merge.start));
        Self {
            merges,
            uncalculated: extras.formulas.uncalculated(),
            doubted: extras.formulas.first_doubted(),
            hidden_rows: extras.hidden_rows.clone(),
            ..Self::default()
        }
    }

    pub(super) fn is_table(&self) -> bool {
        self.wide_rows > 1
    }

    /// Adds a cell. Cells come row by row, from left to right.
    pub(super) fn push(&mut self, position: Position, value: &Data) -> Result<()> {
        match self.place_formulas_up_to(position)? == Some(position) {
            true => Ok(()),
            false => self.place(position, value),
        }
    }

    pub(super) fn finish(mut self) -> Result<Self> {
        self.place_formulas_up_to((u32::MAX, u32::MAX))?;
        self.fill_merged_up_to((u32::MAX, u32::MAX))?;
        Ok(self)
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let filled = (self.filled > 0).then(|| {
            let cells = counted(self.filled, "cell");
            format!(
                "merged cells were read as the same value in each of their rows ({cells} filled in)"
            )
        });
        let covered = (self.covered > 0).then(|| {
            format!(
                "left out {} that merged cells cover",
                counted(self.covered, "value")
            )
        });
        let hidden = self.first_hidden.map(|row| {
            format!(
                "read {} that the sheet has hidden or filtered out (from row {}); --where or \
                 --skip-rows leaves rows out",
                counted(self.hidden, "row"),
                u64::from(row) + 1
            )
        });
        let doubted = self.doubted.map(|(row, column)| {
            format!(
                "no spreadsheet has calculated the workbook, so a formula's 0 (the first is in row \
                 {}, column {}) may stand for no result; to be sure, open it in one, recalculate \
                 it and save it",
                u64::from(row) + 1,
                u64::from(column) + 1
            )
        });
        [filled, covered, hidden, doubted].into_iter().flatten()
    }

    /// Marks the formulas that have no result, and returns the last of them.
    fn place_formulas_up_to(&mut self, end: Position) -> Result<Option<Position>> {
        let mut last = None;
        while let Some(&position) = self.uncalculated.first().filter(|&&next| next <= end) {
            last = self.uncalculated.pop_first();
            self.place(position, &Data::String(UNCALCULATED.to_owned()))?;
        }
        Ok(last)
    }

    /// A merged value repeats down its rows but not across, where it is a title or a heading.
    fn place(&mut self, position: Position, value: &Data) -> Result<()> {
        self.fill_merged_up_to(position)?;
        match self.merge_at(position) {
            Some(merge) if merge.start != position => {
                self.covered += 1;
                return Ok(());
            }
            Some(merge) => self.continue_below(position, value.clone(), merge.end.0),
            None => {}
        }
        self.write(position, value)
    }

    fn merge_at(&mut self, (row, column): Position) -> Option<Dimensions> {
        while let Some(merge) = self.merges.pop_if(|merge| merge.start.0 <= row) {
            self.reached.insert(merge.start.1, merge);
        }
        loop {
            let (&left, &merge) = self.reached.range(..=column).next_back()?;
            if merge.end.0 >= row {
                return (merge.end.1 >= column).then_some(merge);
            }
            self.reached.remove(&left);
        }
    }

    fn continue_below(&mut self, (row, column): Position, value: Data, last_row: u32) {
        if row < last_row {
            self.continued.insert((row + 1, column), (value, last_row));
        }
    }

    fn fill_merged_up_to(&mut self, end: Position) -> Result<()> {
        while let Some(entry) = self
            .continued
            .first_entry()
            .filter(|entry| *entry.key() <= end)
        {
            let (position, (value, last_row)) = entry.remove_entry();
            self.write(position, &value)?;
            self.filled += 1;
            self.continue_below(position, value, last_row);
        }
        Ok(())
    }

    fn write(&mut self, position: Position, value: &Data) -> Result<()> {
        if self.last >= Some(position) {
            return Err(damaged("its cells are out of order"));
        }
        if self.last.is_none_or(|(row, _)| row < position.0) {
            let next = self
                .hidden_rows
                .partition_point(|rows| rows.end <= position.0);
            if self
                .hidden_rows
                .get(next)
                .is_some_and(|rows| rows.contains(&position.0))
            {
                self.hidden += 1;
                self.first_hidden.get_or_insert(position.0);
            }
        }
        let (row, column) = self.last.replace(position).unwrap_or_default();
        let new_rows = position.0 - row;
        let new_columns = position.1 - if new_rows == 0 { column } else { 0 };
        self.cells += u64::from(new_rows) + u64::from(new_columns);
        if self.cells > limits::SHEET_CELLS || self.text.len() as u64 > limits::UNPACKED_BYTES {
            return Err(too_many_cells());
        }
        self.values_in_row = if new_rows == 0 {
            self.values_in_row + 1
        } else {
            1
        };
        self.wide_rows += u64::from(self.values_in_row == 2);
        self.text
            .extend(std::iter::repeat_n(b'\n', new_rows as usize));
        self.text
            .extend(std::iter::repeat_n(b',', new_columns as usize));
        let written = match value {
            Data::Int(_) | Data::Float(_) => write!(self.text, "{value}"),
            _ => write!(self.text, "\"{}\"", shown(value).replace('"', "\"\"")),
        };
        written.map_err(Error::reading)
    }
}
