//! Following which groups the dropped rows came from.

use std::collections::BTreeMap;

use super::levels::{Dictionary, Levels};
use super::output::{Loss, Missing};
use super::parsed::{Gaps, Parsed};
use super::recipe::Recipe;
use super::selection::Role;

/// No more groups than this are followed, so that an identifier cannot fill the memory.
const GROUPS: usize = 10_000;

#[derive(Default)]
pub(super) struct Losses {
    /// The levels of each group column in the dropped rows, which may be in no row that is kept.
    dictionaries: Vec<Dictionary>,
    by_group: BTreeMap<Vec<u32>, Gaps>,
}

impl Losses {
    pub(super) fn note(&mut self, chunk: &Parsed, recipe: &Recipe<'_>) {
        for (codes, gaps) in &chunk.losses {
            self.dictionaries
                .resize_with(codes.len(), Dictionary::default);
            let is_full = self.by_group.len() >= GROUPS;
            let columns = recipe.groups().zip(codes).zip(&mut self.dictionaries);
            let group = columns.map(|((slot, &code), dictionary)| {
                let label = &chunk.spellings[slot][code as usize].label;
                (!is_full || dictionary.contains(&label.key)).then(|| dictionary.code(label))
            });
            let group: Option<Vec<u32>> = group.collect();
            if let Some(group) = group.filter(|group| !is_full || self.by_group.contains_key(group))
            {
                self.by_group.entry(group).or_default().add(gaps);
            }
        }
    }

    pub(super) fn finish(self, recipe: &Recipe<'_>, levels: &[Levels]) -> Vec<Loss> {
        let loss = |(codes, gaps): (&Vec<u32>, &Gaps)| {
            let columns = recipe.groups().zip(codes).zip(&self.dictionaries);
            let labels = columns.map(|((slot, &code), dictionary)| {
                let (key, name) = dictionary.level(code);
                levels[slot].name_of(key).unwrap_or(name).to_owned()
            });
            Loss {
                labels: labels.collect(),
                rows: gaps.dropped,
                missing: by_column(gaps, recipe),
            }
        };
        let mut losses: Vec<Loss> = self.by_group.iter().map(loss).collect();
        losses.sort_by(|a, b| a.labels.cmp(&b.labels));
        losses
    }
}

/// The columns that have missing values, each once.
pub(super) fn by_column(gaps: &Gaps, recipe: &Recipe<'_>) -> Vec<Missing> {
    let mut seen = foldhash::HashMap::default();
    let mut columns: Vec<Missing> = Vec::new();
    for ((name, role), &rows) in recipe
        .slots()
        .zip(&gaps.missing)
        .filter(|(_, rows)| **rows > 0)
    {
        let index = *seen.entry(name).or_insert_with(|| {
            columns.push(Missing {
                column: name.to_owned(),
                rows,
                is_optional: true,
                is_written_once: recipe
                    .labels
                    .iter()
                    .map(|label| &recipe.columns[label.column])
                    .any(|column| column.is_written_once && column.name() == name),
            });
            columns.len() - 1
        });
        columns[index].is_optional &= role == Role::Optional;
    }
    columns
}
