//! What calamine does not tell of an ods file: its extras, and its size before it is built.

use std::collections::BTreeMap;
use std::io::Read;
use std::ops::Range;

use calamine::Dimensions;
use quick_xml::events::BytesStart;

use super::archive::Archive;
use super::extras::{Extras, Saved};
use super::faults::{damaged, too_many_cells};
use super::xml::{attribute, tags};
use crate::error::Result;
use crate::limits;

/// The programs, as they name themselves, that calculate before they save.
const SPREADSHEETS: [&str; 5] = ["Office", "Gnumeric", "gnumeric", "Calligra", "Google"];

/// The extras of each sheet. In `content.xml` a few bytes can repeat a cell a billion times.
pub(super) fn survey(archive: &mut Archive<'_>) -> Result<Vec<Extras>> {
    let mut meta = String::new();
    if let Ok(part) = archive.by_name("meta.xml") {
        part.take(1 << 16).read_to_string(&mut meta).ok();
    }
    let generator = meta.split("generator>").nth(1).unwrap_or_default();
    let is_calculated = SPREADSHEETS.iter().any(|name| generator.contains(name));
    let mut sheets: Vec<Survey> = Vec::new();
    tags(archive.by_name("content.xml").map_err(damaged)?, |tag| {
        match (tag.name().as_ref(), sheets.last_mut()) {
            ("table:table", _) => sheets.push(Survey {
                is_calculated,
                ..Survey::default()
            }),
            ("table:table-row", Some(sheet)) => sheet.visit_row(tag),
            ("table:table-cell", Some(sheet)) => sheet.visit_cell(tag, false)?,
            ("table:covered-table-cell", Some(sheet)) => sheet.visit_cell(tag, true)?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(sheets.into_iter().map(Survey::finish).collect())
}

/// pandas gives as a span the number of its last row or column, and does not mark the cells under
/// it as covered. So a span is believed only down its first column, and only until a value or an
/// empty row shows that it has ended. Other cells are hidden only if they are marked.
#[derive(Default)]
struct Survey {
    extras: Extras,
    is_calculated: bool,
    rows: Range<u32>,
    is_row_used: bool,
    column: u32,
    /// The columns of this sheet, up to the last that holds a value.
    width: u32,
    /// The latest merge in each column, as a position in `extras`.
    open: BTreeMap<u32, usize>,
    /// The latest cell in this row that spans columns, likewise.
    across: Option<usize>,
}

impl Survey {
    fn visit_row(&mut self, tag: &BytesStart<'_>) {
        self.end_row();
        self.rows = self.rows.end
            ..self
                .rows
                .end
                .saturating_add(count(tag, "number-rows-repeated"));
        (self.column, self.is_row_used, self.across) = (0, false, None);
        if attribute(tag, "visibility").is_some_and(|state| state != "visible") {
            self.extras.hidden_rows.push(self.rows.clone());
        }
    }

    fn end_row(&mut self) {
        if !self.is_row_used {
            self.close(0..u32::MAX, self.rows.start);
        }
    }

    /// Ends the merges in `columns` above `row`.
    fn close(&mut self, columns: Range<u32>, row: u32) {
        while let Some((&column, &index)) = self.open.range(columns.clone()).next() {
            self.open.remove(&column);
            let merge = &mut self.extras.merges[index];
            merge.end.0 = merge.end.0.min(row.saturating_sub(1)).max(merge.start.0);
        }
    }

    fn visit_cell(&mut self, tag: &BytesStart<'_>, is_covered: bool) -> Result<()> {
        let start = (self.rows.start, self.column);
        self.column = self
            .column
            .saturating_add(count(tag, "number-columns-repeated"));
        let (kind, is_formula) = (
            attribute(tag, "value-type"),
            attribute(tag, "formula").is_some(),
        );
        let is_filled = kind.is_some() || is_formula;
        self.is_row_used |= is_filled || is_covered;
        if is_filled {
            self.width = self.width.max(self.column);
            if u64::from(self.width) * u64::from(self.rows.end) > limits::SHEET_CELLS {
                return Err(too_many_cells());
            }
        }
        if is_covered {
            if let Some(index) = self.across {
                self.extras.merges[index].end.1 = self.column - 1;
            }
            return Ok(());
        }
        self.across = None;
        if is_filled {
            self.close(start.1..self.column, start.0);
        }
        let (rows, columns) = (
            count(tag, "number-rows-spanned"),
            count(tag, "number-columns-spanned"),
        );
        if rows > 1 || columns > 1 {
            let index = self.extras.merges.len();
            self.extras.merges.push(Dimensions::new(
                start,
                (start.0.saturating_add(rows - 1), start.1),
            ));
            self.open.insert(start.1, index);
            self.across = (columns > 1).then_some(index);
        }
        if is_formula {
            let is_zero = attribute(tag, "value").is_some_and(|value| value.parse() == Ok(0.0));
            let is_blank = attribute(tag, "string-value").is_some_and(|text| text.is_empty());
            let is_error = tag.contains("value-type=\"error\"");
            let saved = match kind.as_deref() {
                _ if self.is_calculated || is_error => Saved::Result,
                None => Saved::Nothing,
                Some("float" | "percentage" | "currency") if attribute(tag, "value").is_none() => {
                    Saved::Nothing
                }
                _ if is_zero || is_blank => Saved::Placeholder,
                _ => Saved::Result,
            };
            for row in self.rows.clone() {
                (start.1..self.column)
                    .for_each(|column| self.extras.formulas.add((row, column), saved));
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Extras {
        self.end_row();
        self.close(0..u32::MAX, self.rows.end);
        self.extras
    }
}

fn count(tag: &BytesStart<'_>, name: &str) -> u32 {
    attribute(tag, name)
        .and_then(|count| count.parse().ok())
        .unwrap_or(1)
        .max(1)
}
