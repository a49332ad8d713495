//! Parquet, through the `parquet` crate without Arrow. Only the pages of the columns in use are read.

mod column;
mod pages;
mod types;

use std::sync::Arc;

use ::parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use rayon::prelude::*;

use self::column::Column;
use self::pages::fault;
use super::stored::Stored;
use crate::detect::header::check_columns;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::typed::block::{Columns, Dataset};
use crate::typed::cells::Cells;
use crate::typed::charset::Charset;
use crate::typed::field::Field;
use crate::typed::guard::{damaged, guarded};

/// Of a wider table, the sample keeps no pages, since few of its columns may be used.
const OPEN_COLUMNS: usize = 32;

pub(super) fn open(file: Arc<Stored>, options: &Options) -> Result<Dataset> {
    let index = Arc::new(read_index(&file)?);
    let schema = index.file_metadata().schema_descr();
    check_columns(schema.num_columns())?;
    let charset = Charset::new(Some(encoding_rs::UTF_8), options);
    let (mut fields, mut columns) = (Vec::<Field>::new(), Vec::new());
    for (leaf, about) in schema.columns().iter().enumerate() {
        let (meaning, form) = types::of(about);
        let name = match about.max_rep_level() {
            0 => about.path().string(),
            _ => schema.get_column_root(leaf).name().to_owned(),
        };
        // The parts of a list or a map are one column.
        if about.max_rep_level() == 0 || fields.last().is_none_or(|last| last.name != name) {
            fields.push(Field::new(&name, "", meaning));
            columns.push(Column::new(&file, &index, leaf, form));
        }
    }
    Ok(Dataset {
        format: "parquet",
        charset: Some(charset.clone()),
        fields,
        warnings: Vec::new(),
        reader: Box::new(Groups {
            columns,
            charset,
            is_sampled: false,
        }),
    })
}

/// The file ends with its index, the length of that, and the mark that it starts with.
fn read_index(file: &Arc<Stored>) -> Result<ParquetMetaData> {
    let end = file.length.saturating_sub(8);
    let length = match file.bytes(end, 8)?[..] {
        [a, b, c, d, b'P', b'A', b'R', b'1'] => u32::from_le_bytes([a, b, c, d]),
        [.., b'P', b'A', b'R', b'E'] => {
            let message = "the file is encrypted; save it without encryption";
            return Err(Error::new(ErrorKind::Format, message));
        }
        _ => return Err(damaged("it lacks the mark of its end")),
    };
    let bytes = file.bytes(end.wrapping_sub(length.into()), length as usize)?;
    let index = ParquetMetaDataReader::decode_metadata(&bytes).map_err(fault)?;
    let mut groups = index.row_groups().iter();
    let rows = groups.try_fold(0, |sum: i64, group| {
        sum.checked_add(group.num_rows())
            .filter(|_| group.num_rows() >= 0)
    });
    match rows == Some(index.file_metadata().num_rows()) {
        true => Ok(index),
        false => Err(damaged("its counts of rows do not add up")),
    }
}

struct Groups {
    columns: Vec<Column>,
    charset: Charset,
    is_sampled: bool,
}

impl Columns for Groups {
    fn read(&mut self, columns: &[usize], rows: usize) -> Result<Vec<Cells>> {
        let is_wide_sample =
            !std::mem::replace(&mut self.is_sampled, true) && columns.len() > OPEN_COLUMNS;
        let all = self.columns.iter_mut().enumerate();
        let used: Vec<_> = all
            .filter(|(at, _)| columns.binary_search(at).is_ok())
            .collect();
        let read = |(_, column): (usize, &mut Column)| {
            let cells = guarded(|| column.read(rows, &self.charset));
            if is_wide_sample {
                column.close();
            }
            cells
        };
        // Collected first, so that the fault reported does not depend on the threads.
        let cells: Vec<_> = used.into_par_iter().map(read).collect();
        cells.into_iter().collect()
    }
}
