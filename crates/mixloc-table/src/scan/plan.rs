//! A selection in terms of one file's columns.

use super::filter::{Filter, Test};
use super::parsed::{MISSING, Parsed, Spelling};
use super::reader::CellReader;
use super::recipe::{Bound, Recipe};
use super::remarks::Remarks;
use crate::cell::calendar::is_iso_date;
use crate::cell::label::{Key, Label};
use crate::cell::number;
use crate::cell::text::trim;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::options::{Decimal, Options};
use crate::part::Schema;

pub(super) struct Plan<'a> {
    pub(super) recipe: &'a Recipe<'a>,
    /// The label columns, and then the columns of the filters on labels.
    pub(super) coded: Vec<CellReader<'a>>,
    pub(super) inputs: Vec<CellReader<'a>>,
    /// The levels that each filter on labels names.
    pub(super) keys: Vec<Vec<Key>>,
    pub(super) bounds: Vec<Limit<'a>>,
}

/// A filter on numbers.
pub(super) struct Limit<'a> {
    bound: &'a Bound,
    pub(super) inputs: Vec<CellReader<'a>>,
    pub(super) value: f64,
}

impl<'a> Plan<'a> {
    /// `positions` says where each of the first file's columns stands in this one.
    pub(super) fn new(
        recipe: &'a Recipe<'a>,
        schema: &'a Schema,
        positions: &[usize],
        options: &Options,
    ) -> Result<Self> {
        let reader = |&column: &usize| {
            let column = positions[column];
            CellReader {
                column,
                name: &schema.names.all()[column],
                missing: schema.conventions.missing(column),
                scores: schema.conventions.scores(column),
                style: schema.styles[column],
                unit: schema.units.get(&column),
                is_exact: options.exact_labels,
                has_nulls: schema.is_typed,
            }
        };
        let labels = recipe.labels.iter().map(|label| &label.column);
        let coded: Vec<_> = labels
            .chain(recipe.filters.iter().map(|(column, _)| column))
            .map(reader)
            .collect();
        let filters = recipe.filters.iter().zip(&coded[recipe.labels.len()..]);
        let keys = filters.map(|((_, filter), reader)| {
            filter
                .values()
                .iter()
                .map(|value| reader.key(value))
                .collect()
        });
        let bounds = recipe.bounds.iter().map(|bound| {
            let inputs: Vec<_> = bound.inputs.iter().map(reader).collect();
            Ok(Limit {
                bound,
                value: bound_value(&bound.filter, &inputs[0])?,
                inputs,
            })
        });
        Ok(Self {
            recipe,
            keys: keys.collect(),
            bounds: bounds.collect::<Result<_>>()?,
            inputs: recipe.inputs.iter().map(reader).collect(),
            coded,
        })
    }

    /// Whether some filter or bound may leave rows out.
    #[inline]
    pub(super) fn has_filters(&self) -> bool {
        !self.recipe.filters.is_empty() || !self.bounds.is_empty()
    }

    /// Every column that is read as numbers.
    pub(super) fn numeric(&self) -> impl Iterator<Item = &CellReader<'a>> {
        self.inputs
            .iter()
            .chain(self.bounds.iter().flat_map(|limit| &limit.inputs))
    }

    pub(super) fn start(&self) -> Parsed {
        Parsed {
            spellings: self.coded.iter().map(|_| Vec::new()).collect(),
            ..Parsed::default()
        }
    }

    /// Gives a code within the chunk to what a cell of the coded column `slot` was read as.
    pub(super) fn code(
        &self,
        slot: usize,
        label: Result<Option<Label>>,
        row: u64,
        out: &mut Parsed,
    ) -> Result<u32> {
        let label = match label {
            Ok(Some(label)) => label,
            Ok(None) => return Ok(MISSING),
            Err(error) => return self.tolerate(error, row, out).map(|()| MISSING),
        };
        let passes = match slot.checked_sub(self.recipe.labels.len()) {
            Some(index) => self
                .passes(index, &label)
                .map_err(|error| error.in_column(self.coded[slot].name))?,
            None => true,
        };
        out.spellings[slot].push(Spelling { label, row, passes });
        Ok(out.spellings[slot].len() as u32 - 1)
    }

    /// Fails with the fault of a cell, unless the table is only being described.
    pub(super) fn tolerate(&self, error: Error, row: u64, out: &mut Parsed) -> Result<()> {
        if !self.recipe.is_lenient {
            return Err(error);
        }
        if !out
            .problems
            .iter()
            .any(|known| known.column() == error.column())
        {
            out.problems.push(error.in_row(row));
        }
        Ok(())
    }

    fn passes(&self, index: usize, label: &Label) -> Result<bool> {
        let (filter, text) = (&self.recipe.filters[index].1, trim(&label.spelling));
        let is_named = self.keys[index].iter().any(|key| label.answers_to(key));
        match filter.test {
            Test::Among => Ok(is_named),
            Test::NotAmong => Ok(!is_named),
            // A bound that is a day takes in the whole of that day.
            test if is_iso_date(text) => {
                let bound = filter.values()[0].replace(' ', "T");
                let moment = format!(
                    "{}{}",
                    text.replace(' ', "T"),
                    if text.len() == 10 { "T00:00:00" } else { "" }
                );
                Ok(test.holds(moment.get(..bound.len()).unwrap_or(&moment), &bound))
            }
            _ => {
                let message = format!(
                    "{} is not a date written as 2024-05-01, so --where cannot compare it with one; \
                     correct it, or count it as missing with --na",
                    quoted(text)
                );
                Err(Error::new(ErrorKind::Value, message))
            }
        }
    }
}

impl Limit<'_> {
    pub(super) fn passes(&self, inputs: &[f64]) -> Result<bool> {
        let Bound {
            filter, expression, ..
        } = self.bound;
        let value = expression
            .evaluate(inputs)
            .map_err(|error| error.in_column(filter.column()))?;
        Ok(filter.test.holds(value, self.value))
    }
}

/// A bound may be written as the column's values are: with a comma or a unit, or as a scored label.
fn bound_value(filter: &Filter, reader: &CellReader<'_>) -> Result<f64> {
    let text = filter.values().join(",");
    let as_in_file = || {
        reader
            .number(&text, reader.style, 0, &mut Remarks::default())
            .ok()
    };
    let plain = number::read(&text, Decimal::Point).filter(|_| !text.contains(','));
    plain.or_else(as_in_file).filter(|value| !value.is_nan()).ok_or_else(|| {
        let message = format!(
            "--where {} needs a number with a decimal point, or a date such as 2024-05-01, after \
             its sign; labels are chosen with = or !=",
            quoted(&filter.to_string())
        );
        Error::new(ErrorKind::Usage, message)
    })
}
