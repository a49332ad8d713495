//! What the records say of each column: its name, labels, missing values and place in a case.

use std::ops::Range;

use foldhash::HashMap;

use super::records::{Records, Variable};
use super::words::{Order, Words};
use crate::error::Result;
use crate::options::{Encoding, Options};
use crate::source::binary::gather::unpadded;
use crate::typed::charset::Charset;
use crate::typed::field::{Field, Meaning, Time, ValueLabels};
use crate::typed::guard::damaged;

/// The subtypes of extension records.
const MACHINE: i32 = 3;
const LONG_NAMES: i32 = 13;
const LONG_WIDTHS: i32 = 14;
const ENCODING: i32 = 20;
const LONG_LABELS: i32 = 21;
const LONG_MISSING: i32 = 22;

/// 14 October 1582, in seconds from 1970.
const EPOCH: i64 = -12_219_379_200;

pub(super) enum Place {
    Number {
        slot: usize,
    },
    /// The bytes of a case that are joined to give a text.
    Text(Vec<Range<usize>>),
}

pub(super) struct Dictionary {
    pub(super) fields: Vec<Field>,
    pub(super) places: Vec<Place>,
    pub(super) charset: Charset,
}

impl Dictionary {
    pub(super) fn new(records: &Records, order: Order, options: &Options) -> Result<Self> {
        let mut own = Self {
            fields: Vec::new(),
            places: Vec::new(),
            charset: Charset::new(declared_encoding(records, order), options),
        };
        let (names, widths) = (pairs(records, LONG_NAMES), pairs(records, LONG_WIDTHS));
        let (mut variables, mut columns) = (records.variables.iter(), HashMap::default());
        while let Some(variable) = variables.next() {
            let key = variable.name.to_ascii_uppercase();
            let name = names.get(&key).copied().unwrap_or(&variable.name);
            let field = Field {
                is_weight: records.weight_slot == Some(variable.slot),
                ..own.field(name, variable, order)
            };
            columns.insert(variable.slot, own.fields.len());
            own.fields.push(field);
            own.places
                .push(place(variable, widths.get(&key).copied(), &mut variables)?);
        }
        own.add_labels(records, order, &columns)?;
        own.add_long_texts(records, order)?;
        Ok(own)
    }

    fn text(&self, bytes: &[u8]) -> String {
        self.charset.decode(unpadded(bytes))
    }

    fn field(&self, name: &[u8], variable: &Variable, order: Order) -> Field {
        let meaning = match variable.format {
            _ if variable.width > 0 => Meaning::Text,
            20 | 22..=24 | 28..=30 | 38 | 39 | 41 => Meaning::Time(Time::Moment {
                epoch: EPOCH,
                parts: 1,
            }),
            21 | 25 | 40 => Meaning::Time(Time::Clock { parts: 1 }),
            _ => Meaning::Number,
        };
        let mut field = Field::new(&self.text(name), &self.text(&variable.label), meaning);
        if variable.width > 0 {
            field.missing_texts = variable
                .missing
                .iter()
                .map(|text| self.text(text))
                .collect();
            return field;
        }
        let mut values = variable.missing.iter().map(|&bytes| order.float(bytes));
        if variable.has_range {
            field.missing.extend(values.next().zip(values.next()));
        }
        field.missing.extend(values.map(|value| (value, value)));
        field
    }

