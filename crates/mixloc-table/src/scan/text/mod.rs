//! Parsing one chunk of text, which needs nothing from any other.

mod known;
mod quick;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::known::Known;
use super::parsed::{MISSING, Parsed};
use super::plan::Plan;
use super::reader::CellReader;
use super::remarks::Remark;
use super::screen::{Screen, Verdict};
use crate::cell::decimals::Bounds;
use crate::cell::style::{Style, Trust};
use crate::cell::text::trim;
use crate::delimited::regular::RegularRows;
use crate::delimited::split::Splitter;
use crate::detect::layout::Layout;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::options::Decimal;

pub(super) struct TextPlan<'a> {
    plan: &'a Plan<'a>,
    layout: &'a Layout,
    screen: Screen<'a>,
    /// The column of each input, if its plain numbers have this mark and need no further checks.
    plain: Vec<Option<usize>>,
    /// The same as stretches of neighbours: their places among the inputs, and the first one's column.
    stretches: Vec<(Range<usize>, usize)>,
    mark: Decimal,
    /// Regular rows take the quick path.
    is_quick: bool,
}

impl<'a> TextPlan<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, layout: &'a Layout) -> Self {
        let labels = &plan.coded[..plan.recipe.labels.len()];
        let mut used = labels
            .iter()
            .chain(&plan.inputs)
            .map(|reader| reader.column);
        let needs_several = used
            .next()
            .is_some_and(|first| used.any(|other| other != first));
        let mark = plan
            .inputs
            .first()
            .map_or(Decimal::Point, |reader| reader.style.mark);
        let plain = |reader: &CellReader<'_>| {
            let is_sure = reader.style.mark == mark && reader.style.trust != Trust::Neither;
            (is_sure && reader.is_plain()).then_some(reader.column)
        };
        let plain: Vec<_> = plan.inputs.iter().map(plain).collect();
        Self {
            plan,
            layout,
            screen: Screen::new(layout, needs_several),
            stretches: quick::stretches(&plain),
            plain,
            mark,
            is_quick: layout.header.names.len() <= layout.header.width,
        }
    }

    pub(super) fn parse(&self, chunk: &[u8]) -> Parsed {
        let mut parser = Parser {
            text: self,
            known: vec![Known::default(); self.plan.coded.len()],
            probes: Vec::new(),
            cells: Vec::new(),
            out: self.plan.start(),
        };
        if let Err(fault) = parser.read_rows(chunk) {
            parser.out.fault = Some(match fault.row() {
                Some(_) => fault,
                None => fault.in_row(parser.out.rows),
            });
        }
        self.plan.recipe.settle(parser.out)
    }

    fn style(&self, reader: &CellReader<'_>, field: &[u8]) -> Style {
        match self.layout.dialect.is_typed(field) {
            true => Style::known(Decimal::Point),
            false => reader.style,
        }
    }
}

struct Parser<'a> {
    text: &'a TextPlan<'a>,
    /// The code of each field seen so far in each label and filter column.
    known: Vec<Known<'a>>,
    /// The numbers that a filter is looking at.
    probes: Vec<f64>,
    /// The number cells of a run of regular rows.
    cells: Vec<Bounds>,
    out: Parsed,
}

impl<'a> Parser<'a> {
    fn read_rows(&mut self, chunk: &'a [u8]) -> Result<()> {
        let Layout {
            dialect, header, ..
        } = self.text.layout;
        let (mut splitter, mut fields) = (Splitter::new(chunk, *dialect), Vec::new());
        let mut regular =
            RegularRows::new(chunk, *dialect, header.width).filter(|_| self.text.is_quick);
        self.reserve(chunk);
        loop {
            if let Some(rows) = &mut regular {
                splitter.seek(self.read_regular(rows, splitter.position())?);
            }
            if splitter.has_ended() {
                return Ok(());
            }
            self.out.rows += 1;
            let split = splitter.split(&mut fields)?;
            if split.bytes.len() > limits::FIELD_BYTES {
                self.check_lengths(&fields)?;
            }
            if split.has_line_breaks && !dialect.is_sheet {
                self.check_quotes(&fields);
            }
            let verdict = match self.text.screen.passes(&fields) {
                true => Verdict::Data,
                false => self.text.screen.judge(&fields)?,
            };
            if fields.len() < header.names.len() {
                fields.resize(header.names.len(), &[]);
            }
            self.take(verdict, &fields)?;
        }
    }

    /// Room for about as many rows as the first lines suggest, and as the chunk could hold.
    fn reserve(&mut self, chunk: &[u8]) {
        const SAMPLE: usize = 8 << 10;
        let (plan, width) = (self.text.plan, self.text.layout.header.width);
        let lines = memchr::memchr_iter(b'\n', &chunk[..chunk.len().min(SAMPLE)]).count();
        let rows = (lines * (chunk.len() / SAMPLE + 2)).min(chunk.len() / width.max(1));
        self.out.lines.reserve(rows);
        self.out.codes.reserve(rows * plan.recipe.labels.len());
        self.out.numbers.reserve(rows * plan.inputs.len());
    }

