//! The records that stand before the cases, as they are stored.

use std::io::Read;

use super::words::Words;
use crate::error::Result;
use crate::source::binary::gather::{check_row, unpadded};
use crate::typed::guard::damaged;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compression {
    None,
    Bytecode,
    Zlib,
}

pub(super) struct Records {
    pub(super) compression: Compression,
    pub(super) bias: f64,
    /// Some writers leave the number of cases open.
    pub(super) cases: Option<u64>,
    /// A case is a row of slots of eight bytes.
    pub(super) slots: usize,
    pub(super) weight_slot: Option<usize>,
    pub(super) variables: Vec<Variable>,
    pub(super) label_sets: Vec<LabelSet>,
    extensions: Vec<(i32, Vec<u8>)>,
}

pub(super) struct Variable {
    pub(super) slot: usize,
    /// The bytes of a text, or 0 for a number.
    pub(super) width: usize,
    pub(super) name: Vec<u8>,
    pub(super) label: Vec<u8>,
    pub(super) format: u8,
    /// The missing values, of which the first two may be the ends of a range.
    pub(super) missing: Vec<[u8; 8]>,
    pub(super) has_range: bool,
}

pub(super) struct LabelSet {
    pub(super) labels: Vec<([u8; 8], Vec<u8>)>,
    pub(super) slots: Vec<usize>,
}

impl Records {
    pub(super) fn read(words: &mut Words<impl Read>) -> Result<Self> {
        let mut records = Self::read_header(words)?;
        loop {
            match words.integer()? {
                2 => records.read_variable(words)?,
                3 => records.label_sets.push(read_labels(words)?),
                6 => {
                    let lines = words.count()?;
                    words.bytes(80 * lines)?;
                }
                7 => {
                    let (subtype, size, count) = (words.integer()?, words.count()?, words.count()?);
                    records
                        .extensions
                        .push((subtype, words.bytes(size * count)?));
                }
                999 => break,
                other => return Err(damaged(format_args!("a record has the type {other}"))),
            }
        }
        words.integer()?;
        records.check_widths()?;
        Ok(records)
    }

    /// The content of an extension record; empty if there is none.
    pub(super) fn extension(&self, subtype: i32) -> &[u8] {
        let found = self.extensions.iter().find(|(own, _)| *own == subtype);
        found.map_or(&[], |(_, bytes)| bytes)
    }

    fn read_header(words: &mut Words<impl Read>) -> Result<Self> {
        words.array::<64>()?;
        words.order.is_big = match words.array()? {
            [2 | 3, 0, 0, 0] => false,
            [0, 0, 0, 2 | 3] => true,
            _ => return Err(damaged("its byte order is unknown")),
        };
        // Not every writer gives the right number of slots here.
        words.integer()?;
        let compression = match words.integer()? {
            0 => Compression::None,
            1 => Compression::Bytecode,
            2 => Compression::Zlib,
            _ => return Err(damaged("its compression is unknown")),
        };
        let (weight, cases) = (words.count()?, words.integer()?);
        let bias = words.order.float(words.array()?);
        if compression != Compression::None && bias.fract() != 0.0 {
            return Err(damaged("its numbers are not in IEEE form"));
        }
        words.array::<84>()?;
        Ok(Self {
            compression,
            bias,
            cases: (cases > 0).then_some(cases as u64),
            slots: 0,
            weight_slot: (weight as usize).checked_sub(1),
            variables: Vec::new(),
            label_sets: Vec::new(),
            extensions: Vec::new(),
        })
    }

    fn read_variable(&mut self, words: &mut Words<impl Read>) -> Result<()> {
        let (width, has_label, missing) = (words.integer()?, words.integer()?, words.integer()?);
        let (format, _, name) = (words.integer()?, words.integer()?, words.array::<8>()?);
        if !matches!(
            (width, has_label, missing),
            (-1..=255, 0 | 1, -3 | -2 | 0..=3)
        ) {
            return Err(damaged("a variable has an impossible type"));
        }
        let label = if has_label == 1 {
            words.text()?
        } else {
            Vec::new()
        };
        words.bytes((label.len().next_multiple_of(4) - label.len()) as u64)?;
        let variable = Variable {
            slot: self.slots,
            width: width.max(0) as usize,
            name: unpadded(&name).to_vec(),
            label,
            format: (format >> 16) as u8,
            missing: (0..missing.abs())
                .map(|_| words.array())
                .collect::<Result<_>>()?,
            has_range: missing < 0,
        };
        // A width of -1 marks a further slot of the text before.
        if width >= 0 {
            self.variables.push(variable);
        }
        self.slots += 1;
        check_row(8 * self.slots as u64)
    }

    fn check_widths(&self) -> Result<()> {
        let mut slots = 0;
        let is_in_place = |variable: &Variable| {
            let start = slots;
            slots += variable.width.div_ceil(8).max(1);
            variable.slot == start
        };
        match self.variables.iter().all(is_in_place) && slots == self.slots {
            true => Ok(()),
            false => Err(damaged("the widths of its variables do not add up")),
        }
    }
}

fn read_labels(words: &mut Words<impl Read>) -> Result<LabelSet> {
    let mut labels = Vec::new();
    for _ in 0..words.count()? {
        let (value, [length]) = (words.array()?, words.array()?);
        let mut label = words.bytes((u64::from(length) + 1).next_multiple_of(8) - 1)?;
        label.truncate(length.into());
        labels.push((value, label));
    }
    if words.integer()? != 4 {
        return Err(damaged("some value labels belong to no variable"));
    }
    let slots = (0..words.count()?).map(|_| Ok((words.count()? as usize).wrapping_sub(1)));
    Ok(LabelSet {
        labels,
        slots: slots.collect::<Result<_>>()?,
    })
}
