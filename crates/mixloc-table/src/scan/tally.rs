//! Merging parsed chunks in file order.

use super::levels::Dictionary;
use super::losses::{Losses, by_column};
use super::output::{Batch, Scan};
use super::parsed::{Gaps, MISSING, Parsed, Spelling, UNLISTED};
use super::recipe::{LabelColumn, Recipe, too_many_subjects};
use super::remarks::Remarks;
use super::sentinels::Extremes;
use super::totals::Totals;
use super::watch::Watch;
use crate::detect::Detected;
use crate::error::{Error, ErrorKind, Result, counted, listed, quoted};
use crate::limits;

/// A label column with more levels than this is not searched for a code that means missing.
const CODES: usize = 20;

/// What has been found in all files so far.
pub(super) struct Tally<'a> {
    pub(super) filters: Vec<Watch<'a>>,
    detected: Vec<Detected>,
    /// The levels of each label column.
    dictionaries: Vec<Dictionary>,
    extremes: Vec<Extremes>,
    /// The rows of the files before this one, whether data or not.
    earlier_rows: u64,
    rows: u64,
    subjects: u64,
    filtered: u64,
    gaps: Gaps,
    losses: Losses,
}

/// What has been found in the file being read.
pub(super) struct FileTally {
    rows: u64,
    footnote: Option<Error>,
    pub(super) remarks: Remarks,
    pub(super) totals: Totals,
    pub(super) problems: Vec<Error>,
}

impl FileTally {
    pub(super) fn new(header_row: u64) -> Self {
        Self {
            rows: header_row,
            footnote: None,
            remarks: Remarks::default(),
            totals: Totals::default(),
            problems: Vec::new(),
        }
    }
}

impl<'a> Tally<'a> {
    pub(super) fn new(recipe: &'a Recipe<'_>) -> Self {
        Self {
            filters: recipe
                .filters
                .iter()
                .map(|(_, filter)| Watch::new(filter))
                .collect(),
            extremes: vec![Extremes::default(); recipe.inputs.len()],
            earlier_rows: 0,
            detected: Vec::new(),
            dictionaries: recipe
                .labels
                .iter()
                .map(|_| Dictionary::default())
                .collect(),
            rows: 0,
            subjects: 0,
            filtered: 0,
            gaps: Gaps::default(),
            losses: Losses::default(),
        }
    }

    /// Adds the next chunk, and returns the rows that it keeps.
    pub(super) fn merge(
        &mut self,
        mut chunk: Parsed,
        file: &mut FileTally,
        recipe: &Recipe<'_>,
    ) -> Result<Option<Batch>> {
        let rows = chunk.lines.len();
        let has_data = rows > 0 || chunk.gaps.dropped > 0 || chunk.filtered > 0;
        if let Some(ragged) = file.footnote.take_if(|_| has_data) {
            return Err(ragged);
        }
        self.recode(&mut chunk, recipe)
            .map_err(|error| error.below(file.rows))?;
        if let Some(fault) = chunk.fault {
            return Err(fault.below(file.rows));
        }
        for (watch, spellings) in self
            .filters
            .iter_mut()
            .zip(&chunk.spellings[recipe.labels.len()..])
        {
            watch.note(spellings);
        }
        self.gaps.add(&chunk.gaps);
        self.losses.note(&chunk, recipe);
        for (total, extremes) in self.extremes.iter_mut().zip(&chunk.extremes) {
            total.merge(extremes);
        }
        for problem in chunk.problems.drain(..) {
            if !file
                .problems
                .iter()
                .any(|known| known.column() == problem.column())
            {
                file.problems.push(problem.below(file.rows));
            }
        }
        file.totals.note(&chunk, file.rows);
        file.remarks.append(chunk.remarks, file.rows);
        file.footnote = file
            .footnote
            .take()
            .or(chunk.footnote.map(|ragged| ragged.below(file.rows)));
        let rows_above = self.earlier_rows + file.rows;
        file.rows += chunk.rows;
        let first_row = self.rows;
        self.rows += rows as u64;
        self.subjects += chunk
            .counts
            .as_ref()
            .map_or(rows as u64, |counts| counts.iter().sum());
        if chunk.counts.is_some()
            && self.subjects.saturating_add(self.gaps.dropped) > limits::SUBJECTS
        {
            return Err(too_many_subjects());
        }
        self.filtered += chunk.filtered;
        Ok((rows > 0).then_some(Batch {
            rows,
            first_row,
            numbers: chunk.numbers,
            codes: chunk.codes,
            counts: chunk.counts,
            lines: chunk.lines,
            rows_above,
        }))
    }

    pub(super) fn end_file(&mut self, file: &FileTally, detected: Detected) {
        self.earlier_rows += file.rows;
        self.detected.push(detected);
    }

