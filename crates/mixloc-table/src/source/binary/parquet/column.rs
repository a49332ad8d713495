//! Reading one column on, from one row group into the next.

use std::sync::Arc;

use ::parquet::basic::Type;
use ::parquet::column::reader::ColumnReaderImpl;
use ::parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type, Int96Type,
};
use ::parquet::file::metadata::ParquetMetaData;
use bytes::Bytes;

use super::pages::{Pages, fault};
use super::types::{Form, decimal, half, long_decimal};
use crate::error::Result;
use crate::source::binary::stored::Stored;
use crate::typed::cells::{Cells, Data, Slice, Texts};
use crate::typed::charset::Charset;
use crate::typed::guard::damaged;

pub(super) struct Column {
    file: Arc<Stored>,
    index: Arc<ParquetMetaData>,
    leaf: usize,
    form: Form,
    /// The row group being read, and how many of its rows have been.
    group: usize,
    row: usize,
    /// The crate's reader of that group, whose type is that of the values.
    reader: Option<Box<dyn std::any::Any + Send>>,
    /// The dictionary of that group, for as long as texts can be read by their numbers in it.
    words: Option<Vec<Bytes>>,
}

/// The values that are present, and a mark for each row if any is not.
struct Run<T> {
    values: Vec<T>,
    nulls: Option<Vec<bool>>,
}

impl Column {
    pub(super) fn new(
        file: &Arc<Stored>,
        index: &Arc<ParquetMetaData>,
        leaf: usize,
        form: Form,
    ) -> Self {
        let stored = index.file_metadata().schema_descr().column(leaf);
        let is_text = stored.physical_type() == Type::BYTE_ARRAY && matches!(form, Form::Plain);
        Self {
            file: file.clone(),
            index: index.clone(),
            leaf,
            form,
            group: 0,
            row: 0,
            reader: None,
            words: is_text.then(Vec::new),
        }
    }

    /// Frees the pages. They are read again if more rows are wanted.
    pub(super) fn close(&mut self) {
        self.reader = None;
        self.words.iter_mut().for_each(Vec::clear);
    }

    pub(super) fn read(&mut self, rows: usize, charset: &Charset) -> Result<Cells> {
        if self.words.is_some() {
            let start = (self.group, self.row);
            if let Some(texts) = self.numbered(rows) {
                return Ok(texts.finish(|bytes| charset.decode(bytes)));
            }
            // Writers give up a dictionary that grows too large. Damage shows again below.
            ((self.group, self.row), self.reader, self.words) = (start, None, None);
        }
        let stored = self.index.file_metadata().schema_descr().column(self.leaf);
        Ok(match (stored.physical_type(), self.form) {
            (_, Form::Unread) => {
                let total = self.index.file_metadata().num_rows() as usize;
                let rows = rows.min(total - self.row);
                self.row += rows;
                floats(vec![f64::NAN; rows])
            }
            (Type::DOUBLE, _) => self.run::<DoubleType>(rows)?.floats(|value| value),
            (Type::FLOAT, _) => self.run::<FloatType>(rows)?.floats(f64::from),
            (Type::BOOLEAN, _) => self.run::<BoolType>(rows)?.integers(i64::from),
            (Type::INT96, _) => self
                .run::<Int96Type>(rows)?
                .integers(|value| value.to_micros()),
            (Type::INT32, form) => {
                let widen = |value: i32| match form {
                    Form::Unsigned => i64::from(value as u32),
                    _ => i64::from(value),
                };
                self.run::<Int32Type>(rows)?.map(widen).whole(form)
            }
            (Type::INT64, form) => self.run::<Int64Type>(rows)?.whole(form),
            (Type::BYTE_ARRAY, form) => {
                let run = self.run::<ByteArrayType>(rows)?;
                run.borrowed(|value| value.data()).bytes(form, charset)
            }
            (Type::FIXED_LEN_BYTE_ARRAY, form) => {
                let run = self.run::<FixedLenByteArrayType>(rows)?;
                run.borrowed(|value| value.data()).bytes(form, charset)
            }
        })
    }

    /// Texts by their numbers, one group at a time, so that each word is looked up once.
    fn numbered(&mut self, mut rows: usize) -> Option<Texts> {
        let mut texts = Texts::default();
        while rows > 0 && self.group < self.index.num_row_groups() {
            let left = self.index.row_group(self.group).num_rows() as usize - self.row;
            let numbers = self.run::<Int32Type>(left.clamp(1, rows)).ok()?.spread(-1);
            rows -= numbers.len();
            texts.extend(self.words.as_ref()?, &numbers);
        }
        Some(texts)
    }

