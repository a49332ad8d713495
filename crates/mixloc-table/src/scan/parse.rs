//! Parsing one chunk, which needs nothing from any other.

use foldhash::HashMap;

use super::levels::{Key, Label};
use super::parsed::{MISSING, Parsed, Spelling};
use super::recipe::Recipe;
use super::remarks::Remark;
use super::screen::{Screen, Verdict};
use crate::cell::missing::MissingValues;
use crate::cell::style::{Reading, Style, not_a_value};
use crate::cell::text::{is_spreadsheet_error, trim};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::options::Decimal;
use crate::part::Layout;
use crate::split::Splitter;

/// A selection, in terms of one file's columns.
pub(super) struct Plan<'a> {
    pub(super) recipe: &'a Recipe<'a>,
    pub(super) layout: &'a Layout,
    pub(super) screen: Screen<'a>,
    pub(super) missing: &'a MissingValues,
    pub(super) is_exact: bool,
    pub(super) labels: Vec<usize>,
    pub(super) numbers: Vec<(usize, Style)>,
    /// Each filter's column, and the levels that it keeps.
    pub(super) filters: Vec<(usize, Vec<Key>)>,
}

impl Plan<'_> {
    pub(super) fn parse(&self, chunk: &[u8]) -> Parsed {
        let coded = self.labels.len() + self.filters.len();
        let mut parser = Parser {
            plan: self,
            known: vec![HashMap::default(); coded],
            out: Parsed {
                spellings: std::iter::repeat_with(Vec::new).take(coded).collect(),
                ..Parsed::default()
            },
        };
        if let Err(fault) = parser.read_rows(chunk) {
            parser.out.fault = Some(match fault.row() {
                Some(_) => fault,
                None => fault.in_row(parser.out.rows),
            });
        }
        self.recipe.settle(parser.out)
    }

    fn style(&self, column: usize, field: &[u8]) -> Style {
        match self.layout.dialect.is_typed(field) {
            true => Style::known(Decimal::Point),
            false => self.layout.styles[column],
        }
    }

    fn name(&self, column: usize) -> &str {
        &self.layout.names.all()[column]
    }
}

struct Parser<'a> {
    plan: &'a Plan<'a>,
    /// The code of each field seen so far in each label and filter column; `None` if missing.
    known: Vec<HashMap<&'a [u8], Option<u32>>>,
    out: Parsed,
}

