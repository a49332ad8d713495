//! SAS data sets, plain or compressed, through the `sas7bdat` crate.
//!
//! That crate finds and unpacks the rows. It gives fewer without a word if pages are damaged, so
//! they are counted here.

use std::ops::ControlFlow;
use std::sync::Arc;

use foldhash::HashMap;
use sas7bdat::{
    ColumnMeta, Endianness, IoBackendPreference, LabelSet, LogicalType, OpenOptions, RowSelection,
    ValueKey,
};

use super::formats::{meaning, name_of};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::options::{Encoding, Options};
use crate::source::binary::gather::{Gathered, check_row};
use crate::source::binary::stored::Stored;
use crate::typed::block::{Columns, Dataset};
use crate::typed::cells::Cells;
use crate::typed::charset::Charset;
use crate::typed::field::{Field, Meaning, ValueLabels};
use crate::typed::guard::{damaged, guarded, wrong_count};

pub(in crate::source::binary) fn open(file: Arc<Stored>, options: &Options) -> Result<Dataset> {
    // A mapped file would count as memory, and end the program if it shrank.
    let buffered = OpenOptions::builder().io_backend(IoBackendPreference::Buffered);
    let table = sas7bdat::Dataset::open_with(&file.path, buffered.build()).map_err(fault)?;
    let about = table.metadata();
    check_row(about.row_len.into())?;
    file.check_holds(
        0,
        about.page_count * u64::from(about.page_size),
        "its pages",
    )?;
    if !table
        .columns()
        .iter()
        .all(|column| fits(column, about.row_len))
    {
        return Err(damaged("a column does not fit in its row"));
    }
    // This has the crate index the pages once, and not anew for each block.
    let past_the_end = RowSelection::range(u64::MAX, u64::MAX);
    let scan = table.scan().select(past_the_end);
    scan.visit_raw_rows(|_| Ok(ControlFlow::Break(())))
        .map_err(fault)?;

    let declared = about.encoding.as_deref().and_then(|name| name.parse().ok());
    let declared = declared.map(|Encoding(encoding)| encoding);
    let charset = Charset::new(declared, options);
    let recode = |text: &str| match (declared, options.encoding) {
        (Some(declared), Some(_)) => charset.decode(&declared.encode(text).0),
        _ => text.to_owned(),
    };
    let mut warnings = Vec::new();
    let labels = read_catalog(&file, table.columns(), &mut warnings);
    let field = |column: &ColumnMeta| {
        let format = column.format.as_deref().unwrap_or_default();
        let meaning = if is_text(column) {
            Meaning::Text
        } else {
            meaning(format)
        };
        let label = column.label.as_deref().unwrap_or_default();
        Field {
            labels: labels.get(&name_of(format)).cloned().unwrap_or_default(),
            ..Field::new(&recode(&column.name), &recode(label), meaning)
        }
    };
    Ok(Dataset {
        format: "sas7bdat",
        fields: table.columns().iter().map(field).collect(),
        charset: Some(charset.clone()),
        warnings,
        reader: Box::new(Observations {
            table,
            found: 0,
            charset,
            _file: file,
        }),
    })
}

fn fault(cause: sas7bdat::Error) -> Error {
    match cause {
        sas7bdat::Error::Unsupported(what) => {
            let message = format!(
                "the file uses a part of SAS's format that is not read ({}), or is damaged; save \
                 it as a transport file or as CSV",
                what.feature
            );
            Error::new(ErrorKind::Format, message)
        }
        other => damaged(other),
    }
}

fn is_text(column: &ColumnMeta) -> bool {
    column.logical_type == LogicalType::String
}

fn fits(column: &ColumnMeta, row: u32) -> bool {
    let is_number =
        column.logical_type != LogicalType::Bytes && (2..=8).contains(&column.physical_width);
    (is_text(column) || is_number) && column.offset.saturating_add(column.physical_width) <= row
}

/// SAS keeps value labels in a catalogue: one with the data set's name, or `formats`, beside it.
fn read_catalog(
    file: &Stored,
    columns: &[ColumnMeta],
    warnings: &mut Vec<String>,
) -> HashMap<String, Arc<ValueLabels>> {
    let paths = [
        file.path.with_extension("sas7bcat"),
        file.path.with_file_name("formats.sas7bcat"),
    ];
    let Some(path) = paths.iter().find(|path| !file.is_copy() && path.is_file()) else {
        return HashMap::default();
    };
    let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
    let Ok(catalog) = guarded(|| sas7bdat::catalog::parse_catalog_file(path).map_err(fault)) else {
        warnings.push(format!(
            "{name} cannot be read, so codes lack their value labels"
        ));
        return HashMap::default();
    };
    let sets = catalog.label_sets.into_iter();
    let labels: HashMap<_, _> = sets
        .map(|set| (name_of(&set.name), labels_of(set)))
        .collect();
    let mut formats = columns.iter().filter_map(|column| column.format.as_deref());
    if formats.any(|format| labels.contains_key(&name_of(format))) {
        warnings.push(format!(
            "the value labels are taken from {name}, which is beside it"
        ));
    }
    labels
}

fn labels_of(set: LabelSet) -> Arc<ValueLabels> {
    let (mut numbers, mut texts) = (Vec::new(), Vec::new());
    for entry in set.labels {
        match entry.key {
            ValueKey::Numeric(code) => numbers.push((code, entry.label)),
            ValueKey::Integer(code) => numbers.push((code.into(), entry.label)),
            ValueKey::String(code) => texts.push((code.trim_end().to_owned(), entry.label)),
            ValueKey::Tagged(_) => {}
        }
    }
    ValueLabels::new(numbers, texts)
}

/// A number is the leading bytes of a double. Every kind of missing value is a NaN.
fn number(bytes: &[u8], order: Endianness) -> f64 {
    let mut whole = [0; 8];
    if order == Endianness::Little {
        whole[8 - bytes.len()..].copy_from_slice(bytes);
        f64::from_le_bytes(whole)
    } else {
        whole[..bytes.len()].copy_from_slice(bytes);
        f64::from_be_bytes(whole)
    }
}

struct Observations {
    table: sas7bdat::Dataset,
    found: u64,
    charset: Charset,
    /// The crate opens the path again for each block, so a copy must last.
    _file: Arc<Stored>,
}

impl Columns for Observations {
    fn read(&mut self, columns: &[usize], rows: usize) -> Result<Vec<Cells>> {
        let (mut all, end) = (Gathered::for_each(columns), self.found + rows as u64);
        let (about, places) = (self.table.metadata(), self.table.columns());
        let scan = self
            .table
            .scan()
            .select(RowSelection::range(self.found, end));
        let visited = scan.visit_raw_rows(|row| {
            for own in &mut all {
                let place = &places[own.column];
                let bytes = &row.bytes[place.offset as usize..][..place.physical_width as usize];
                match is_text(place) {
                    true => own.text(bytes),
                    false => own.number(number(bytes, about.endianness)),
                }
            }
            self.found += 1;
            Ok(ControlFlow::Continue(()))
        });
        visited.map_err(fault)?;
        let claimed = about.row_count - about.deleted_row_count;
        if self.found < end && self.found != claimed {
            return Err(wrong_count(claimed, self.found));
        }
        Ok(Gathered::finish(all, &self.charset))
    }
}