    /// Replaces a chunk's own codes with those of the whole table.
    fn recode(&mut self, chunk: &mut Parsed, recipe: &Recipe<'_>) -> Result<()> {
        let columns = recipe.labels.iter().zip(&mut self.dictionaries);
        for (slot, ((label, dictionary), spellings)) in columns.zip(&chunk.spellings).enumerate() {
            let mut recoded = vec![MISSING; spellings.len()];
            for code in chunk
                .codes
                .iter_mut()
                .skip(slot)
                .step_by(recipe.labels.len())
            {
                let Some(shared) = recoded.get_mut(*code as usize) else {
                    continue;
                };
                if *shared == MISSING {
                    *shared = code_of(&spellings[*code as usize], label, dictionary, recipe)?;
                }
                *code = *shared;
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, recipe: &Recipe<'_>, is_exact: bool) -> Result<Scan> {
        let name = |column: usize| recipe.names.all()[column].as_str();
        let mut scan = Scan {
            kept: self.subjects,
            dropped: self.gaps.dropped,
            filtered: self.filtered,
            missing: by_column(&self.gaps, recipe),
            losses: Vec::new(),
            levels: Vec::new(),
            detected: self.detected,
            warnings: Vec::new(),
        };
        let files = scan.detected.iter().map(|detected| detected.file.as_str());
        let files = files.take(3).collect::<Vec<_>>().join(", ");
        for (watch, &(column, _)) in self.filters.into_iter().zip(&recipe.filters) {
            let column = name(column);
            scan.warnings.extend(
                watch
                    .finish(column)
                    .map_err(|error| error.in_file(&files))?,
            );
        }
        if scan.kept == 0 {
            return Err(no_rows(&scan, recipe).in_file(&files));
        }
        for (&LabelColumn { column, .. }, dictionary) in recipe.labels.iter().zip(self.dictionaries)
        {
            let merged = dictionary.merge_warning(name(column));
            let codes = dictionary
                .values()
                .map(|values| Extremes::of(values.into_iter().map(|value| (value, 2))));
            let far = codes
                .filter(|_| dictionary.len() <= CODES)
                .and_then(|codes| codes.warning(name(column)));
            scan.warnings.extend(
                [merged, dictionary.lookalike_warning(name(column)), far]
                    .into_iter()
                    .flatten(),
            );
            scan.levels
                .push(dictionary.into_levels(name(column), is_exact));
        }
        let measured = self
            .extremes
            .iter()
            .zip(&recipe.inputs)
            .filter(|&(_, &column)| Some(column) != recipe.counts);
        scan.warnings
            .extend(measured.filter_map(|(extremes, &column)| extremes.warning(name(column))));
        scan.warnings.extend(scan.advice());
        let mut seen = foldhash::HashSet::default();
        scan.warnings.retain(|warning| seen.insert(warning.clone()));
        scan.losses = self.losses.finish(recipe, &scan.levels);
        Ok(scan)
    }
}

fn code_of(
    spelling: &Spelling,
    label: &LabelColumn,
    dictionary: &mut Dictionary,
    recipe: &Recipe<'_>,
) -> Result<u32> {
    if dictionary.len() < label.max_levels || dictionary.contains(&spelling.label.key) {
        return Ok(dictionary.code(&spelling.label));
    }
    if recipe.is_lenient {
        return Ok(UNLISTED);
    }
    let message = format!(
        "{} takes the column past its limit of {} (the first are {}); an identifier or a \
         measurement cannot serve as a group or a category",
        quoted(&spelling.label.spelling),
        counted(label.max_levels as u64, "level"),
        listed(dictionary.names().take(3))
    );
    let error = Error::new(ErrorKind::Limit, message);
    Err(error
        .in_row(spelling.row)
        .in_column(&recipe.names.all()[label.column]))
}

fn no_rows(scan: &Scan, recipe: &Recipe<'_>) -> Error {
    let needed = scan.missing.iter().filter(|missing| !missing.is_optional);
    let message = match needed.max_by_key(|missing| missing.rows) {
        Some(worst) => format!(
            "no rows are left: {}; leave column {} out",
            scan.dropped_note().unwrap_or_default(),
            quoted(&worst.column)
        ),
        None if scan.filtered > 0 && recipe.filters.len() + recipe.bounds.len() == 1 => {
            format!(
                "no rows are left: none of the {} passes --where",
                counted(scan.filtered, "row")
            )
        }
        None if scan.filtered > 0 => {
            "no rows are left: none passes every --where at once".to_owned()
        }
        None if recipe.counts.is_some() => "no row has a count above 0".to_owned(),
        None => "there are no rows of data".to_owned(),
    };
    Error::new(ErrorKind::NoRows, message)
}