    fn run<T: DataType>(&mut self, rows: usize) -> Result<Run<T::T>> {
        let about = self.index.file_metadata().schema_descr().column(self.leaf);
        let (mut values, mut levels, mut found) = (Vec::with_capacity(rows), Vec::new(), 0);
        while found < rows && self.group < self.index.num_row_groups() {
            let group = self.index.row_group(self.group);
            let left = group.num_rows() as usize - self.row;
            let wanted = left.min(rows - found);
            if wanted > 0 {
                let mut reader: Box<ColumnReaderImpl<T>> =
                    match self.reader.take().map(|own| own.downcast()) {
                        Some(Ok(reader)) => reader,
                        _ => {
                            let mut pages =
                                Pages::new(&self.file, group, self.leaf).map_err(fault)?;
                            if let Some(words) = &mut self.words {
                                *words = pages.number_words().map_err(fault)?;
                            }
                            let mut reader = ColumnReaderImpl::new(about.clone(), Box::new(pages));
                            expect(
                                &mut reader,
                                self.row,
                                self.row,
                                &mut Vec::new(),
                                &mut Vec::new(),
                            )?;
                            Box::new(reader)
                        }
                    };
                // At the end of a group one more row is asked for, which must not be there.
                let asked = wanted + usize::from(wanted == left);
                expect(&mut reader, asked, wanted, &mut levels, &mut values)?;
                self.reader = Some(reader);
            }
            (found, self.row) = (found + wanted, self.row + wanted);
            if wanted == left {
                (self.group, self.row, self.reader) = (self.group + 1, 0, None);
            }
        }
        let is_null = |&level: &i16| level != about.max_def_level();
        let nulls = (values.len() < found).then(|| levels.iter().map(is_null).collect());
        Ok(Run { values, nulls })
    }
}

fn expect<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    asked: usize,
    expected: usize,
    levels: &mut Vec<i16>,
    values: &mut Vec<T::T>,
) -> Result<()> {
    let (rows, ..) = reader
        .read_records(asked, Some(levels), None, values)
        .map_err(fault)?;
    match rows == expected {
        true => Ok(()),
        false => Err(damaged(
            "a column does not have the rows that its index claims",
        )),
    }
}

fn floats(values: Vec<f64>) -> Cells {
    Cells::new(Data::Floats(Slice::new(values)))
}

impl<T> Run<T> {
    fn map<U>(self, convert: impl Fn(T) -> U) -> Run<U> {
        Run {
            values: self.values.into_iter().map(convert).collect(),
            nulls: self.nulls,
        }
    }

    fn borrowed(&self, bytes: impl Fn(&T) -> &[u8]) -> Run<&[u8]> {
        Run {
            values: self.values.iter().map(bytes).collect(),
            nulls: self.nulls.clone(),
        }
    }

    /// A value for every row.
    fn spread(self, gap: T) -> Vec<T>
    where
        T: Copy,
    {
        let Some(nulls) = self.nulls else {
            return self.values;
        };
        let mut values = self.values.into_iter();
        let next = |is_null| {
            if is_null {
                gap
            } else {
                values.next().unwrap_or(gap)
            }
        };
        nulls.into_iter().map(next).collect()
    }

    fn floats(self, convert: impl Fn(T) -> f64) -> Cells {
        floats(self.map(convert).spread(f64::NAN))
    }

    fn integers(self, convert: impl Fn(T) -> i64) -> Cells {
        Cells {
            nulls: self.nulls.clone().map(Slice::new),
            data: Data::Integers(Slice::new(self.map(convert).spread(0))),
        }
    }
}

impl Run<i64> {
    fn whole(self, form: Form) -> Cells {
        match form {
            Form::Decimal(scale) => self.floats(|value| decimal(value.into(), scale)),
            // As texts, the largest keep every digit, which an identifier needs.
            Form::Unsigned if self.values.iter().any(|&value| value < 0) => {
                let digits = self.map(|value| (value as u64).to_string());
                let run = digits.borrowed(|text| text.as_bytes());
                run.texts(|bytes| String::from_utf8_lossy(bytes).into_owned())
            }
            _ => self.integers(|value| value),
        }
    }
}

impl Run<&[u8]> {
    fn bytes(self, form: Form, charset: &Charset) -> Cells {
        match form {
            Form::Decimal(scale) => self.floats(|bytes| long_decimal(bytes, scale)),
            Form::Half => self.floats(half),
            Form::Uuid => {
                self.texts(|bytes| bytes.iter().map(|byte| format!("{byte:02x}")).collect())
            }
            _ => self.texts(|bytes| charset.decode(bytes)),
        }
    }

    fn texts(self, decode: impl Fn(&[u8]) -> String) -> Cells {
        let mut texts = Texts::default();
        for text in self.map(Some).spread(None) {
            texts.push(text);
        }
        texts.finish(decode)
    }
}
