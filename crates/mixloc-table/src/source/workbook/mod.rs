//! Opening a workbook within the limits, and choosing its sheet.

mod archive;
mod extras;
mod faults;
mod ods;
mod sheet;
mod shown;
mod xls;
mod xlsx;
mod xml;

use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx};

use super::foreign;
use crate::cell::text::fold;
use crate::error::{Error, ErrorKind, Result, listed, quoted};
use crate::limits;
use crate::options::Options;
use crate::stream::Stream;
use crate::typed::guard::caught;
use extras::Extras;
use faults::{damaged, too_large};
use sheet::SheetText;

type Bytes<'a> = Cursor<&'a [u8]>;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_workbook(head: &[u8]) -> bool {
    head.starts_with(ZIP) || head.starts_with(COMPOUND_FILE)
}

/// The format, the name of the chosen sheet, and its cells as text in the dialect of sheets.
pub(super) fn open(
    stream: Stream,
    path: Option<&Path>,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(&'static str, String, Vec<u8>)> {
    let mut bytes = Vec::new();
    let mut stream = stream.take(limits::WORKBOOK_BYTES + 1);
    let size = path
        .and_then(|path| path.metadata().ok())
        .map_or(0, |file| file.len());
    if size > limits::WORKBOOK_BYTES
        || stream.read_to_end(&mut bytes).map_err(Error::reading)? as u64 > limits::WORKBOOK_BYTES
    {
        return Err(too_large(format!("{} MB", limits::WORKBOOK_BYTES >> 20)));
    }
    if bytes.starts_with(ZIP) {
        archive::reconcile_headers(&mut bytes);
    }
    let read = caught(|| -> Result<_> {
        let mut workbook = Workbook::new(&bytes)?;
        let (name, sheet) = match &options.sheet {
            Some(wanted) => workbook.named_sheet(wanted)?,
            None => workbook.only_table(warnings)?,
        };
        Ok((workbook.format, name, sheet))
    });
    let (format, name, sheet) = read.ok_or_else(|| damaged("bad structure"))??;
    warnings.extend(sheet.warnings());
    Ok((format, name, sheet.text))
}

struct Workbook<'a> {
    sheets: Sheets<Bytes<'a>>,
    format: &'static str,
    /// Those of each sheet of an xls or ods file. An xlsx file's are read with the sheet.
    extras: Vec<Extras>,
    parts: Option<xlsx::Parts<'a>>,
}

impl<'a> Workbook<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self> {
        let file = Cursor::new(bytes);
        let (mut extras, mut parts) = (Vec::new(), None);
        let (sheets, format) = if bytes.starts_with(ZIP) {
            let mut archive = archive::open(bytes)?;
            let holds = |name| archive.index_for_name(name).is_some();
            if holds("xl/workbook.bin") {
                return Err(foreign::refusal("a binary workbook (xlsb)"));
            } else if holds("[Content_Types].xml") {
                parts = Some(xlsx::Parts::new(archive)?);
                (Sheets::Xlsx(Xlsx::new(file).map_err(damaged)?), "xlsx")
            } else if holds("content.xml") {
                extras = ods::survey(&mut archive)?;
                (Sheets::Ods(Ods::new(file).map_err(damaged)?), "ods")
            } else {
                return Err(foreign::packed("a zip archive", "unzip"));
            }
        } else {
            let workbook = Xls::new(file).map_err(damaged)?;
            extras = xls::survey(bytes).unwrap_or_default();
            (Sheets::Xls(workbook), "xls")
        };
        Ok(Self {
            sheets,
            format,
            extras,
            parts,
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
        let sheets = self.sheets.sheets_metadata().iter();
        let with_cells: Vec<_> = sheets
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| &sheet.name)
            .collect();
        let Some(name) = found.filter(|name| with_cells.contains(name)) else {
            let problem = match found {
                Some(name) => format!(
                    "sheet {} is a chart or the like, and has no cells",
                    quoted(name)
                ),
                None => format!("there is no sheet {}", quoted(wanted)),
            };
            let message = format!("{problem}; --sheet can name {}", listed(with_cells));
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
        let names = self.sheets.sheet_names();
        let position = names
            .iter()
            .position(|other| other == name)
            .unwrap_or_default();
        let mut extras = self.extras.get(position).cloned().unwrap_or_default();
        match (&mut self.sheets, &mut self.parts) {
            (Sheets::Xlsx(workbook), Some(parts)) => return parts.read(workbook, name, position),
            (Sheets::Xls(workbook), _) => {
                extras.merges = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?
            }
            _ => {}
        }
        let range = self.sheets.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut text = SheetText::new(&extras);
        for (row, column, value) in range.used_cells() {
            text.push((top + row as u32, left + column as u32), value)?;
        }
        text.finish()
    }
}
