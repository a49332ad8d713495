//! Parsing one block of typed columns, a column at a time.

use foldhash::HashMap;
use multiversion::multiversion;

use super::parsed::{MISSING, Parsed};
use super::plan::Plan;
use super::reader::CellReader;
use super::remarks::Remarks;
use crate::cell::label::Label;
use crate::cell::style::Style;
use crate::cell::text::trim;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::options::{Decimal, RowRange};
use crate::typed::block::Block;
use crate::typed::cells::Cell;
use crate::typed::field::{Field, Meaning};

const POINT: Style = Style::known(Decimal::Point);

/// Columns are turned into rows so many cells at a time, which stay in the nearest cache.
const TURNED_CELLS: usize = 2048;

pub(super) struct TypedPlan<'a> {
    plan: Plan<'a>,
    fields: &'a [Field],
    skips: &'a [RowRange],
}

impl<'a> TypedPlan<'a> {
    pub(super) fn new(
        mut plan: Plan<'a>,
        fields: &'a [Field],
        skips: &'a [RowRange],
    ) -> Result<Self> {
        for reader in plan.coded.iter().chain(plan.numeric()) {
            if let Meaning::Unreadable(what) = fields[reader.column].meaning {
                let message =
                    format!("the column holds {what}, which cannot be analysed; leave it out");
                return Err(Error::new(ErrorKind::Value, message).in_column(reader.name));
            }
        }
        // A bound of 0.1 is meant to equal the 0.1 that was stored with fewer digits.
        for limit in &mut plan.bounds {
            if matches!(&limit.inputs[..], [only] if fields[only.column].meaning == Meaning::Single && only.scores.is_none())
            {
                limit.value = f64::from(limit.value as f32);
            }
        }
        Ok(Self {
            plan,
            fields,
            skips,
        })
    }

    /// The file's columns that are in use.
    pub(super) fn columns(&self) -> Vec<usize> {
        self.plan
            .coded
            .iter()
            .chain(self.plan.numeric())
            .map(|reader| reader.column)
            .collect()
    }

    pub(super) fn parse(&self, block: &Block) -> Parsed {
        let (plan, mut out) = (&self.plan, self.plan.start());
        let is_skipped = |row: u64| self.skips.iter().any(|range| range.contains(row));
        out.rows = block.rows as u64;
        out.lines = (1..block.rows as u32 + 1).collect();
        if !self.skips.is_empty() {
            out.lines
                .retain(|&line| !is_skipped(block.rows_above + u64::from(line)));
        }
        let (candidates, labels) = (out.lines.len(), plan.recipe.labels.len());
        if plan.has_filters() {
            self.filter(block, &mut out);
        }
        out.filtered = (candidates - out.lines.len()) as u64;
        out.codes = vec![0; out.lines.len() * labels];
        for slot in 0..labels {
            let codes = self.codes(slot, block, &mut out);
            out.has_gaps |= codes.contains(&MISSING);
            out.codes
                .iter_mut()
                .skip(slot)
                .step_by(labels)
                .zip(codes)
                .for_each(|(to, code)| *to = code);
        }
        out.numbers = self.numbers(&plan.inputs, block, &mut out);
        out.has_gaps |= has_any(&out.numbers, f64::is_nan);
        plan.recipe.settle(out)
    }

    /// Leaves the lines that pass. Every filter on labels sees every row, to know all the levels.
    fn filter(&self, block: &Block, out: &mut Parsed) {
        let plan = &self.plan;
        let mut passes = vec![true; out.lines.len()];
        for slot in plan.recipe.labels.len()..plan.coded.len() {
            for (passes, code) in passes.iter_mut().zip(self.codes(slot, block, out)) {
                *passes &= code != MISSING && out.spellings[slot][code as usize].passes;
            }
        }
        keep(&mut out.lines, passes);
        for limit in &plan.bounds {
            let numbers = self.numbers(&limit.inputs, block, out);
            let mut passes = Vec::new();
            for (index, row) in numbers
                .chunks(limit.inputs.len())
                .take(out.lines.len())
                .enumerate()
            {
                match limit.passes(row) {
                    Ok(verdict) => passes.push(verdict),
                    Err(fault) => {
                        out.stop_at(index, fault);
                        break;
                    }
                }
            }
            keep(&mut out.lines, passes);
        }
    }

    fn codes(&self, slot: usize, block: &Block, out: &mut Parsed) -> Vec<u32> {
        let reader = &self.plan.coded[slot];
        let (cells, mut known) = (block.column(reader.column), Known::default());
        let mut codes = Vec::with_capacity(out.lines.len());
        while let Some(&line) = out.lines.get(codes.len()) {
            let cell = cells.get(line as usize - 1);
            let Some(identity) = cell.identity() else {
                codes.push(MISSING);
                continue;
            };
            if let Some(code) = *known.place(identity) {
                codes.push(code);
                continue;
            }
            let label = self.label(reader, cell, line.into(), &mut out.remarks);
            match self.plan.code(slot, label, line.into(), out) {
                Ok(code) => codes.push(*known.place(identity).insert(code)),
                Err(fault) => out.stop_at(codes.len(), fault),
            }
        }
        codes
    }

