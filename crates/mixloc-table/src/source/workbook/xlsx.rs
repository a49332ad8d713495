//! What calamine does not tell of an xlsx file: hidden rows, and whether formulas were calculated.

use std::io::Cursor;
use std::ops::Range;

use calamine::{DataRef, Dimensions, Xlsx};
use foldhash::HashMap;
use quick_xml::events::BytesStart;

use super::archive::Archive;
use super::extras::{Extras, Position, Saved};
use super::faults::damaged;
use super::sheet::SheetText;
use super::xml::{attribute, tags};
use crate::error::Result;

/// The first and last cell of each array formula. Only the first holds the formula.
type Arrays = HashMap<Position, Position>;

pub(super) struct Parts<'a> {
    archive: Archive<'a>,
    /// The member that holds each sheet.
    sheets: Vec<Option<String>>,
    /// The workbook asks to be calculated when it is opened.
    is_stale: bool,
}

impl<'a> Parts<'a> {
    pub(super) fn new(mut archive: Archive<'a>) -> Result<Self> {
        let (mut targets, mut sheets, mut is_stale) = (HashMap::default(), Vec::new(), false);
        visit(&mut archive, "xl/_rels/workbook.xml.rels", |tag| {
            targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
        })?;
        let member = |target: &String| {
            target
                .strip_prefix('/')
                .map_or_else(|| format!("xl/{target}"), str::to_owned)
        };
        visit(&mut archive, "xl/workbook.xml", |tag| {
            match tag.local_name().as_ref() {
                "sheet" => sheets.push(
                    attribute(tag, "id")
                        .and_then(|id| targets.get(&id))
                        .map(member),
                ),
                "calcPr" => is_stale = is_set(tag, "fullCalcOnLoad"),
                _ => {}
            }
        })?;
        Ok(Self {
            archive,
            sheets,
            is_stale,
        })
    }

    /// Streams the cells: twice, if some formula proves not to have been calculated.
    pub(super) fn read(
        &mut self,
        workbook: &mut Xlsx<Cursor<&[u8]>>,
        name: &str,
        position: usize,
    ) -> Result<SheetText> {
        let (hidden_rows, arrays) = self.survey(position)?;
        let mut extras = Extras {
            merges: workbook.merge_cells_by_sheet_name(name).map_err(damaged)?,
            hidden_rows,
            ..Extras::default()
        };
        let mut text = self.read_cells(workbook, name, &arrays, &mut extras)?;
        text.doubted = extras.formulas.first_doubted();
        match extras.formulas.uncalculated().is_empty() {
            true => Ok(text),
            false => self.read_cells(workbook, name, &arrays, &mut extras),
        }
    }

    fn read_cells(
        &self,
        workbook: &mut Xlsx<Cursor<&[u8]>>,
        name: &str,
        arrays: &Arrays,
        extras: &mut Extras,
    ) -> Result<SheetText> {
        let mut text = SheetText::new(extras);
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let mut open: Vec<Dimensions> = Vec::new();
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            open.retain(|array| array.end.0 >= cell.pos.0);
            open.extend(
                arrays
                    .get(&cell.pos)
                    .map(|&end| Dimensions::new(cell.pos, end)),
            );
            if cell.formula.is_some()
                || open
                    .iter()
                    .any(|array| array.contains(cell.pos.0, cell.pos.1))
            {
                let saved = match cell.value {
                    DataRef::Empty => Saved::Nothing,
                    DataRef::Float(0.0) | DataRef::Int(0) if self.is_stale => Saved::Placeholder,
                    DataRef::DateTime(time) if self.is_stale && time.as_f64() == 0.0 => {
                        Saved::Placeholder
                    }
                    _ => Saved::Result,
                };
                extras.formulas.add(cell.pos, saved);
            }
            if cell.value != DataRef::Empty {
                text.push(cell.pos, &cell.value.into())?;
            }
        }
        text.finish()
    }

    /// The hidden rows and the array formulas.
    fn survey(&mut self, sheet: usize) -> Result<(Vec<Range<u32>>, Arrays)> {
        let (mut hidden, mut arrays, mut row) = (Vec::new(), Arrays::default(), 0_u32);
        if let Some(Some(member)) = self.sheets.get(sheet) {
            visit(&mut self.archive, member, |tag| {
                if tag.local_name().as_ref() == "row" {
                    row = attribute(tag, "r")
                        .and_then(|number| number.parse().ok())
                        .unwrap_or(row.saturating_add(1));
                    hidden.extend(is_set(tag, "hidden").then(|| row.saturating_sub(1)..row));
                } else if tag.local_name().as_ref() == "f"
                    && attribute(tag, "t").as_deref() == Some("array")
                {
                    arrays.extend(attribute(tag, "ref").and_then(|range| {
                        let (start, end) = range.split_once(':')?;
                        position(start).zip(position(end))
                    }));
                }
            })?;
        }
        Ok((hidden, arrays))
    }
}

fn visit(
    archive: &mut Archive<'_>,
    member: &str,
    mut each: impl FnMut(&BytesStart<'_>),
) -> Result<()> {
    let Ok(part) = archive.by_name(member) else {
        return Ok(());
    };
    tags(part, |tag| {
        each(tag);
        Ok(())
    })
}

/// The cell with a name such as `AB12`.
fn position(name: &str) -> Option<Position> {
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase())?);
    let push = |sum: u32, letter: u8| sum.checked_mul(26)?.checked_add((letter - b'A' + 1).into());
    let column = letters.bytes().try_fold(0, push)?;
    digits
        .parse::<u32>()
        .ok()?
        .checked_sub(1)
        .zip(column.checked_sub(1))
}

fn is_set(tag: &BytesStart<'_>, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}
