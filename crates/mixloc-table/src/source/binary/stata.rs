//! Stata's dta files, formats 110 to 119, through the `dta` crate.
//!
//! That crate sets memory aside for any length that a file claims, so each is checked here first.
//! It also refuses a whole file for one invalid byte, so texts are decoded here.

use std::sync::Arc;

use dta::stata::dta::byte_order::ByteOrder;
use dta::stata::dta::dta_error::DtaError;
use dta::stata::dta::dta_reader::DtaReader;
use dta::stata::dta::record_reader::RecordReader;
use dta::stata::dta::release::Release;
use dta::stata::dta::value::Value;
use dta::stata::dta::variable::Variable;
use dta::stata::dta::variable_type::VariableType;
use dta::stata::stata_double::StataDouble;
use encoding_rs::{UTF_8, WINDOWS_1252};
use foldhash::HashMap;

use super::gather::{Gathered, check_row};
use super::stored::{Position, Reader, Stored, check_part};
use crate::detect::header::check_columns;
use crate::error::{Error, ErrorKind, Result, listed};
use crate::options::Options;
use crate::typed::block::{Columns, Dataset};
use crate::typed::cells::Cells;
use crate::typed::charset::{Charset, bytes_of};
use crate::typed::field::{Field, Meaning, Time, ValueLabels};
use crate::typed::guard::{damaged, failed};

/// The start of 1960, in seconds from 1970.
const EPOCH: i64 = -315_619_200;

/// Where the text of each strL is in the file, by the variable and observation that first had it.
type LongTexts = HashMap<(u32, u64), (u64, usize)>;

type LabelSets = HashMap<String, Arc<ValueLabels>>;

pub(super) fn open(file: Arc<Stored>, options: &Options) -> Result<Dataset> {
    check_release(&file)?;
    let (reader, position) = file.reader();
    let reader = DtaReader::new().encoding(WINDOWS_1252).from_reader(reader);
    let schema = reader.read_header().map_err(fault)?;
    let header = schema.header().clone();
    check_columns(header.variable_count() as usize)?;
    let lengths = Lengths {
        file: &file,
        position,
        order: header.byte_order(),
    };
    let mut notes = schema.read_schema().map_err(fault)?;
    let variables = notes.schema().variables().to_vec();
    let row = variables.iter().map(width).sum();
    check_row(row)?;
    file.check_holds(
        0,
        row.saturating_mul(header.observation_count()),
        "its rows",
    )?;
    let records = if header.release().is_xml_like() {
        notes.seek_records()
    } else {
        lengths.check_notes()?;
        notes
            .skip_to_end()
            .and_then(|()| notes.into_record_reader())
    };
    let charset = Charset::new(
        (header.release() >= Release::V118).then_some(UTF_8),
        options,
    );
    let (records, long_texts) = read_long_texts(records.map_err(fault)?, &lengths)?;
    let (records, labels) = read_labels(records, &lengths, &charset)?;

    let mut unlabelled = Vec::new();
    let field = |variable: &Variable| {
        let (name, label) = (
            charset.recode(variable.name()),
            charset.recode(variable.label()),
        );
        let mut field = Field::new(&name, &label, meaning(variable));
        match labels.get(variable.value_label_name()) {
            Some(labels) => field.labels = labels.clone(),
            None if variable.value_label_name().is_empty() => {}
            None => unlabelled.push(name),
        }
        field
    };
    let fields: Vec<Field> = variables.iter().map(field).collect();
    // Such a file has no mark at its end.
    let warning = (!unlabelled.is_empty() && !header.release().is_xml_like()).then(|| {
        let names = listed(unlabelled);
        format!("the value labels of {names} are not in the file; check that it is whole")
    });
    Ok(Dataset {
        format: "dta",
        charset: Some(charset.clone()),
        fields,
        warnings: Vec::from_iter(warning),
        reader: Box::new(Observations {
            records,
            long_texts,
            file,
            charset,
        }),
    })
}

fn check_release(file: &Arc<Stored>) -> Result<()> {
    let head = file.bytes(0, 31)?;
    let release = match head.strip_prefix(b"<stata_dta><header><release>") {
        Some(digits) => String::from_utf8_lossy(digits).parse().unwrap_or(0),
        None => head[0],
    };
    if matches!(release, 102..110 | 120..) {
        let message = format!(
            "the file is in Stata's format {release}, and only 110 to 119 are read; save it with \
             `saveold, version(14)`"
        );
        return Err(Error::new(ErrorKind::Format, message));
    }
    let end = b"</stata_dta>";
    let tail = file.bytes(file.length - 31, 31)?;
    match head[0] == b'<' && memchr::memmem::find(&tail, end).is_none() {
        true => Err(damaged("it lacks the mark of its end")),
        false => Ok(()),
    }
}

fn fault(cause: DtaError) -> Error {
    match cause {
        DtaError::Io { source, .. } => failed(source),
        other => damaged(other),
    }
}

fn width(variable: &Variable) -> u64 {
    match variable.variable_type() {
        VariableType::Byte => 1,
        VariableType::Int => 2,
        VariableType::Long | VariableType::Float => 4,
        VariableType::Double | VariableType::LongString => 8,
        VariableType::FixedString(width) => width.into(),
    }
}