    #[inline]
    fn take(&mut self, verdict: Verdict, fields: &[&'a [u8]]) -> Result<()> {
        let row = self.out.rows;
        match verdict {
            Verdict::Data => self.read_data(fields)?,
            Verdict::Summary(heading) => {
                self.read_data(fields)?;
                self.out.summaries.push((row, heading));
            }
            Verdict::Blank => {}
            Verdict::PassedOver(remark, text) => self.out.remarks.add(remark, row, &text),
            Verdict::Footnote(text, ragged) => {
                self.out.remarks.add(Remark::Note, row, &text);
                self.out.footnote.get_or_insert(ragged.in_row(row));
            }
        }
        Ok(())
    }

    fn check_lengths(&self, fields: &[&[u8]]) -> Result<()> {
        let Some(column) = fields
            .iter()
            .position(|field| field.len() > limits::FIELD_BYTES)
        else {
            return Ok(());
        };
        let message = format!(
            "field {} is longer than the limit of {} MB; look for a stray quote, and give \
             --quote none if quotes are part of the text",
            column + 1,
            limits::FIELD_BYTES >> 20
        );
        Err(Error::new(ErrorKind::Limit, message))
    }

    /// Two stray quotes in one column are valid CSV, and hide the rows between them.
    fn check_quotes(&mut self, fields: &[&[u8]]) {
        let Layout {
            dialect, header, ..
        } = self.text.layout;
        for field in fields {
            let count = |wanted: u8| field.iter().filter(|&&byte| byte == wanted).count();
            let lines = count(b'\n').max(count(b'\r'));
            if lines > 0 && count(dialect.delimiter) == lines * (header.width - 1) {
                self.out
                    .remarks
                    .add(Remark::SwallowedRows, self.out.rows, &dialect.text(field));
            }
        }
    }

    #[inline]
    fn read_data(&mut self, fields: &[&'a [u8]]) -> Result<()> {
        if self.start_row(|column| fields[column])? {
            for reader in &self.text.plan.inputs {
                let value = self.number(reader, fields[reader.column])?;
                self.out.has_gaps |= value.is_nan();
                self.out.numbers.push(value);
            }
            self.out.lines.push(self.out.rows as u32);
        }
        Ok(())
    }

    /// Reads the labels of a row of data, unless it fails a filter.
    #[inline(always)]
    fn start_row(&mut self, field: impl Fn(usize) -> &'a [u8]) -> Result<bool> {
        if let Some(ragged) = self.out.footnote.take() {
            return Err(ragged);
        }
        let plan = self.text.plan;
        let labels = &plan.coded[..plan.recipe.labels.len()];
        if plan.has_filters() && !self.passes_filters(&field)? {
            self.out.filtered += 1;
            return Ok(false);
        }
        for (slot, reader) in labels.iter().enumerate() {
            let code = self.code(slot, field(reader.column))?;
            self.out.has_gaps |= code == MISSING;
            self.out.codes.push(code);
        }
        Ok(true)
    }

    /// Every filter on labels sees every row, so that each knows all the levels of its column.
    fn passes_filters(&mut self, field: impl Fn(usize) -> &'a [u8]) -> Result<bool> {
        let (plan, mut passes) = (self.text.plan, true);
        for slot in plan.recipe.labels.len()..plan.coded.len() {
            let code = self.code(slot, field(plan.coded[slot].column))?;
            passes &= code != MISSING && self.out.spellings[slot][code as usize].passes;
        }
        for limit in &plan.bounds {
            if !passes {
                break;
            }
            self.probes.clear();
            for reader in &limit.inputs {
                let value = self.number(reader, field(reader.column))?;
                self.probes.push(value);
            }
            passes = limit.passes(&self.probes)?;
        }
        Ok(passes)
    }

    #[inline(always)]
    fn code(&mut self, slot: usize, field: &'a [u8]) -> Result<u32> {
        match self.known[slot].get(field) {
            Some(code) => Ok(code),
            None => self.new_code(slot, field),
        }
    }

    #[cold]
    fn new_code(&mut self, slot: usize, field: &'a [u8]) -> Result<u32> {
        let (text, row) = (self.text, self.out.rows);
        let (reader, spelling) = (&text.plan.coded[slot], text.layout.dialect.text(field));
        let label = reader.label(
            &spelling,
            text.style(reader, field),
            row,
            &mut self.out.remarks,
        );
        let code = text.plan.code(slot, label, row, &mut self.out)?;
        if code != MISSING && std::str::from_utf8(field).is_err() {
            self.out
                .remarks
                .add(Remark::Windows1252, row, trim(&spelling));
        }
        self.known[slot].insert(field, code);
        Ok(code)
    }

    #[inline(always)]
    fn number(&mut self, reader: &CellReader<'_>, field: &[u8]) -> Result<f64> {
        let (dialect, style) = (&self.text.layout.dialect, self.text.style(reader, field));
        if reader.scores.is_none()
            && reader.unit.is_none()
            && let Some(value) =
                style.read_plain(dialect.enclosed(field).unwrap_or(field).trim_ascii())
        {
            return Ok(if reader.is_given(value, &mut self.out.remarks) {
                f64::NAN
            } else {
                value
            });
        }
        self.unusual_number(reader, field, style)
    }

    #[inline(never)]
    fn unusual_number(
        &mut self,
        reader: &CellReader<'_>,
        field: &[u8],
        style: Style,
    ) -> Result<f64> {
        let (text, row) = (self.text, self.out.rows);
        let value = reader.number(
            &text.layout.dialect.trimmed(field),
            style,
            row,
            &mut self.out.remarks,
        );
        value.or_else(|fault| {
            text.plan
                .tolerate(fault, row, &mut self.out)
                .map(|()| f64::INFINITY)
        })
    }
}
