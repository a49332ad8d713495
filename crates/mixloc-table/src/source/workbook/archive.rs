//! Checking the zip archive that holds an xlsx or ods workbook.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::faults::{damaged, too_large};
use crate::error::Result;
use crate::limits;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Each member has two headers. Some programs stamp them with different times or compression
/// levels, which the zip crate takes for tampering, so the directory's are copied to the other.
pub(super) fn reconcile_headers(bytes: &mut [u8]) -> Option<()> {
    const LEVEL: u8 = 0b110;
    let archive = ZipArchive::new(Cursor::new(&*bytes)).ok()?;
    let (mut at, members) = (
        usize::try_from(archive.central_directory_start()).ok()?,
        archive.len(),
    );
    for _ in 0..members {
        let entry: [u8; 46] = *bytes.get(at..)?.first_chunk()?;
        let length = |at: usize| usize::from(u16::from_le_bytes([entry[at], entry[at + 1]]));
        at += entry.len() + length(28) + length(30) + length(32);
        let offset = u32::from_le_bytes(*entry.last_chunk()?) as usize;
        let local = bytes
            .get_mut(offset..)
            .and_then(<[u8]>::first_chunk_mut::<14>);
        if let Some(local) = local.filter(|local| local.starts_with(b"PK\x03\x04")) {
            local[6] = local[6] & !LEVEL | entry[8] & LEVEL;
            local[10..].copy_from_slice(&entry[12..16]);
        }
    }
    Some(())
}

/// Refuses an archive that says it is too large, then holds each member to its word and checksum.
pub(super) fn open(bytes: &[u8]) -> Result<Archive<'_>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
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
    Ok(archive)
}
