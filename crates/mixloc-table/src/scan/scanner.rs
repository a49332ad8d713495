//! Taking the files of a table in turn, and handing their batches to the caller.

use std::collections::BTreeSet;

use foldhash::HashMap;
use rayon::prelude::*;

use super::output::{Batch, Scan};
use super::parsed::Parsed;
use super::plan::Plan;
use super::recipe::Recipe;
use super::tally::{FileTally, Tally};
use super::text::TextPlan;
use super::typed::TypedPlan;
use super::{ranks, waves};
use crate::cell::unit::Unit;
use crate::error::{Error, ErrorKind, Result, printable, quoted};
use crate::options::Options;
use crate::part::{Body, Part};
use crate::typed::field::Field;

type Outcome<E> = std::result::Result<(), E>;

pub(crate) struct Scanner<'a> {
    recipe: &'a Recipe<'a>,
    tally: Tally<'a>,
    options: &'a Options,
    /// The batches that wait for their ranks.
    held: Vec<Batch>,
    /// The unit of each number column, in the first file that has values in it.
    units: HashMap<usize, Option<Unit>>,
    /// Which of the values given to `--na` have matched.
    matched: BTreeSet<usize>,
    warnings: Vec<String>,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(recipe: &'a Recipe<'a>, options: &'a Options) -> Self {
        Self {
            recipe,
            tally: Tally::new(recipe),
            options,
            held: Vec::new(),
            units: HashMap::default(),
            matched: BTreeSet::new(),
            warnings: Vec::new(),
        }
    }

    pub(crate) fn read<T: Send, E: From<Error>>(
        &mut self,
        part: Part,
        map: &(impl Fn(&Batch) -> T + Sync),
        reduce: &mut impl FnMut(&Batch, T) -> Outcome<E>,
    ) -> Outcome<E> {
        let name = &part.detected.file;
        let in_file = |error: Error| error.in_file(name);
        let positions = part.positions_of(self.recipe.names)?;
        self.check_units(&part, &positions).map_err(in_file)?;
        let plan =
            Plan::new(self.recipe, &part.schema, &positions, self.options).map_err(in_file)?;
        for (watch, keys) in self.tally.filters.iter_mut().zip(&plan.keys) {
            watch.keys.clone_from(keys);
        }
        let mut file = FileTally::new(part.body.rows_above());
        let mut mapped: Vec<(Batch, T)> = Vec::new();
        // Reduces the wave before, and merges and maps this one. A fault ends the reading.
        let mut advance = |parsed: Vec<Parsed>, is_last: bool| -> Outcome<E> {
            let mut reduce_all = |mapped: &mut Vec<(Batch, T)>| {
                mapped
                    .drain(..)
                    .try_for_each(|(batch, result)| reduce(&batch, result))
            };
            reduce_all(&mut mapped)?;
            let mut batches = Vec::new();
            let fault = parsed.into_iter().try_for_each(|chunk| {
                self.tally
                    .merge(chunk, &mut file, self.recipe)
                    .map(|batch| batches.extend(batch))
            });
            if self.recipe.ranked().next().is_some() {
                self.held.append(&mut batches);
            }
            let results = map_all(&batches, map);
            mapped.extend(batches.into_iter().zip(results));
            if is_last || fault.is_err() {
                reduce_all(&mut mapped)?;
            }
            Ok(fault.map_err(in_file)?)
        };
        let mut warnings = part.warnings;
        match part.body {
            Body::Text {
                layout,
                first,
                rest,
            } => {
                let text = TextPlan::new(&plan, &layout);
                waves::run(
                    first,
                    *rest,
                    &|chunk: Vec<u8>| text.parse(&chunk),
                    &mut advance,
                )?;
            }
            Body::Typed {
                fields,
                charset,
                first,
                mut rest,
            } => {
                let typed =
                    TypedPlan::new(plan, &fields, &self.options.skip_rows).map_err(in_file)?;
                rest.select(typed.columns());
                waves::run(first, rest, &|block| typed.parse(&block), &mut advance)?;
                if self.recipe.counts.is_none() {
                    warnings.extend(fields.iter().find_map(Field::weight_warning));
                }
                warnings.extend(charset.and_then(|charset| charset.warning()));
            }
        }
        if !self.options.keep_totals {
            match file.totals.check() {
                Err(error) if self.recipe.is_lenient => warnings.push(error.to_string()),
                outcome => warnings.extend(outcome.map_err(in_file)?),
            }
        }
        warnings.extend(file.remarks.warnings());
        warnings.extend(file.problems.iter().map(Error::to_string));
        self.warnings.extend(
            warnings
                .iter()
                .map(|warning| printable(&format!("{name}: {warning}"))),
        );
        self.matched.append(&mut file.remarks.matched);
        self.tally.end_file(&file, part.detected);
        Ok(())
    }

    /// A unit is set aside only if every file has the same.
    fn check_units(&mut self, part: &Part, positions: &[usize]) -> Result<()> {
        let bounded = self.recipe.bounds.iter().flat_map(|bound| &bound.inputs);
        for &column in self.recipe.inputs.iter().chain(bounded) {
            let (name, own) = (&self.recipe.names.all()[column], positions[column]);
            if part.profiles[own].is_empty() || part.schema.conventions.scores(own).is_some() {
                continue;
            }
            let unit = part.schema.units.get(&own);
            let shown = |unit: Option<&Unit>| {
                unit.map_or_else(
                    || "no unit".to_owned(),
                    |unit| format!("the unit {}", quoted(&unit.to_string())),
                )
            };
            match self.units.insert(column, unit.cloned()) {
                None if unit.is_some() => self.warnings.push(format!(
                    "read column {} as numbers, leaving out {} that they all have",
                    quoted(name),
                    shown(unit)
                )),
                Some(earlier) if earlier.as_ref() != unit => {
                    let message = format!(
                        "the values have {}, and those of an earlier file {}; give them all one unit or none",
                        shown(unit),
                        shown(earlier.as_ref())
                    );
                    return Err(Error::new(ErrorKind::Value, message).in_column(name));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(crate) fn finish<T: Send, E: From<Error>>(
        mut self,
        map: &(impl Fn(&Batch) -> T + Sync),
        reduce: &mut impl FnMut(&Batch, T) -> Outcome<E>,
    ) -> std::result::Result<Scan, E> {
        let mut scan = self.tally.finish(self.recipe, self.options.exact_labels)?;
        for column in self.recipe.ranked() {
            ranks::rank(&mut self.held, column, self.recipe.numbers.len());
        }
        for batches in self.held.chunks(8) {
            for (batch, result) in batches.iter().zip(map_all(batches, map)) {
                reduce(batch, result)?;
            }
        }
        scan.warnings.append(&mut self.warnings);
        let unmatched = self
            .options
            .na
            .iter()
            .enumerate()
            .filter(|(index, _)| !self.matched.contains(index));
        scan.warnings.extend(unmatched.map(|(_, text)| {
            format!(
                "--na {} matches no value in the rows and columns in use; check its spelling",
                quoted(text)
            )
        }));
        Ok(scan)
    }
}

fn map_all<T: Send>(batches: &[Batch], map: &(impl Fn(&Batch) -> T + Sync)) -> Vec<T> {
    match batches {
        [] => Vec::new(),
        [only] => vec![map(only)],
        _ => batches.par_iter().with_max_len(1).map(map).collect(),
    }
}
