//! Reading the rows of a table in parallel, with results that do not depend on the threads.
//!
//! Chunks go through in waves. A wave is read, parsed in parallel, merged in file order, which
//! gives labels their codes and finds the first fault, mapped in parallel, and reduced in file
//! order. Neighbouring waves are at different stages at once, so that no core waits on the others.

mod filters;
mod levels;
mod losses;
mod output;
mod parse;
mod parsed;
mod recipe;
mod remarks;
mod screen;
mod selection;
mod tally;
mod totals;

pub use levels::Levels;
pub use output::{Batch, Loss, Missing, Rows, Scan};
pub use parsed::MISSING;
pub use selection::{Filter, Selection};

use rayon::prelude::*;

use crate::cell::missing::MissingValues;
use crate::cell::style::Style;
use crate::chunks::{CHUNK_BYTES, Chunks};
use crate::column::Names;
use crate::error::{Error, Result, printable};
use crate::options::{Decimal, Options};
use crate::part::{Layout, Part};
use filters::Watch;
use parse::Plan;
use parsed::Parsed;
use recipe::Recipe;
use screen::Screen;
use tally::{FileTally, Tally};

/// Enough chunks that threads seldom wait at the end of a wave, and few enough to bound memory.
const CHUNKS_PER_THREAD: usize = 4;
const CHUNKS_PER_WAVE: usize = 8;

type Wave = Vec<Result<Vec<u8>>>;

pub(crate) struct Scanner<'a> {
    recipe: Recipe<'a>,
    tally: Tally<'a>,
    options: &'a Options,
    missing: MissingValues,
    /// Each file's warnings, with its name.
    warnings: Vec<(String, String)>,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(
        selection: &'a Selection,
        names: &'a Names,
        position: impl Fn(&str) -> Result<usize>,
        options: &'a Options,
    ) -> Result<Self> {
        let recipe = Recipe::new(selection, names, &position)?;
        let filters = selection
            .filters
            .iter()
            .map(|filter| Ok(Watch::new(filter, position(filter.column())?)));
        Ok(Self {
            tally: Tally::new(&recipe, filters.collect::<Result<_>>()?),
            recipe,
            options,
            missing: MissingValues::new(options),
            warnings: Vec::new(),
        })
    }

    pub(crate) fn read<T: Send, E: From<Error>>(
        &mut self,
        mut part: Part,
        map: &(impl Fn(&Batch) -> T + Sync),
        reduce: &mut impl FnMut(&Batch, T) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let positions = part.positions_of(self.recipe.names)?;
        let plan = plan(
            &self.recipe,
            &mut self.tally,
            &part.layout,
            &positions,
            &self.missing,
            self.options,
        );
        let name = &part.detected.file;
        let mut file = FileTally::new(part.layout.header.row);
        let (mut parsed, mut wave) =
            parse_and_read_on(&plan, vec![Ok(part.first_chunk)], &mut part.chunks);
        let mut mapped: Vec<(Batch, T)> = Vec::new();
        // Reduces the wave before, and merges and maps this one. A fault ends the reading.
        let mut advance = |parsed: Vec<Parsed>, is_last: bool| -> std::result::Result<(), E> {
            let mut reduce_all = |mapped: &mut Vec<(Batch, T)>| {
                mapped
                    .drain(..)
                    .try_for_each(|(batch, result)| reduce(&batch, result))
            };
            reduce_all(&mut mapped)?;
            let mut batches = Vec::new();
            let fault = parsed.into_iter().try_for_each(|chunk| {
                self.tally
                    .merge(chunk, &mut file, &self.recipe)
                    .map(|batch| batches.extend(batch))
            });
            let results: Vec<T> = match &batches[..] {
                [only] => vec![map(only)],
                _ => batches.par_iter().with_max_len(1).map(map).collect(),
            };
            mapped.extend(batches.into_iter().zip(results));
            if is_last || fault.is_err() {
                reduce_all(&mut mapped)?;
            }
            Ok(fault.map_err(|error| error.in_file(name))?)
        };
        while !wave.is_empty() {
            let mut next = Default::default();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = parse_and_read_on(&plan, wave, &mut part.chunks));
                advance(parsed, false)
            })?;
            (parsed, wave) = next;
        }
        advance(parsed, true)?;
        if !self.options.keep_totals {
            let warning = file.totals.check().map_err(|error| error.in_file(name))?;
            part.warnings.extend(warning);
        }
        let warnings = part.warnings.into_iter().chain(file.remarks.warnings());
        self.warnings
            .extend(warnings.map(|warning| (name.clone(), warning)));
        self.tally.detected.push(part.detected);
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Scan> {
        let mut scan = self.tally.finish(&self.recipe, self.options.exact_labels)?;
        let of_files = self
            .warnings
            .iter()
            .map(|(file, warning)| printable(&format!("{file}: {warning}")));
        scan.warnings.extend(of_files);
        Ok(scan)
    }
}

