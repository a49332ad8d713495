//! Merging parsed chunks in file order.

use super::filters::Watch;
use super::levels::Dictionary;
use super::output::{Batch, Missing, Scan};
use super::parse::{Parsed, Spelling};
use super::remarks::Remarks;
use super::selection::Selection;
use super::totals::Totals;
use crate::column::Names;
use crate::detect::Detected;
use crate::error::{Error, ErrorKind, Result, counted, listed, quoted};

/// What has been found in all files so far. Columns are numbered as in the first file.
pub(super) struct Tally<'a> {
    pub(super) names: &'a Names,
    pub(super) labels: Vec<LabelColumn>,
    pub(super) numbers: Vec<usize>,
    pub(super) filters: Vec<Watch<'a>>,
    pub(super) detected: Vec<Detected>,
    kept: u64,
    dropped: u64,
    filtered: u64,
    missing: Vec<u64>,
}

pub(super) struct LabelColumn {
    pub(super) column: usize,
    max_levels: usize,
    dictionary: Dictionary,
}

/// What has been found in the file being read.
pub(super) struct FileTally {
    rows: u64,
    footnote: Option<Error>,
    pub(super) remarks: Remarks,
    pub(super) totals: Totals,
}

impl FileTally {
    pub(super) fn new(header_row: u64) -> Self {
        Self {
            rows: header_row,
            footnote: None,
            remarks: Remarks::default(),
            totals: Totals::default(),
        }
    }
}

impl<'a> Tally<'a> {
    pub(super) fn new(
        selection: &'a Selection,
        names: &'a Names,
        position: impl Fn(&str) -> Result<usize>,
    ) -> Result<Self> {
        let labels = selection.labels.iter().map(|(name, max_levels)| {
            Ok(LabelColumn {
                column: position(name)?,
                max_levels: *max_levels,
                dictionary: Dictionary::default(),
            })
        });
        let numbers = selection.numbers.iter().map(|name| position(name));
        let filters = selection
            .filters
            .iter()
            .map(|filter| Ok(Watch::new(filter, position(filter.column())?)));
        Ok(Self {
            names,
            labels: labels.collect::<Result<_>>()?,
            numbers: numbers.collect::<Result<_>>()?,
            filters: filters.collect::<Result<_>>()?,
            detected: Vec::new(),
            kept: 0,
            dropped: 0,
            filtered: 0,
            missing: vec![0; selection.labels.len() + selection.numbers.len()],
        })
    }

    /// Adds the next chunk, and returns the rows that it keeps.
    pub(super) fn merge(
        &mut self,
        mut chunk: Parsed,
        file: &mut FileTally,
    ) -> Result<Option<Batch>> {
        let has_data = chunk.kept as u64 + chunk.dropped + chunk.filtered > 0;
        if let Some(ragged) = file.footnote.take_if(|_| has_data) {
            return Err(ragged);
        }
        self.recode(&mut chunk)
            .map_err(|error| error.below(file.rows))?;
        if let Some(fault) = chunk.fault {
            return Err(fault.below(file.rows));
        }
        for (watch, spellings) in self
            .filters
            .iter_mut()
            .zip(&chunk.spellings[self.labels.len()..])
        {
            watch.note(spellings);
        }
        for (total, count) in self.missing.iter_mut().zip(&chunk.missing) {
            *total += count;
        }
        file.totals.note(&chunk, file.rows);
        file.remarks.append(chunk.remarks, file.rows);
        file.footnote = file
            .footnote
            .take()
            .or(chunk.footnote.map(|ragged| ragged.below(file.rows)));
        file.rows += chunk.rows;
        let first_row = self.kept;
        self.kept += chunk.kept as u64;
        self.dropped += chunk.dropped;
        self.filtered += chunk.filtered;
        Ok((chunk.kept > 0).then_some(Batch {
            rows: chunk.kept,
            first_row,
            numbers: chunk.numbers,
            codes: chunk.codes,
        }))
    }

    /// Replaces a chunk's own codes with those of the whole table.
    fn recode(&mut self, chunk: &mut Parsed) -> Result<()> {
        let width = self.labels.len();
        chunk.codes.truncate(chunk.kept * width);
        for (slot, (label, spellings)) in self.labels.iter_mut().zip(&chunk.spellings).enumerate() {
            let mut recoded = vec![None; spellings.len()];
            for code in chunk.codes.iter_mut().skip(slot).step_by(width) {
                let own = *code as usize;
                *code = match recoded[own] {
                    Some(code) => code,
                    None => *recoded[own].insert(label.code(&spellings[own], self.names)?),
                };
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, is_exact: bool) -> Result<Scan> {
        let name = |column: usize| self.names.all()[column].as_str();
        let mut scan = Scan {
            kept: self.kept,
            dropped: self.dropped,
            filtered: self.filtered,
            missing: self.missing_by_column(),
            levels: Vec::new(),
            detected: self.detected,
            warnings: Vec::new(),
        };
        let files = scan.detected.iter().map(|detected| detected.file.as_str());
        let files = files.take(3).collect::<Vec<_>>().join(", ");
        for watch in self.filters {
            let column = name(watch.column);
            scan.warnings.extend(
                watch
                    .finish(column)
                    .map_err(|error| error.in_file(&files))?,
            );
        }
        if scan.kept == 0 {
            return Err(no_rows(&scan).in_file(&files));
        }
        for LabelColumn {
            column, dictionary, ..
        } in self.labels
        {
            let merged = dictionary.merge_warning(name(column));
            for warning in merged
                .into_iter()
                .chain(dictionary.lookalike_warning(name(column)))
            {
                if !scan.warnings.contains(&warning) {
                    scan.warnings.push(warning);
                }
            }
            scan.levels
                .push(dictionary.into_levels(name(column), is_exact));
        }
        Ok(scan)
    }

    fn missing_by_column(&self) -> Vec<Missing> {
        let columns = self
            .labels
            .iter()
            .map(|label| &label.column)
            .chain(&self.numbers);
        let mut seen = foldhash::HashSet::default();
        columns
            .zip(&self.missing)
            .filter(|&(column, &rows)| rows > 0 && seen.insert(column))
            .map(|(&column, &rows)| Missing {
                column: self.names.all()[column].clone(),
                rows,
            })
            .collect()
    }
}

impl LabelColumn {
    fn code(&mut self, spelling: &Spelling, names: &Names) -> Result<u32> {
        if self.dictionary.len() < self.max_levels || self.dictionary.contains(&spelling.label.key)
        {
            return Ok(self.dictionary.code(&spelling.label));
        }
        let message = format!(
            "{} takes the column past its limit of {} (the first are {}); an identifier or a \
             measurement cannot serve as a group or a category",
            quoted(&spelling.label.spelling),
            counted(self.max_levels as u64, "level"),
            listed(self.dictionary.names().take(3))
        );
        let error = Error::new(ErrorKind::Limit, message);
        Err(error
            .in_row(spelling.row)
            .in_column(&names.all()[self.column]))
    }
}

fn no_rows(scan: &Scan) -> Error {
    let message = match scan.missing.iter().max_by_key(|missing| missing.rows) {
        Some(worst) => format!(
            "no rows are left: each of the {} has a missing value, {} of them in column {}; leave \
             that column out",
            counted(scan.dropped, "row"),
            worst.rows,
            quoted(&worst.column)
        ),
        None if scan.filtered > 0 => {
            "no rows are left: none passes every --where at once".to_owned()
        }
        None => "there are no rows below the header".to_owned(),
    };
    Error::new(ErrorKind::NoRows, message)
}
