//! What calamine does not tell of an ods file: its merged cells, and its size before it is built.

use std::io::{BufReader, Read};

use calamine::Dimensions;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::sheet::too_many_cells;
use super::workbook::damaged;
use crate::error::Result;
use crate::limits;

/// The cells that are merged down several rows, sheet by sheet.
pub(super) type Merges = Vec<Vec<Dimensions>>;

/// Reads `content.xml`, where a few bytes can repeat a cell a billion times.
pub(super) fn survey(content: impl Read) -> Result<Merges> {
    let mut reader = Reader::from_reader(BufReader::new(content));
    let mut survey = Survey::default();
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) => survey.visit(&tag)?,
            Event::Eof => return Ok(survey.merges),
            _ => {}
        }
        buffer.clear();
    }
}

#[derive(Default)]
struct Survey {
    merges: Merges,
    row: u32,
    next_row: u32,
    column: u32,
    /// The columns of this sheet, up to the last that holds a value.
    width: u32,
}

impl Survey {
    fn visit(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        match tag.name().as_ref() {
            "table:table" => {
                self.merges.push(Vec::new());
                (self.next_row, self.width) = (0, 0);
            }
            "table:table-row" => {
                (self.row, self.column) = (self.next_row, 0);
                self.next_row = self
                    .row
                    .saturating_add(count(tag, "table:number-rows-repeated"));
            }
            "table:table-cell" | "table:covered-table-cell" => return self.visit_cell(tag),
            _ => {}
        }
        Ok(())
    }

    fn visit_cell(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        let start = (self.row, self.column);
        self.column = self
            .column
            .saturating_add(count(tag, "table:number-columns-repeated"));
        let rows = count(tag, "table:number-rows-spanned");
        if let Some(merges) = self.merges.last_mut().filter(|_| rows > 1) {
            merges.push(Dimensions::new(
                start,
                (start.0.saturating_add(rows - 1), start.1),
            ));
        }
        if let Ok(Some(_)) = tag.try_get_attribute("office:value-type") {
            self.width = self.width.max(self.column);
            if u64::from(self.width) * u64::from(self.next_row) > limits::SHEET_CELLS {
                return Err(too_many_cells());
            }
        }
        Ok(())
    }
}

fn count(tag: &BytesStart<'_>, name: &str) -> u32 {
    let attribute = tag.try_get_attribute(name).ok().flatten();
    attribute
        .and_then(|attribute| attribute.value.parse().ok())
        .unwrap_or(1)
}