fn plan<'a>(
    recipe: &'a Recipe<'a>,
    tally: &mut Tally<'_>,
    layout: &'a Layout,
    positions: &[usize],
    missing: &'a MissingValues,
    options: &Options,
) -> Plan<'a> {
    // The quick path sees only unquoted fields, which in a sheet are true numbers.
    let quick_style = |column: usize| match layout.dialect.is_sheet {
        true => Style::known(Decimal::Point),
        false => layout.styles[column],
    };
    let mut used = recipe
        .labels
        .iter()
        .map(|label| label.column)
        .chain(recipe.inputs.iter().copied());
    let needs_several = used
        .next()
        .is_some_and(|first| used.any(|other| other != first));
    let numbers = recipe.inputs.iter().map(|&column| positions[column]);
    let filters = tally.filters.iter_mut().map(|watch| {
        let column = positions[watch.column];
        (
            column,
            watch.start_file(layout.styles[column], options.exact_labels),
        )
    });
    Plan {
        recipe,
        layout,
        screen: Screen::new(layout, needs_several),
        missing,
        is_exact: options.exact_labels,
        labels: recipe
            .labels
            .iter()
            .map(|label| positions[label.column])
            .collect(),
        numbers: numbers
            .map(|column| (column, quick_style(column)))
            .collect(),
        filters: filters.collect(),
    }
}

fn parse_and_read_on(plan: &Plan<'_>, wave: Wave, chunks: &mut Chunks) -> (Vec<Parsed>, Wave) {
    let parse = |chunk: Result<Vec<u8>>| match chunk {
        Ok(bytes) => plan.parse(&bytes),
        Err(fault) => Parsed {
            fault: Some(fault),
            ..Parsed::default()
        },
    };
    let has_failed = wave.last().is_some_and(Result::is_err);
    if wave.len() == 1 && (has_failed || chunks.has_ended()) {
        // A small file needs no threads.
        return (wave.into_iter().map(parse).collect(), Vec::new());
    }
    let (next, parsed) = rayon::join(
        || {
            if has_failed {
                Vec::new()
            } else {
                read_wave(chunks)
            }
        },
        || wave.into_par_iter().with_max_len(1).map(parse).collect(),
    );
    (parsed, next)
}

/// A failure to read takes its place in the wave, so that an earlier fault is reported first.
fn read_wave(chunks: &mut Chunks) -> Wave {
    let count = CHUNKS_PER_WAVE.min(CHUNKS_PER_THREAD * rayon::current_num_threads());
    let (mut wave, mut bytes) = (Vec::new(), 0);
    while bytes < count * CHUNK_BYTES && wave.len() < count {
        let Some(chunk) = chunks.next().transpose() else {
            break;
        };
        bytes = chunk
            .as_ref()
            .map_or(usize::MAX, |chunk| bytes + chunk.len());
        wave.push(chunk);
    }
    wave
}
