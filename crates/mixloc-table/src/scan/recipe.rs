//! A selection in terms of the first file's columns, and what it makes of the rows read.

use foldhash::HashMap;

use super::filter::Filter;
use super::parsed::{Gaps, MISSING, Parsed, Sum};
use super::selection::{Role, Selection};
use super::sentinels::Extremes;
use crate::cell::calendar::is_iso_date;
use crate::column::Column;
use crate::error::{Error, ErrorKind, Result};
use crate::expression::Expression;
use crate::limits;
use crate::names::Names;

pub(crate) struct Recipe<'a> {
    pub(super) names: &'a Names,
    pub(super) columns: &'a [Column],
    pub(super) labels: Vec<LabelColumn>,
    /// The columns to read as numbers. That of the counts comes last.
    pub(super) inputs: Vec<usize>,
    pub(super) numbers: Vec<NumberColumn>,
    pub(super) counts: Option<usize>,
    /// The filters on labels, each with its column, and those on numbers.
    pub(super) filters: Vec<(usize, Filter)>,
    pub(super) bounds: Vec<Bound>,
    pub(super) is_lenient: bool,
}

pub(super) struct LabelColumn {
    pub(super) column: usize,
    pub(super) max_levels: usize,
    pub(super) role: Role,
}

pub(super) struct NumberColumn {
    name: String,
    expression: Expression,
    role: Role,
}

pub(super) struct Bound {
    pub(super) filter: Filter,
    pub(super) expression: Expression,
    pub(super) inputs: Vec<usize>,
}

impl<'a> Recipe<'a> {
    pub(crate) fn new(
        selection: &Selection,
        names: &'a Names,
        columns: &'a [Column],
    ) -> Result<Self> {
        let labels = selection.labels.iter().map(|(name, max_levels, role)| {
            Ok(LabelColumn {
                column: names.find(name)?,
                max_levels: *max_levels,
                role: *role,
            })
        });
        let labels = labels.collect::<Result<_>>()?;
        let mut inputs = Vec::new();
        let numbers = selection.numbers.iter().map(|(name, role)| {
            let expression = Expression::parse(name, names)?;
            Ok(NumberColumn {
                name: expression.name(names),
                expression: expression.gather(&mut inputs),
                role: *role,
            })
        });
        let numbers = numbers.collect::<Result<_>>()?;
        let counts = selection
            .counts
            .as_ref()
            .map(|name| names.find(name))
            .transpose()?;
        inputs.extend(counts);
        let (mut filters, mut bounds) = (Vec::new(), Vec::new());
        for filter in selection.filters.iter().map(|filter| filter.among(names)) {
            if !filter.test.is_bound() || matches!(filter.values(), [bound] if is_iso_date(bound)) {
                filters.push((names.find(filter.column())?, filter));
                continue;
            }
            let mut inputs = Vec::new();
            let expression = Expression::parse(filter.column(), names)?.gather(&mut inputs);
            if expression.has_rank() {
                let message = "--where cannot use rank(), since ranks are among the rows that it keeps; give a bound for the values";
                return Err(Error::new(ErrorKind::Usage, message));
            }
            bounds.push(Bound {
                filter,
                expression,
                inputs,
            });
        }
        Ok(Self {
            names,
            columns,
            labels,
            inputs,
            numbers,
            counts,
            filters,
            bounds,
            is_lenient: selection.is_lenient,
        })
    }

    /// The name and role of each label column and then each number column.
    pub(super) fn slots(&self) -> impl Iterator<Item = (&str, Role)> {
        let labels = self
            .labels
            .iter()
            .map(|label| (self.names.all()[label.column].as_str(), label.role));
        labels.chain(
            self.numbers
                .iter()
                .map(|number| (number.name.as_str(), number.role)),
        )
    }

    /// The positions of the ranks among the number columns.
    pub(super) fn ranked(&self) -> impl Iterator<Item = usize> {
        (0..self.numbers.len()).filter(|&slot| self.numbers[slot].expression.has_rank())
    }

    /// The positions of the groups among the label columns.
    pub(super) fn groups(&self) -> impl Iterator<Item = usize> {
        (0..self.labels.len()).filter(|&slot| self.labels[slot].role == Role::Group)
    }

    /// Computes the number columns from the inputs, and takes out the counts and the rows to be dropped.
    pub(super) fn settle(&self, mut chunk: Parsed) -> Parsed {
        chunk
            .numbers
            .truncate(chunk.lines.len() * self.inputs.len());
        chunk.extremes = Extremes::of_rows(&chunk.numbers, self.inputs.len());
        if self.counts.is_some()
            || self
                .numbers
                .iter()
                .any(|number| !matches!(number.expression, Expression::Column(_)))
        {
            self.compute(&mut chunk);
        }
        let rows = chunk.lines.len();
        chunk.codes.truncate(rows * self.labels.len());
        chunk.numbers.truncate(rows * self.numbers.len());
        if chunk.has_gaps {
            self.drop_rows(&mut chunk);
        }
        chunk.sums = Sum::of_rows(&chunk.numbers, self.numbers.len());
        let is_kept = |row: u64| chunk.lines.binary_search(&(row as u32)).is_ok();
        chunk.summaries.retain(|(row, _)| is_kept(*row));
        chunk
    }

