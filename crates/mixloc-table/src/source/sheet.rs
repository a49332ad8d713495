//! Writing a sheet's cells as delimited text, so that one reader serves every format.

use std::collections::BTreeMap;
use std::io::Write;

use calamine::{Data, Dimensions};

use super::workbook::{damaged, too_large};
use crate::error::{Error, Result};
use crate::limits;

/// A row and a column, from 0.
type Position = (u32, u32);

pub(super) fn too_many_cells() -> Error {
    too_large(format!("{} million cells", limits::SHEET_CELLS / 1_000_000))
}

/// Numbers are written bare and everything else in quotes.
pub(super) struct SheetText {
    pub(super) text: Vec<u8>,
    /// How many cells took their value from a merged cell above.
    pub(super) filled: u64,
    /// The last row of each merged range, by its first cell.
    merges: BTreeMap<Position, u32>,
    /// The next cell of each merged range that is under way, with its value and last row.
    continued: BTreeMap<Position, (Data, u32)>,
    last: Option<Position>,
    cells: u64,
    /// How many rows hold more than one value.
    wide_rows: u64,
    values_in_row: u64,
}

impl SheetText {
    pub(super) fn new(merges: &[Dimensions]) -> Self {
        Self {
            text: Vec::new(),
            filled: 0,
            merges: merges
                .iter()
                .map(|merge| (merge.start, merge.end.0))
                .collect(),
            continued: BTreeMap::new(),
            last: None,
            cells: 0,
            wide_rows: 0,
            values_in_row: 0,
        }
    }

    pub(super) fn is_table(&self) -> bool {
        self.wide_rows > 1
    }

    /// Adds a cell. Cells come row by row, from left to right.
    ///
    /// A merged value repeats down its rows but not across, where it is a title or a heading.
    pub(super) fn push(&mut self, position: Position, value: &Data) -> Result<()> {
        self.fill_merged_up_to(position)?;
        if self.filled > 0 && self.last == Some(position) {
            // A value hidden under a merged cell.
            return Ok(());
        }
        if let Some(&last_row) = self.merges.get(&position) {
            self.continue_below(position, value.clone(), last_row);
        }
        self.write(position, value)
    }

    pub(super) fn finish(mut self) -> Result<Self> {
        self.fill_merged_up_to((u32::MAX, u32::MAX))?;
        Ok(self)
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

/// A cell that is not a number, as text. A date never passes for its serial number.
fn shown(value: &Data) -> String {
    match value {
        Data::Bool(truth) => truth.to_string().to_uppercase(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let seconds = (time.as_f64() * 86_400.0).round() as i64;
            let (sign, seconds) = (if seconds < 0 { "-" } else { "" }, seconds.unsigned_abs());
            format!(
                "{sign}{:02}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            )
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute, second) {
                (0, 0, 0) => date,
                _ => format!("{date}T{hour:02}:{minute:02}:{second:02}"),
            }
        }
        Data::DateTimeIso(text) => text.trim_end_matches("T00:00:00").to_owned(),
        _ => value.to_string(),
    }
}
