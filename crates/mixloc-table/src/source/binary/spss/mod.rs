//! SPSS system files: sav, plain or compressed, and zsav.
//!
//! The layout is that of the PSPP Developers Guide, "System File Format". The one crate for it,
//! `ambers`, needs all of Arrow and holds a compressed file in memory, so it is read here.

mod cases;
mod dictionary;
mod records;
mod words;

use std::sync::Arc;

use self::cases::Cases;
use self::dictionary::Dictionary;
use self::records::{Compression, Records};
use self::words::Words;
use super::stored::Stored;
use crate::error::Result;
use crate::options::Options;
use crate::typed::block::Dataset;

pub(super) fn open(file: Arc<Stored>, options: &Options) -> Result<Dataset> {
    let (reader, position) = file.reader();
    let mut words = Words::new(reader);
    let records = Records::read(&mut words)?;
    let Dictionary {
        fields,
        places,
        charset,
    } = Dictionary::new(&records, words.order, options)?;
    let cases = Cases::new(
        &file,
        position.get(),
        words.order,
        &records,
        places,
        &charset,
    )?;
    Ok(Dataset {
        format: match records.compression {
            Compression::Zlib => "zsav",
            _ => "sav",
        },
        charset: Some(charset),
        fields,
        warnings: Vec::new(),
        reader: Box::new(cases),
    })
}