    /// `columns` gives the column that starts at each slot.
    fn add_labels(
        &mut self,
        records: &Records,
        order: Order,
        columns: &HashMap<usize, usize>,
    ) -> Result<()> {
        for set in &records.label_sets {
            let owners: Option<Vec<usize>> = set
                .slots
                .iter()
                .map(|slot| columns.get(slot).copied())
                .collect();
            let owners =
                owners.ok_or_else(|| damaged("some value labels belong to no variable"))?;
            let named = set
                .labels
                .iter()
                .map(|(value, name)| (value, self.text(name)));
            let labels = match owners.first().map(|&first| &self.places[first]) {
                Some(Place::Text(_)) => {
                    let texts = named.map(|(value, name)| (self.text(value), name));
                    ValueLabels::new(Vec::new(), texts.collect())
                }
                _ => {
                    let numbers = named.map(|(&value, name)| (order.float(value), name));
                    ValueLabels::new(numbers.collect(), Vec::new())
                }
            };
            for column in owners {
                self.fields[column].labels = labels.clone();
            }
        }
        Ok(())
    }

    /// Texts of more than eight bytes have their labels and missing values in records of their own.
    fn add_long_texts(&mut self, records: &Records, order: Order) -> Result<()> {
        let names = self.fields.iter().map(|field| field.name.to_uppercase());
        let columns: HashMap<String, usize> = names.zip(0..).collect();
        let find = |name: String| columns.get(&name.to_uppercase()).copied();
        let mut words = Words::in_order(records.extension(LONG_LABELS), order);
        while !words.has_ended() {
            let (column, _width) = (find(self.text(&words.text()?)), words.integer()?);
            let labels = (0..words.count()?)
                .map(|_| Ok((self.text(&words.text()?), self.text(&words.text()?))))
                .collect::<Result<_>>()?;
            if let Some(column) = column {
                self.fields[column].labels = ValueLabels::new(Vec::new(), labels);
            }
        }
        let mut words = Words::in_order(records.extension(LONG_MISSING), order);
        while !words.has_ended() {
            let column = find(self.text(&words.text()?));
            let ([count], length) = (words.array()?, words.count()?);
            let mut missing = Vec::new();
            for index in 0..count {
                // Old versions of PSPP repeat the length before each value.
                if index > 0 {
                    words.skip_integer(length as i32);
                }
                missing.push(self.text(&words.bytes(length)?));
            }
            if let Some(column) = column {
                self.fields[column].missing_texts = missing;
            }
        }
        Ok(())
    }
}

/// A text of more than 255 bytes goes on in further variables, which are taken from `rest`.
fn place<'a>(
    first: &'a Variable,
    long_width: Option<&[u8]>,
    rest: &mut impl Iterator<Item = &'a Variable>,
) -> Result<Place> {
    if first.width == 0 {
        return Ok(Place::Number { slot: first.slot });
    }
    let width = long_width.and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
    let mut left: usize = width.unwrap_or(first.width);
    let segments = if left > 255 { left.div_ceil(252) } else { 1 };
    let mut parts = Vec::new();
    for segment in std::iter::once(first).chain(rest.take(segments - 1)) {
        let used = segment.width.min(left);
        parts.push(8 * segment.slot..8 * segment.slot + used);
        left -= used;
    }
    match left {
        0 => Ok(Place::Text(parts)),
        _ => Err(damaged("a long text lacks some of its parts")),
    }
}

/// Reads a record of the form `SHORT=value`, with tabs between the pairs.
fn pairs(records: &Records, subtype: i32) -> HashMap<Vec<u8>, &[u8]> {
    let pairs = records.extension(subtype).split(|&byte| byte == b'\t');
    pairs
        .filter_map(|pair| {
            let (name, value) = pair.split_at(memchr::memchr(b'=', pair)?);
            Some((name.to_ascii_uppercase(), unpadded(&value[1..])))
        })
        .collect()
}

fn declared_encoding(records: &Records, order: Order) -> Option<&'static encoding_rs::Encoding> {
    let name = str::from_utf8(unpadded(records.extension(ENCODING))).ok();
    let by_page = || {
        let page = records.extension(MACHINE).get(28..32)?.try_into().ok()?;
        Encoding::of_code_page(u32::from_le_bytes(order.little(page)).try_into().ok()?)
    };
    Some(name.and_then(|name| name.parse().ok()).or_else(by_page)?.0)
}