fn meaning(variable: &Variable) -> Meaning {
    let period = |in_year, letter| Meaning::Time(Time::Period { in_year, letter });
    let format = variable.format().trim_start_matches(['%', '-']);
    match (variable.variable_type(), format.as_bytes()) {
        (VariableType::FixedString(_) | VariableType::LongString, _) => Meaning::Text,
        (_, [b'd', ..] | [b't', b'd', ..]) => Meaning::Time(Time::Days { epoch: EPOCH }),
        (_, [b't', b'c' | b'C', ..]) => Meaning::Time(Time::Moment {
            epoch: EPOCH,
            parts: 1000,
        }),
        (_, [b't', b'w', ..]) => period(52, 'w'),
        (_, [b't', b'm', ..]) => period(12, 'm'),
        (_, [b't', b'q', ..]) => period(4, 'q'),
        (_, [b't', b'h', ..]) => period(2, 'h'),
        (VariableType::Float, _) => Meaning::Single,
        _ => Meaning::Number,
    }
}

/// Looks at the lengths that the crate is about to read.
struct Lengths<'a> {
    file: &'a Arc<Stored>,
    position: Position,
    order: ByteOrder,
}

impl Lengths<'_> {
    /// The length that is stored at `start`, if so much follows it.
    fn at(&self, start: u64, what: &str) -> Result<u64> {
        let mut bytes = self.file.bytes(start, 4)?;
        if self.order == ByteOrder::LittleEndian {
            bytes.reverse();
        }
        let length = bytes
            .iter()
            .fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        self.file.check_holds(start + 4, length, what)?;
        check_part(length, what).map(|()| length)
    }

    /// Where `tag` ends, if it comes next but for the opening of its `section`.
    fn after(&self, section: &str, tag: &str) -> Result<Option<u64>> {
        let start = self.position.get();
        let length = self.file.length.saturating_sub(start).min(32);
        let ahead = self.file.bytes(start, length as usize)?;
        let rest = ahead.strip_prefix(section.as_bytes()).unwrap_or(&ahead);
        let rest = rest
            .strip_prefix(tag.as_bytes())
            .filter(|rest| !rest.is_empty());
        Ok(rest.map(|rest| start + length - rest.len() as u64))
    }

    /// Before format 117, notes are each a type, a length and a text, up to a length of 0.
    fn check_notes(&self) -> Result<()> {
        let mut start = self.position.get();
        loop {
            match self.at(start + 1, "a note")? {
                0 if self.file.bytes(start, 1)? == [0] => return Ok(()),
                length => start += 5 + length,
            }
        }
    }
}

fn read_long_texts(
    records: RecordReader<Reader>,
    lengths: &Lengths<'_>,
) -> Result<(RecordReader<Reader>, LongTexts)> {
    let (release, mut found) = (records.header().release(), LongTexts::default());
    if !release.supports_long_strings() {
        return Ok((records, found));
    }
    let mut texts = records.seek_long_strings().map_err(fault)?;
    loop {
        if let Some(start) = lengths.after("<strls>", "GSO")? {
            lengths.at(
                start + if release >= Release::V118 { 13 } else { 9 },
                "a long text",
            )?;
        }
        let Some(text) = texts.read_long_string().map_err(fault)? else {
            return Ok((texts.seek_records().map_err(fault)?, found));
        };
        let length = text.data().len();
        let place = (lengths.position.get() - length as u64, length);
        found.insert((text.variable(), text.observation()), place);
    }
}

fn read_labels(
    records: RecordReader<Reader>,
    lengths: &Lengths<'_>,
    charset: &Charset,
) -> Result<(RecordReader<Reader>, LabelSets)> {
    let (section, tag) = match records.header().release().is_xml_like() {
        true => ("<value_labels>", "<lbl>"),
        false => ("", ""),
    };
    let (mut sets, mut found) = (
        records.seek_value_labels().map_err(fault)?,
        HashMap::default(),
    );
    loop {
        if let Some(start) = lengths.after(section, tag)? {
            lengths.at(start, "some value labels")?;
        }
        let Some(set) = sets.read_value_label_set().map_err(fault)? else {
            return Ok((sets.seek_records().map_err(fault)?, found));
        };
        let entries = set.entries().iter();
        let labels = entries.map(|entry| (entry.value().into(), charset.recode(entry.label())));
        found.insert(
            set.name().to_owned(),
            ValueLabels::new(labels.collect(), Vec::new()),
        );
    }
}

struct Observations {
    records: RecordReader<Reader>,
    long_texts: LongTexts,
    file: Arc<Stored>,
    charset: Charset,
}

impl Columns for Observations {
    fn read(&mut self, columns: &[usize], rows: usize) -> Result<Vec<Cells>> {
        let mut all = Gathered::for_each(columns);
        let number = |value: StataDouble| value.present().unwrap_or(f64::NAN);
        for _ in 0..rows {
            let Some(record) = self.records.read_lazy_record().map_err(fault)? else {
                break;
            };
            for own in &mut all {
                match record.value(own.column) {
                    Ok(Value::Byte(value)) => own.number(number(value.into())),
                    Ok(Value::Int(value)) => own.number(number(value.into())),
                    Ok(Value::Long(value)) => own.number(number(value.into())),
                    Ok(Value::Float(value)) => own.number(number(value.into())),
                    Ok(Value::Double(value)) => own.number(number(value)),
                    Ok(Value::String(text)) => own.text(&bytes_of(&text)),
                    Ok(Value::LongStringRef(key)) => {
                        let key = (key.variable(), key.observation());
                        match self.long_texts.get(&key) {
                            Some(&(start, length)) => own.text(&self.file.bytes(start, length)?),
                            None if key == (0, 0) => own.text(b""),
                            None => return Err(damaged("a long text is not there")),
                        }
                    }
                    // A number above the largest that Stata allows, which is missing there too.
                    Err(_) => own.number(f64::NAN),
                }
            }
        }
        Ok(Gathered::finish(all, &self.charset))
    }
}