    fn compute(&self, chunk: &mut Parsed) {
        let (inputs, mut counts) = (std::mem::take(&mut chunk.numbers), Vec::new());
        chunk
            .numbers
            .reserve(chunk.lines.len() * self.numbers.len());
        for (index, row) in inputs.chunks_exact(self.inputs.len()).enumerate() {
            if let Err(fault) = self.compute_row(row, &mut chunk.numbers, &mut counts) {
                chunk.stop_at(index, fault);
                break;
            }
        }
        counts.truncate(chunk.lines.len());
        chunk.has_gaps |= counts.contains(&0);
        chunk.counts = self.counts.map(|_| counts);
    }

    fn compute_row(
        &self,
        row: &[f64],
        numbers: &mut Vec<f64>,
        counts: &mut Vec<u64>,
    ) -> Result<()> {
        if let Some(column) = self.counts {
            counts.push(
                count(row[row.len() - 1])
                    .map_err(|fault| fault.in_column(&self.names.all()[column]))?,
            );
        }
        for NumberColumn {
            name, expression, ..
        } in &self.numbers
        {
            numbers.push(match counts.last() {
                Some(0) => f64::NAN,
                _ => expression
                    .evaluate(row)
                    .map_err(|fault| fault.in_column(name))?,
            });
        }
        Ok(())
    }

    fn drop_rows(&self, chunk: &mut Parsed) {
        let (labels, width) = (self.labels.len(), self.numbers.len());
        let is_needed: Vec<bool> = self
            .slots()
            .map(|(_, role)| role != Role::Optional)
            .collect();
        let mut lost: HashMap<Vec<u32>, usize> = HashMap::default();
        let (mut kept, mut group) = (0, Vec::new());
        for row in 0..chunk.lines.len() {
            let count = chunk.counts.as_ref().map_or(1, |counts| counts[row]);
            let codes = &chunk.codes[row * labels..][..labels];
            let numbers = &chunk.numbers[row * width..][..width];
            if count == 0 {
                continue;
            }
            if codes.contains(&MISSING) || numbers.iter().any(|value| value.is_nan()) {
                let gaps = codes.iter().map(|&code| code == MISSING);
                let gaps = gaps.chain(numbers.iter().map(|value| value.is_nan()));
                let missing = gaps.clone().map(|is_gap| count * u64::from(is_gap));
                chunk.gaps.add_missing(missing.clone());
                if gaps
                    .zip(&is_needed)
                    .any(|(is_gap, &is_needed)| is_gap && is_needed)
                {
                    chunk.gaps.dropped = chunk.gaps.dropped.saturating_add(count);
                    group.clear();
                    group.extend(self.groups().map(|slot| codes[slot]));
                    if !group.is_empty() && !group.contains(&MISSING) {
                        let index = lost.get(&group).copied().unwrap_or_else(|| {
                            lost.insert(group.clone(), chunk.losses.len());
                            chunk.losses.push((group.clone(), Gaps::default()));
                            chunk.losses.len() - 1
                        });
                        let loss = &mut chunk.losses[index].1;
                        loss.dropped = loss.dropped.saturating_add(count);
                        loss.add_missing(missing);
                    }
                    continue;
                }
            }
            if kept < row {
                chunk
                    .codes
                    .copy_within(row * labels..(row + 1) * labels, kept * labels);
                chunk
                    .numbers
                    .copy_within(row * width..(row + 1) * width, kept * width);
                chunk.lines[kept] = chunk.lines[row];
                if let Some(counts) = &mut chunk.counts {
                    counts[kept] = count;
                }
            }
            kept += 1;
        }
        chunk.lines.truncate(kept);
        chunk.codes.truncate(kept * labels);
        chunk.numbers.truncate(kept * width);
        if let Some(counts) = &mut chunk.counts {
            counts.truncate(kept);
        }
    }
}

fn count(value: f64) -> Result<u64> {
    let message = if value.is_nan() {
        "the count is missing; write 0 if the row stands for no subjects".to_owned()
    } else if value < 0.0 || value.fract() != 0.0 {
        format!(
            "{value} is not a count; --counts needs whole numbers of subjects, not weights or \
             shares"
        )
    } else if value > limits::SUBJECTS as f64 {
        return Err(too_many_subjects());
    } else {
        return Ok(value as u64);
    };
    Err(Error::new(ErrorKind::Value, message))
}

pub(super) fn too_many_subjects() -> Error {
    let message = format!(
        "the counts come to more than the limit of {:e} subjects; check the column given to \
         --counts",
        limits::SUBJECTS
    );
    Error::new(ErrorKind::Limit, message)
}
