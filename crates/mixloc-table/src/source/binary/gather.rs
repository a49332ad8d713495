//! Gathering the columns in use from a format that is stored by rows.

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::typed::cells::{Cells, Data, Slice, Texts};
use crate::typed::charset::Charset;

/// The values of one column. It takes either numbers or texts.
#[derive(Default)]
pub(super) struct Gathered {
    pub(super) column: usize,
    numbers: Vec<f64>,
    texts: Texts,
}

impl Gathered {
    pub(super) fn for_each(columns: &[usize]) -> Vec<Self> {
        let new = |&column| Self {
            column,
            ..Self::default()
        };
        columns.iter().map(new).collect()
    }

    /// NaN is missing.
    #[inline]
    pub(super) fn number(&mut self, value: f64) {
        self.numbers.push(value);
    }

    /// A blank text is missing.
    pub(super) fn text(&mut self, padded: &[u8]) {
        let text = unpadded(padded);
        self.texts.push((!text.is_empty()).then_some(text));
    }

    pub(super) fn finish(all: Vec<Self>, charset: &Charset) -> Vec<Cells> {
        let finish = |own: Self| match own.numbers.is_empty() {
            true => own.texts.finish(|bytes| charset.decode(bytes)),
            false => Cells::new(Data::Floats(Slice::new(own.numbers))),
        };
        all.into_iter().map(finish).collect()
    }
}

/// A text without the spaces and zeros that fill it to its column's width.
pub(super) fn unpadded(bytes: &[u8]) -> &[u8] {
    let last = bytes.iter().rposition(|byte| !matches!(byte, b' ' | 0));
    &bytes[..last.map_or(0, |last| last + 1)]
}

pub(super) fn check_row(bytes: u64) -> Result<()> {
    if bytes <= limits::ROW_BYTES as u64 {
        return Ok(());
    }
    let message = format!(
        "a row is longer than the limit of {} MB; check that the file is whole, and save it with \
         fewer columns",
        limits::ROW_BYTES >> 20
    );
    Err(Error::new(ErrorKind::Limit, message))
}
