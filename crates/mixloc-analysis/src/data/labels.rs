//! The groups or states: the combinations of levels that some columns show.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use mixloc_stats::designs::Factor;
use mixloc_table::{Levels, MISSING};

use crate::error::{Result, usage};

pub(super) struct Labels {
    columns: Range<usize>,
    /// The index of each combination of codes.
    indices: HashMap<Vec<u32>, usize>,
    /// The levels of each combination, joined by `/`.
    pub(super) names: Vec<String>,
}

impl Labels {
    /// The combinations that `rows` of codes have in some label columns, in sorted order or, with
    /// `by_code`, as the levels first appear. No columns make one combination with an empty name.
    pub(super) fn new<'a>(
        levels: &[Levels],
        columns: Range<usize>,
        by_code: bool,
        rows: impl Iterator<Item = &'a [u32]>,
    ) -> Self {
        let levels = &levels[columns.clone()];
        let ranks = |codes: &[u32]| -> Vec<u32> {
            codes
                .iter()
                .zip(levels)
                .map(|(&code, levels)| levels.ranks()[code as usize])
                .collect()
        };
        let mut seen = HashSet::default();
        let mut found: Vec<&[u32]> = rows
            .map(|codes| &codes[columns.clone()])
            .filter(|&codes| !codes.contains(&MISSING) && seen.insert(codes))
            .collect();
        found.sort_by_cached_key(|codes| {
            if by_code {
                codes.to_vec()
            } else {
                ranks(codes)
            }
        });
        let named = |quoted: bool| -> Vec<String> {
            let name = |codes: &&[u32]| {
                join(
                    ranks(codes)
                        .iter()
                        .zip(levels)
                        .map(|(&rank, levels)| &levels.sorted()[rank as usize]),
                    quoted,
                )
            };
            found.iter().map(name).collect()
        };
        let mut names = named(false);
        if names.iter().collect::<HashSet<_>>().len() < names.len() {
            names = named(true);
        }
        Self {
            indices: found.iter().map(|codes| codes.to_vec()).zip(0..).collect(),
            columns,
            names,
        }
    }

    /// The index of a row's combination, which must be among those that were seen.
    pub(super) fn index(&self, codes: &[u32]) -> usize {
        self.indices[&codes[self.columns.clone()]]
    }

    /// The same, or `None` for a row that lacks a label.
    pub(super) fn get(&self, codes: &[u32]) -> Option<usize> {
        self.indices.get(&codes[self.columns.clone()]).copied()
    }

    /// Each column, with its level in each combination.
    pub(super) fn factors(&self, levels: &[Levels]) -> Vec<Factor> {
        let factor = |(j, levels): (usize, &Levels)| {
            let mut of_states = vec![0; self.names.len()];
            self.indices.iter().for_each(|(codes, &index)| {
                of_states[index] = levels.ranks()[codes[j] as usize] as usize
            });
            Factor::new(levels.column(), levels.sorted(), &of_states)
        };
        levels[self.columns.clone()]
            .iter()
            .enumerate()
            .map(factor)
            .collect()
    }

    /// Spells the names as `wanted` does, where they differ only as two spellings of a level may.
    pub(super) fn respell(&mut self, levels: &[Levels], wanted: &[String]) -> Result<()> {
        let mut renamed: HashMap<usize, &String> = HashMap::default();
        for label in wanted {
            let Some(index) = self.find(&levels[self.columns.clone()], label) else {
                continue;
            };
            if let Some(other) = renamed.insert(index, label) {
                return usage(format!(
                    "'{other}' and '{label}' are one state; give it once, or use --exact-labels"
                ));
            }
        }
        for (index, label) in renamed {
            self.names[index].clone_from(label);
        }
        Ok(())
    }

    fn find(&self, levels: &[Levels], label: &str) -> Option<usize> {
        if let Some(index) = self.names.iter().position(|name| name == label) {
            return Some(index);
        }
        let code = |(part, levels): (&str, &Levels)| {
            let rank = levels.rank_of(part)?;
            Some(
                levels
                    .ranks()
                    .iter()
                    .position(|&other| other as usize == rank)? as u32,
            )
        };
        let codes: Vec<u32> = label
            .splitn(levels.len(), '/')
            .zip(levels)
            .map(code)
            .collect::<Option<_>>()?;
        self.indices.get(&codes).copied()
    }
}

/// Watches for a label that comes back after others, as a weekday or a reused batch number does.
#[derive(Default)]
pub(super) struct Runs {
    current: Vec<u32>,
    seen: HashSet<Vec<u32>>,
    /// The codes of the first row at which a label came back.
    returned: Option<Vec<u32>>,
}

impl Runs {
    /// Takes the codes of the next row, of which those in `columns` make its label.
    pub(super) fn push(&mut self, codes: &[u32], columns: Range<usize>) {
        let label = &codes[columns];
        if self.returned.is_none() && label != self.current {
            self.current = label.to_vec();
            if !self.seen.insert(label.to_vec()) {
                self.returned = Some(codes.to_vec());
            }
        }
    }

    pub(super) fn warning(&self, subgroups: &Labels) -> Option<String> {
        let name = &subgroups.names[subgroups.index(self.returned.as_ref()?)];
        Some(format!(
            "the rows of subgroup '{name}' are not together in the file, and all rows with one label \
             were taken as one subgroup; if labels are reused, give --subgroup a column that tells them apart"
        ))
    }
}

/// A warning for groups of one row among much larger ones, since a mistyped label looks like that.
pub(super) fn lone_groups(names: &[String], sizes: &[u64]) -> Option<String> {
    const USUAL_SIZE: u64 = 5;
    const SHOWN: usize = 5;
    let lone = names.iter().zip(sizes).filter(|&(_, &size)| size == 1);
    let lone: Vec<String> = lone.map(|(name, _)| format!("'{name}'")).collect();
    let is_odd = !lone.is_empty() && sizes.iter().sum::<u64>() >= USUAL_SIZE * sizes.len() as u64;
    is_odd.then(|| {
        let more = if lone.len() > SHOWN { " and others" } else { "" };
        format!(
            "only one row has the group label {}{more}; if that is a mistake, correct it or choose the groups with --where",
            lone[..lone.len().min(SHOWN)].join(" or ")
        )
    })
}

/// With `quoted`, a level that holds a slash or a quote is put in quotes, so that no two joins agree.
fn join<'a>(levels: impl Iterator<Item = &'a String>, quoted: bool) -> String {
    let spell = |level: &String| {
        if quoted && level.contains(['/', '"']) {
            format!("\"{}\"", level.replace('"', "\"\""))
        } else {
            level.clone()
        }
    };
    levels.map(spell).collect::<Vec<_>>().join("/")
}
