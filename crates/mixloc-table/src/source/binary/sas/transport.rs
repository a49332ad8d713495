//! SAS transport files, versions 5 and 8, through the `sas_xport` crate.
//!
//! That crate takes the end of the bytes for the end of the data, so the file is measured here
//! first. It is made of cards of 80 bytes, and blanks fill the last.

use std::sync::Arc;

use encoding_rs::WINDOWS_1252;
use sas_xport::sas::SasVariableType;
use sas_xport::sas::xport::{XportDataset, XportError, XportReader, XportValue, XportVariable};

use super::formats::meaning;
use crate::error::{Error, ErrorKind, Result, listed, quoted};
use crate::options::Options;
use crate::source::binary::gather::{Gathered, check_row, unpadded};
use crate::source::binary::stored::{Position, Reader, Stored};
use crate::typed::block::{Columns, Dataset};
use crate::typed::cells::Cells;
use crate::typed::charset::{Charset, bytes_of};
use crate::typed::field::{Field, Meaning};
use crate::typed::guard::{damaged, wrong_count};

const CARD: u64 = 80;

type Member = XportDataset<Reader>;

pub(in crate::source::binary) fn open(file: Arc<Stored>, options: &Options) -> Result<Dataset> {
    if !file.length.is_multiple_of(CARD) {
        return Err(damaged("its length is not a multiple of 80 bytes"));
    }
    let chosen = choose(&survey(&file)?, options.sheet.as_deref())?;
    let mut member = first(&file)?.0;
    for _ in 0..chosen {
        member.skip_to_end().map_err(fault)?;
        member = present(member.next_dataset())?;
    }
    let charset = Charset::new(None, options);
    let field = |variable: &XportVariable| {
        let meaning = match variable.value_type() {
            SasVariableType::Character => Meaning::Text,
            SasVariableType::Numeric => meaning(variable.full_format()),
        };
        let (name, label) = (variable.full_name(), variable.full_label());
        Field::new(&charset.recode(name), &charset.recode(label), meaning)
    };
    Ok(Dataset {
        format: "xpt",
        fields: member.schema().variables().iter().map(field).collect(),
        charset: Some(charset.clone()),
        warnings: Vec::new(),
        reader: Box::new(Observations { member, charset }),
    })
}

fn fault(cause: XportError) -> Error {
    damaged(cause.message())
}

fn present(next: sas_xport::sas::xport::Result<Option<Member>>) -> Result<Member> {
    next.map_err(fault)?
        .ok_or_else(|| damaged("it holds no data set"))
}

/// Texts are decoded later, since the file does not say how.
fn first(file: &Arc<Stored>) -> Result<(Member, Position)> {
    let (reader, position) = file.reader();
    let library = XportReader::options()
        .encoding(WINDOWS_1252)
        .from_reader(reader);
    Ok((
        present(library.and_then(XportReader::next_dataset))?,
        position,
    ))
}

/// Checks that every data set is whole, and gives their names.
fn survey(file: &Arc<Stored>) -> Result<Vec<String>> {
    let ((mut member, position), mut names) = (first(file)?, Vec::new());
    loop {
        let (start, row) = (position.get(), row_bytes(member.schema().variables())?);
        names.push(member.schema().dataset_name().to_owned());
        member.skip_to_end().map_err(fault)?;
        let found = member.record_number() as u64;
        // Blank rows at the end are taken for padding, and hold only missing values.
        if let Some(claimed) = member.schema().record_count().filter(|&claimed| {
            claimed > 0
                && (claimed < found
                    || start.saturating_add(claimed.saturating_mul(row)) > file.length)
        }) {
            return Err(wrong_count(claimed, found));
        }
        let Some(next) = member.next_dataset().map_err(fault)? else {
            let end = start + found * row;
            let rest = file.bytes(end, file.length.saturating_sub(end) as usize)?;
            let is_padding =
                unpadded(&rest).is_empty() && (row < CARD || (rest.len() as u64) < CARD);
            return match is_padding {
                true => Ok(names),
                false => Err(damaged("it ends within a row")),
            };
        };
        member = next;
    }
}

fn row_bytes(variables: &[XportVariable]) -> Result<u64> {
    let is_possible = |variable: &XportVariable| match variable.value_type() {
        SasVariableType::Character => variable.value_length() > 0,
        SasVariableType::Numeric => (2..=8).contains(&variable.value_length()),
    };
    if variables.is_empty() || !variables.iter().all(is_possible) {
        return Err(damaged("its columns have impossible widths"));
    }
    let bytes = variables
        .iter()
        .map(|variable| u64::from(variable.value_length()))
        .sum();
    check_row(bytes).map(|()| bytes)
}

/// `wanted` is a name, or a position from 1.
fn choose(names: &[String], wanted: Option<&str>) -> Result<usize> {
    let Some(wanted) = wanted else {
        let message = format!(
            "the file holds several data sets ({}); choose one with --sheet",
            listed(names)
        );
        return (names.len() == 1)
            .then_some(0)
            .ok_or(Error::new(ErrorKind::Ambiguous, message));
    };
    let by_position = || {
        wanted
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|&at| at < names.len())
    };
    let by_name = names
        .iter()
        .position(|name| name.eq_ignore_ascii_case(wanted));
    by_name.or_else(by_position).ok_or_else(|| {
        let message = format!(
            "there is no data set {}; there are {}",
            quoted(wanted),
            listed(names)
        );
        Error::new(ErrorKind::NotFound, message)
    })
}

/// The crate takes any exponent without digits for a missing value, and keeps it in the NaN.
/// Only `.`, `_` and the letters are missing; the others, such as -0, are zero.
fn number(value: f64) -> f64 {
    match !value.to_be_bytes()[2] {
        b'.' | b'_' | b'A'..=b'Z' => value,
        _ if value.is_nan() => 0.0,
        _ => value,
    }
}

struct Observations {
    member: Member,
    charset: Charset,
}

impl Columns for Observations {
    fn read(&mut self, columns: &[usize], rows: usize) -> Result<Vec<Cells>> {
        let mut all = Gathered::for_each(columns);
        for _ in 0..rows {
            let Some(record) = self.member.next_lazy_record().map_err(fault)? else {
                break;
            };
            for own in &mut all {
                match record.get(own.column).transpose().map_err(fault)? {
                    Some(XportValue::Number(value)) => own.number(number(value)),
                    Some(XportValue::Character(text)) => own.text(&bytes_of(&text)),
                    None => return Err(damaged("a column is not there")),
                }
            }
        }
        Ok(Gathered::finish(all, &self.charset))
    }
}
