//! A selection in terms of the first file's columns, and what it makes of the rows read.

use foldhash::HashMap;

use super::parsed::{Gaps, MISSING, Parsed};
use super::selection::{Role, Selection};
use crate::column::Names;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

pub(super) struct Recipe<'a> {
    pub(super) names: &'a Names,
    pub(super) labels: Vec<LabelColumn>,
    /// The columns to read as numbers. That of the counts comes last.
    pub(super) inputs: Vec<usize>,
    pub(super) numbers: Vec<Role>,
    pub(super) counts: Option<usize>,
}

pub(super) struct LabelColumn {
    pub(super) column: usize,
    pub(super) max_levels: usize,
    pub(super) role: Role,
}

impl<'a> Recipe<'a> {
    pub(super) fn new(
        selection: &Selection,
        names: &'a Names,
        position: impl Fn(&str) -> Result<usize>,
    ) -> Result<Self> {
        let labels = selection.labels.iter().map(|(name, max_levels, role)| {
            Ok(LabelColumn {
                column: position(name)?,
                max_levels: *max_levels,
                role: *role,
            })
        });
        let labels = labels.collect::<Result<_>>()?;
        let inputs = selection.numbers.iter().map(|(name, _)| position(name));
        let mut inputs: Vec<usize> = inputs.collect::<Result<_>>()?;
        let counts = selection.counts.as_deref().map(position).transpose()?;
        inputs.extend(counts);
        Ok(Self {
            names,
            labels,
            inputs,
            numbers: selection.numbers.iter().map(|(_, role)| *role).collect(),
            counts,
        })
    }

    /// The name and role of each label column and then each number column.
    pub(super) fn slots(&self) -> impl Iterator<Item = (&str, Role)> {
        let labels = self.labels.iter().map(|label| (label.column, label.role));
        let numbers = self
            .inputs
            .iter()
            .copied()
            .zip(self.numbers.iter().copied());
        labels
            .chain(numbers)
            .map(|(column, role)| (self.names.all()[column].as_str(), role))
    }

    /// The positions of the groups among the label columns.
    pub(super) fn groups(&self) -> impl Iterator<Item = usize> {
        (0..self.labels.len()).filter(|&slot| self.labels[slot].role == Role::Group)
    }

    /// Takes out the counts and the rows to be dropped.
    pub(super) fn settle(&self, mut chunk: Parsed) -> Parsed {
        if let Some(column) = self.counts {
            self.take_counts(&mut chunk, column);
        }
        let rows = chunk.lines.len();
        chunk.codes.truncate(rows * self.labels.len());
        chunk.numbers.truncate(rows * self.numbers.len());
        if chunk.has_gaps {
            self.drop_rows(&mut chunk);
        }
        let is_kept = |row: u64| chunk.lines.binary_search(&(row as u32)).is_ok();
        chunk.summaries.retain(|(row, _)| is_kept(*row));
        chunk
    }

    fn take_counts(&self, chunk: &mut Parsed, column: usize) {
        let (width, mut counts) = (self.numbers.len(), Vec::new());
        for row in 0..chunk.lines.len() {
            let start = row * (width + 1);
            match count(chunk.numbers[start + width]) {
                Ok(count) => counts.push(count),
                Err(fault) => {
                    let fault = fault.in_row(chunk.lines[row].into());
                    chunk.fault = Some(fault.in_column(&self.names.all()[column]));
                    break;
                }
            }
            chunk.numbers.copy_within(start..start + width, row * width);
        }
        chunk.lines.truncate(counts.len());
        chunk.has_gaps |= counts.contains(&0);
        chunk.counts = Some(counts);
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
