//! Opening a workbook within the limits, and choosing its sheet.

use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx};
use zip::ZipArchive;

use super::sheet::SheetText;
use super::{Origin, Stream, foreign, ods};
use crate::cell::text::{UNCALCULATED, fold};
use crate::error::{Error, ErrorKind, Result, counted, listed, quoted};
use crate::limits;
use crate::options::Options;

type Bytes<'a> = Cursor<&'a [u8]>;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_workbook(head: &[u8]) -> bool {
    head.starts_with(ZIP) || head.starts_with(COMPOUND_FILE)
}

pub(super) fn damaged(cause: impl Display) -> Error {
    let message = format!(
        "the workbook is damaged, cut short or protected by a password ({cause}); save it again, \
         or as CSV"
    );
    Error::new(ErrorKind::Format, message)
}

pub(super) fn too_large(limit: impl Display) -> Error {
    let message = format!(
        "the workbook is past the limit of {limit}; save the sheet as CSV, which has no limit"
    );
    Error::new(ErrorKind::Limit, message)
}

/// The chosen sheet as text in the [`Dialect::SHEET`](crate::dialect::Dialect::SHEET) dialect.
pub(super) fn open(
    stream: Stream,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(Stream, Origin)> {
    let mut bytes = Vec::new();
    let mut stream = stream.take(limits::WORKBOOK_BYTES + 1);
    if stream.read_to_end(&mut bytes).map_err(Error::reading)? as u64 > limits::WORKBOOK_BYTES {
        return Err(too_large(format!("{} MB", limits::WORKBOOK_BYTES >> 20)));
    }
    // calamine indexes by offsets that it reads from the file, and can panic on damaged ones.
    let read = AssertUnwindSafe(|| {
        let mut workbook = Workbook::new(&bytes)?;
        let (name, sheet) = match &options.sheet {
            Some(wanted) => workbook.named_sheet(wanted)?,
            None => workbook.only_table(warnings)?,
        };
        Ok((workbook.format, name, sheet))
    });
    let (format, name, sheet) = catch_unwind(read).map_err(|_| damaged("bad structure"))??;
    if sheet.filled > 0 {
        let cells = counted(sheet.filled, "cell");
        warnings.push(format!(
            "merged cells were read as the same value in each of their rows ({cells} filled in)"
        ));
    }
    Ok((
        Box::new(Cursor::new(sheet.text)),
        Origin::Sheet { format, name },
    ))
}

struct Workbook<'a> {
    sheets: Sheets<Bytes<'a>>,
    format: &'static str,
    ods_merges: ods::Merges,
}

impl<'a> Workbook<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self> {
        let file = Cursor::new(bytes);
        let mut ods_merges = ods::Merges::default();
        let (sheets, format) = if bytes.starts_with(ZIP) {
            let mut archive = ZipArchive::new(file.clone()).map_err(damaged)?;
            check_unpacked_size(&mut archive)?;
            let holds = |name| archive.index_for_name(name).is_some();
            if holds("xl/workbook.bin") {
                return Err(foreign::refusal("a binary workbook (xlsb)"));
            } else if holds("[Content_Types].xml") {
                (Sheets::Xlsx(Xlsx::new(file).map_err(damaged)?), "xlsx")
            } else if let Ok(content) = archive.by_name("content.xml") {
                ods_merges = ods::survey(content)?;
                (Sheets::Ods(Ods::new(file).map_err(damaged)?), "ods")
            } else {
                return Err(foreign::refusal("a zip archive"));
            }
        } else {
            (Sheets::Xls(Xls::new(file).map_err(damaged)?), "xls")
        };
        Ok(Self {
            sheets,
            format,
            ods_merges,
        })
    }

    fn named_sheet(&mut self, wanted: &str) -> Result<(String, SheetText)> {
        let names = self.sheets.sheet_names();
        let by_position = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let found = names
            .iter()
            .find(|name| *name == wanted)
            .or_else(|| names.iter().find(|name| fold(name) == fold(wanted)))
            .or_else(by_position);
        let Some(name) = found else {
            let message = format!(
                "there is no sheet {}; --sheet can name {}",
                quoted(wanted),
                listed(&names)
            );
            return Err(Error::new(ErrorKind::NotFound, message));
        };
        Ok((name.clone(), self.read(name)?))
    }

    /// The one visible sheet that holds a table or, failing that, the one that holds anything.
    fn only_table(&mut self, warnings: &mut Vec<String>) -> Result<(String, SheetText)> {
        let mut used = Vec::new();
        let mut best: Option<(String, SheetText)> = None;
        let mut is_tied = false;
        for sheet in self.sheets.sheets_metadata().to_vec() {
            if sheet.typ != SheetType::WorkSheet || sheet.visible != SheetVisible::Visible {
                continue;
            }
            let text = self.read(&sheet.name)?;
            if text.text.is_empty() {
                continue;
            }
            used.push(sheet.name.clone());
            match best.as_ref().map(|(_, best)| best.is_table()) {
                Some(is_table) if is_table == text.is_table() => is_tied = true,
                Some(true) => {}
                _ => (best, is_tied) = (Some((sheet.name, text)), false),
            }
        }
        match best {
            Some((name, text)) if !is_tied => {
                used.retain(|other| *other != name);
                if !used.is_empty() {
                    let (name, others) = (quoted(&name), listed(&used));
                    warnings.push(format!(
                        "read sheet {name} and not {others}; --sheet chooses another"
                    ));
                }
                Ok((name, text))
            }
            Some(_) => Err(Error::new(
                ErrorKind::Ambiguous,
                format!(
                    "several sheets hold data: {}; choose one with --sheet",
                    listed(&used)
                ),
            )),
            None => Err(Error::new(
                ErrorKind::NoRows,
                "every visible sheet is empty; --sheet can name a hidden one",
            )),
        }
    }

    fn read(&mut self, name: &str) -> Result<SheetText> {
        let merges = match &mut self.sheets {
            Sheets::Xlsx(workbook) => return read_xlsx(workbook, name),
            Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(name).map_err(damaged)?,
            _ => {
                let position = self
                    .sheets
                    .sheet_names()
                    .iter()
                    .position(|other| other == name);
                let merges = position.and_then(|position| self.ods_merges.get(position));
                merges.cloned().unwrap_or_default()
            }
        };
        let range = self.sheets.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut text = SheetText::new(&merges);
        for (row, column, value) in range.used_cells() {
            text.push((top + row as u32, left + column as u32), value)?;
        }
        text.finish()
    }
}

/// Streams the cells, which also shows the formulas that have no result.
fn read_xlsx(workbook: &mut Xlsx<Bytes<'_>>, name: &str) -> Result<SheetText> {
    let merges = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
    let mut text = SheetText::new(&merges);
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        match cell.value {
            DataRef::Empty if cell.formula.is_none() => {}
            DataRef::Empty => text.push(cell.pos, &Data::String(UNCALCULATED.to_owned()))?,
            value => text.push(cell.pos, &value.into())?,
        }
    }
    text.finish()
}

/// Refuses an archive that says it is too large, then holds each member to its word and checksum.
fn check_unpacked_size(archive: &mut ZipArchive<Bytes<'_>>) -> Result<()> {
    let mut total = 0_u64;
    for index in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    if total > limits::UNPACKED_BYTES {
        return Err(too_large(format!(
            "{} GB unpacked",
            limits::UNPACKED_BYTES >> 30
        )));
    }
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let size = member.size();
        if io::copy(&mut member.take(size + 1), &mut io::sink()).map_err(damaged)? > size {
            return Err(damaged("a part is larger than it says"));
        }
    }
    Ok(())
}
