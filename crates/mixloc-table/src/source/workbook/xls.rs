//! What calamine does not tell of an xls file: hidden rows, and whether formulas were calculated.

use std::io::{Cursor, Read};

use super::extras::{Extras, Saved};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const ROW: u16 = 0x0208;

/// The extras of each sheet but its merges, or `None` if the container cannot be opened.
pub(super) fn survey(bytes: &[u8]) -> Option<Vec<Extras>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let name = ["Workbook", "Book"]
        .into_iter()
        .find(|name| file.is_stream(name))?;
    let mut book = Vec::new();
    file.open_stream(name)
        .ok()?
        .take(bytes.len() as u64)
        .read_to_end(&mut book)
        .ok()?;
    let sheets = records(&book).filter(|(kind, _)| *kind == SHEET);
    let starts = sheets.map(|(_, data)| Some(u32::from_le_bytes(*data.first_chunk()?) as usize));
    starts
        .map(|start| Some(sheet(book.get(start?..)?)))
        .collect()
}

fn sheet(bytes: &[u8]) -> Extras {
    let mut extras = Extras::default();
    for (kind, data) in records(bytes).filter(|(_, data)| data.len() >= 16) {
        let word = |at: usize| u32::from(u16::from_le_bytes([data[at], data[at + 1]]));
        if kind == ROW && data[12] & 0x20 != 0 {
            extras.hidden_rows.push(word(0)..word(0) + 1);
        } else if kind == FORMULA {
            let is_stale = data[14] & 0b10 != 0;
            let saved = match data[6..14] {
                [3, .., 0xff, 0xff] => Saved::Placeholder,
                [0, 0, 0, 0, 0, 0, 0, 0] if is_stale => Saved::Placeholder,
                _ => Saved::Result,
            };
            extras.formulas.add((word(0), word(2)), saved);
        }
    }
    extras
}

/// The type and data of each record, up to the end of a section.
fn records(mut bytes: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (&[a, b, c, d], rest) = bytes.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
        bytes = rest;
        Some((u16::from_le_bytes([a, b]), data)).filter(|(kind, _)| *kind != END)
    })
}
