//! A run of values from one column.

use std::ops::{Deref, Range};
use std::sync::Arc;

/// Part of a buffer that may belong to the caller.
#[derive(Clone)]
pub(crate) struct Slice<T> {
    buffer: Arc<dyn AsRef<[T]> + Send + Sync>,
    range: Range<usize>,
}

impl<T> Slice<T> {
    pub(crate) fn new(buffer: impl AsRef<[T]> + Send + Sync + 'static) -> Self {
        Self {
            range: 0..buffer.as_ref().len(),
            buffer: Arc::new(buffer),
        }
    }

    fn part(&self, rows: &Range<usize>) -> Self {
        Self {
            buffer: self.buffer.clone(),
            range: self.range.start + rows.start..self.range.start + rows.end,
        }
    }
}

impl<T> Deref for Slice<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &(*self.buffer).as_ref()[self.range.clone()]
    }
}

#[derive(Clone)]
pub(crate) enum Data {
    /// NaN is missing.
    Floats(Slice<f64>),
    Integers(Slice<i64>),
    /// Positions among the texts. Any other code is missing.
    Codes(Slice<i32>, Arc<Vec<String>>),
}

#[derive(Clone)]
pub(crate) struct Cells {
    pub(crate) data: Data,
    pub(crate) nulls: Option<Slice<bool>>,
}

impl Cells {
    pub(crate) fn new(data: Data) -> Self {
        Self { data, nulls: None }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.data {
            Data::Floats(values) => values.len(),
            Data::Integers(values) => values.len(),
            Data::Codes(codes, _) => codes.len(),
        }
    }

    pub(crate) fn part(&self, rows: Range<usize>) -> Self {
        let data = match &self.data {
            Data::Floats(values) => Data::Floats(values.part(&rows)),
            Data::Integers(values) => Data::Integers(values.part(&rows)),
            Data::Codes(codes, texts) => Data::Codes(codes.part(&rows), texts.clone()),
        };
        Self {
            data,
            nulls: self.nulls.as_ref().map(|nulls| nulls.part(&rows)),
        }
    }

    pub(crate) fn view(&self) -> View<'_> {
        let values = match &self.data {
            Data::Floats(values) => Values::Floats(values),
            Data::Integers(values) => Values::Integers(values),
            Data::Codes(codes, texts) => Values::Codes(codes, texts),
        };
        View {
            values,
            nulls: self.nulls.as_deref().unwrap_or_default(),
        }
    }
}

/// Cells that are ready to be read singly.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    values: Values<'a>,
    nulls: &'a [bool],
}

#[derive(Clone, Copy)]
enum Values<'a> {
    Floats(&'a [f64]),
    Integers(&'a [i64]),
    Codes(&'a [i32], &'a [String]),
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn get(self, row: usize) -> Cell<'a> {
        match self.values {
            _ if self.nulls.get(row) == Some(&true) => Cell::Null,
            Values::Floats(values) if values[row].is_nan() => Cell::Null,
            Values::Floats(values) => Cell::Float(values[row]),
            Values::Integers(values) => Cell::Integer(values[row]),
            Values::Codes(codes, texts) => {
                let code = codes[row] as u32;
                texts
                    .get(code as usize)
                    .map_or(Cell::Null, |text| Cell::Text(code, text))
            }
        }
    }

    /// The values, if they are floats whose only gaps are NaN.
    pub(crate) fn floats(self) -> Option<&'a [f64]> {
        match self.values {
            Values::Floats(values) if self.nulls.is_empty() => Some(values),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell<'a> {
    Null,
    Float(f64),
    Integer(i64),
    Text(u32, &'a str),
}

impl Cell<'_> {
    /// What equal cells of one run share, unless they are null.
    #[inline]
    pub(crate) fn identity(self) -> Option<u64> {
        match self {
            Self::Null => None,
            Self::Float(value) => Some(value.to_bits()),
            Self::Integer(value) => Some(value as u64),
            Self::Text(code, _) => Some(code.into()),
        }
    }

    #[inline]
    pub(crate) fn number(self) -> Option<f64> {
        match self {
            Self::Float(value) => Some(value),
            Self::Integer(value) => Some(value as f64),
            Self::Null | Self::Text(..) => None,
        }
    }
}

/// Collects texts, and keeps each distinct one once.
#[derive(Default)]
pub(crate) struct Texts {
    known: foldhash::HashMap<Box<[u8]>, i32>,
    codes: Vec<i32>,
}

impl Texts {
    #[inline]
    pub(crate) fn push(&mut self, bytes: Option<&[u8]>) {
        let code = bytes.map_or(-1, |bytes| self.code(bytes));
        self.codes.push(code);
    }

    /// Adds the words with these numbers. Any other number is a gap.
    #[cfg(feature = "parquet")]
    pub(crate) fn extend(&mut self, words: &[impl AsRef<[u8]>], numbers: &[i32]) {
        let mut codes = vec![None; words.len()];
        self.codes.reserve(numbers.len());
        for at in numbers.iter().map(|&number| number as usize) {
            let code = codes.get_mut(at).map_or(-1, |code| {
                *code.get_or_insert_with(|| self.code(words[at].as_ref()))
            });
            self.codes.push(code);
        }
    }

    #[inline]
    fn code(&mut self, bytes: &[u8]) -> i32 {
        match self.known.get(bytes) {
            Some(&code) => code,
            None => {
                let code = self.known.len() as i32;
                *self.known.entry(bytes.into()).or_insert(code)
            }
        }
    }

    pub(crate) fn finish(self, decode: impl Fn(&[u8]) -> String) -> Cells {
        let mut texts = vec![String::new(); self.known.len()];
        for (bytes, code) in self.known {
            texts[code as usize] = decode(&bytes);
        }
        Cells::new(Data::Codes(Slice::new(self.codes), Arc::new(texts)))
    }
}