    /// The numbers of `readers`, row after row.
    fn numbers(&self, readers: &[CellReader<'_>], block: &Block, out: &mut Parsed) -> Vec<f64> {
        let width = readers.len();
        let plain = |reader: &CellReader<'_>| {
            let is_plain = reader.is_plain() && self.fields[reader.column].is_plain();
            let values = block.column(reader.column).floats().filter(|_| is_plain)?;
            (!has_any(values, f64::is_infinite)).then_some(values)
        };
        let plain: Vec<&[f64]> = readers
            .iter()
            .map(|reader| plain(reader).unwrap_or_default())
            .collect();
        let mut numbers = Vec::with_capacity(out.lines.len() * width);
        for lines in out
            .lines
            .chunks(TURNED_CELLS / width.clamp(1, TURNED_CELLS / 8))
        {
            let start = numbers.len();
            numbers.resize(start + lines.len() * width, 0.0);
            for (slot, values) in plain.iter().enumerate().filter(|own| !own.1.is_empty()) {
                for (row, &line) in numbers[start..].chunks_exact_mut(width).zip(lines) {
                    row[slot] = values[line as usize - 1];
                }
            }
        }
        for (slot, reader) in readers
            .iter()
            .enumerate()
            .filter(|&(slot, _)| plain[slot].is_empty())
        {
            let cells = block.column(reader.column);
            for index in 0.. {
                let Some(&line) = out.lines.get(index) else {
                    break;
                };
                let value = self.number(
                    reader,
                    cells.get(line as usize - 1),
                    line.into(),
                    &mut out.remarks,
                );
                match value.or_else(|fault| {
                    self.plan
                        .tolerate(fault, line.into(), out)
                        .map(|()| f64::INFINITY)
                }) {
                    Ok(value) => numbers[index * width + slot] = value,
                    Err(fault) => out.stop_at(index, fault),
                }
            }
        }
        numbers
    }

    fn label(
        &self,
        reader: &CellReader<'_>,
        cell: Cell<'_>,
        row: u64,
        remarks: &mut Remarks,
    ) -> Result<Option<Label>> {
        let field = &self.fields[reader.column];
        if field.is_missing(cell) {
            return Ok(None);
        }
        let style = if matches!(cell, Cell::Text(..)) {
            reader.style
        } else {
            POINT
        };
        let stored = field.text(cell);
        let Some(name) = field.value_label(cell) else {
            let place = match (cell, field.meaning) {
                (Cell::Text(code, _), Meaning::Categorical { is_ordered: true }) => Some(code),
                _ => None,
            };
            return Ok(reader
                .label(&stored, style, row, remarks)?
                .map(|label| Label { place, ..label }));
        };
        let code = match field.labels.has_numeric_names {
            true => None,
            false => match reader.label(&stored, style, row, remarks)? {
                Some(code) => Some(code.key),
                None => return Ok(None),
            },
        };
        Ok(reader
            .label(name, POINT, row, remarks)?
            .map(|label| Label { code, ..label }))
    }

    #[inline]
    fn number(
        &self,
        reader: &CellReader<'_>,
        cell: Cell<'_>,
        row: u64,
        remarks: &mut Remarks,
    ) -> Result<f64> {
        let field = &self.fields[reader.column];
        if reader.scores.is_some() {
            return self
                .label(reader, cell, row, remarks)?
                .map_or(Ok(f64::NAN), |label| reader.score(&label));
        }
        let value = match cell {
            _ if field.is_missing(cell) => return Ok(f64::NAN),
            Cell::Text(_, text) => return reader.number(trim(text), reader.style, row, remarks),
            _ => cell.number().unwrap_or(f64::NAN),
        };
        if matches!(field.meaning, Meaning::Time(_)) || value.is_infinite() {
            let text = field.text(cell);
            if let Ok(gap) = reader.number(&text, POINT, row, remarks) {
                return Ok(gap);
            }
            let what = if value.is_infinite() {
                "not a finite number"
            } else {
                "a date or time, not a number"
            };
            let message = format!(
                "{0} is {what}; leave the column out, or count it as missing with --na {0}",
                quoted(&text)
            );
            return Err(Error::new(ErrorKind::Value, message).in_column(reader.name));
        }
        if let Some(name) = field.value_label(cell)
            && reader
                .missing
                .given_as(name)
                .map(|index| remarks.matched.insert(index))
                .count()
                > 0
        {
            return Ok(f64::NAN);
        }
        let is_given =
            reader.missing.has_numbers() && reader.is_given(field.as_written(value), remarks);
        Ok(if is_given { f64::NAN } else { value })
    }
}

/// The code of each cell that a column has shown so far, by its identity. Most are small numbers.
struct Known {
    small: [Option<u32>; 256],
    others: HashMap<u64, Option<u32>>,
}

impl Default for Known {
    fn default() -> Self {
        Self {
            small: [None; 256],
            others: HashMap::default(),
        }
    }
}

impl Known {
    #[inline]
    fn place(&mut self, identity: u64) -> &mut Option<u32> {
        match u8::try_from(identity) {
            Ok(small) => &mut self.small[usize::from(small)],
            Err(_) => self.others.entry(identity).or_default(),
        }
    }
}

/// With no early exit, so that it runs in vector registers.
#[multiversion(targets("x86_64+avx2"))]
fn has_any(values: &[f64], test: impl Fn(f64) -> bool) -> bool {
    values.iter().filter(|&&value| test(value)).count() > 0
}

fn keep(lines: &mut Vec<u32>, passes: Vec<bool>) {
    let mut passes = passes.into_iter();
    lines.retain(|_| passes.next() == Some(true));
}