impl<'a> Parser<'a> {
    fn read_rows(&mut self, chunk: &'a [u8]) -> Result<()> {
        let Layout {
            dialect, header, ..
        } = self.plan.layout;
        let (mut splitter, mut fields) = (Splitter::new(chunk, *dialect), Vec::new());
        while !splitter.has_ended() {
            self.out.rows += 1;
            let split = splitter.split(&mut fields)?;
            if split.bytes.len() > limits::FIELD_BYTES {
                self.check_lengths(&fields)?;
            }
            if split.has_line_breaks && !dialect.is_sheet {
                self.check_quotes(&fields);
            }
            let verdict = match self.plan.screen.passes(&fields) {
                true => Verdict::Data,
                false => self.plan.screen.judge(&fields)?,
            };
            if fields.len() < header.names.len() {
                fields.resize(header.names.len(), &[]);
            }
            self.take(verdict, &fields)?;
        }
        Ok(())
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
        } = self.plan.layout;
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
        if let Some(ragged) = self.out.footnote.take() {
            return Err(ragged);
        }
        if !self.passes_filters(fields)? {
            self.out.filtered += 1;
            return Ok(());
        }
        let plan = self.plan;
        for (slot, &column) in plan.labels.iter().enumerate() {
            let code = self.code(slot, column, fields[column])?;
            self.out.has_gaps |= code.is_none();
            self.out.codes.push(code.unwrap_or(MISSING));
        }
        self.out.has_gaps |= !self.read_numbers(fields)?;
        self.out.lines.push(self.out.rows as u32);
        Ok(())
    }

    /// Appends the row's numbers, and returns whether none is missing.
    ///
    /// The first pass is a tight loop that leaves NaN wherever a number is not plainly written.
    #[inline]
    fn read_numbers(&mut self, fields: &[&[u8]]) -> Result<bool> {
        let plan = self.plan;
        let start = self.out.numbers.len();
        let mut is_plain = !plan.missing.has_numbers();
        self.out
            .numbers
            .extend(plan.numbers.iter().map(|&(column, style)| {
                let value = style.read_plain(fields[column]);
                is_plain &= value.is_some();
                value.unwrap_or(f64::NAN)
            }));
        if is_plain {
            return Ok(true);
        }
        let mut is_complete = true;
        for (slot, &(column, _)) in plan.numbers.iter().enumerate() {
            let value = match self.out.numbers[start + slot] {
                value if value.is_nan() => self.unusual_number(column, fields[column])?,
                value => Some(value),
            };
            match value.filter(|&value| !plan.missing.has_number(value)) {
                Some(value) => self.out.numbers[start + slot] = value,
                None => {
                    self.out.numbers[start + slot] = f64::NAN;
                    is_complete = false;
                }
            }
        }
        Ok(is_complete)
    }

    /// Every filter sees every row, so that each knows all the levels of its column.
    #[inline]
    fn passes_filters(&mut self, fields: &[&'a [u8]]) -> Result<bool> {
        let mut passes = true;
        for (slot, &(column, _)) in (self.plan.labels.len()..).zip(&self.plan.filters) {
            let code = self.code(slot, column, fields[column])?;
            passes &= code.is_some_and(|code| self.out.spellings[slot][code as usize].passes);
        }
        Ok(passes)
    }

    #[inline(always)]
    fn code(&mut self, slot: usize, column: usize, field: &'a [u8]) -> Result<Option<u32>> {
        if let Some(&code) = self.known[slot].get(field) {
            return Ok(code);
        }
        let code = self.new_code(slot, column, field)?;
        self.known[slot].insert(field, code);
        Ok(code)
    }

    #[cold]
    fn new_code(&mut self, slot: usize, column: usize, field: &[u8]) -> Result<Option<u32>> {
        let plan = self.plan;
        let spelling = plan.layout.dialect.text(field);
        let text = trim(&spelling);
        let label = Label::new(&spelling, plan.style(column, field), plan.is_exact);
        if plan.missing.has_label(text)
            || label
                .value
                .is_some_and(|value| plan.missing.has_number(value))
        {
            return Ok(None);
        }
        if is_spreadsheet_error(text) || text.contains('\0') {
            return Err(not_a_value(text, "label").in_column(plan.name(column)));
        }
        let row = self.out.rows;
        if std::str::from_utf8(field).is_err() {
            self.out.remarks.add(Remark::Windows1252, row, text);
        }
        let filter = slot
            .checked_sub(plan.labels.len())
            .map(|index| &plan.filters[index].1);
        let passes = filter.is_none_or(|keys| keys.contains(&label.key));
        let spellings = &mut self.out.spellings[slot];
        spellings.push(Spelling { label, row, passes });
        Ok(Some(spellings.len() as u32 - 1))
    }

    /// Reads a field that is quoted, padded, grouped, missing or not a number.
    #[inline(never)]
    fn unusual_number(&mut self, column: usize, field: &[u8]) -> Result<Option<f64>> {
        let plan = self.plan;
        let (dialect, style) = (&plan.layout.dialect, plan.style(column, field));
        if let Some(value) = style.read_plain(dialect.enclosed(field).unwrap_or(field).trim_ascii())
        {
            return Ok(Some(value));
        }
        let text = dialect.trimmed(field);
        if plan.missing.has_text(&text) {
            return Ok(None);
        }
        match style.read(&text) {
            Reading::Number(value) => Ok(Some(value)),
            Reading::Inferred(value) => {
                self.out
                    .remarks
                    .add(Remark::Thousands, self.out.rows, &text);
                Ok(Some(value))
            }
            _ => Err(style.refusal(&text).in_column(plan.name(column))),
        }
    }
}
