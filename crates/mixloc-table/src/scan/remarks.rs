//! Oddities that do not stop a file being read, but that its user should hear of.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{counted, quoted};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remark {
    Comment,
    Note,
    RepeatedHeader,
    SwallowedRows,
    Windows1252,
    Thousands,
    /// How the program named marks a missing value.
    Mark(&'static str),
    MissingText,
}

struct Instances {
    count: u64,
    first_row: u64,
    first_text: String,
}

/// Counts each kind of remark, and remembers its first instance.
#[derive(Default)]
pub(super) struct Remarks {
    seen: BTreeMap<Remark, Instances>,
    /// Which of the values given to `--na` have matched.
    pub(super) matched: BTreeSet<usize>,
}

impl Remarks {
    pub(super) fn add(&mut self, remark: Remark, row: u64, text: &str) {
        let first = || Instances {
            count: 0,
            first_row: row,
            first_text: quoted(text),
        };
        let instances = self.seen.entry(remark).or_insert_with(first);
        if row < instances.first_row {
            (instances.first_row, instances.first_text) = (row, quoted(text));
        }
        instances.count += 1;
    }

    /// Adds those of a chunk that has `rows` rows above it.
    pub(super) fn append(&mut self, later: Self, rows: u64) {
        self.matched.extend(later.matched);
        for (remark, mut instances) in later.seen {
            instances.first_row += rows;
            let count = std::mem::take(&mut instances.count);
            self.seen.entry(remark).or_insert(instances).count += count;
        }
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.seen.iter().map(|(remark, instances)| {
            let from = if instances.count > 1 {
                "the first is "
            } else {
                ""
            };
            let first = format!(
                "({from}{} in row {})",
                instances.first_text, instances.first_row
            );
            let some = |noun| counted(instances.count, noun);
            match remark {
                Remark::Comment => format!("passed over {} {first}", some("comment")),
                Remark::Note => format!("passed over {} with no data {first}", some("note")),
                Remark::RepeatedHeader => {
                    format!("passed over {} {first}", some("repeated header"))
                }
                Remark::SwallowedRows => format!(
                    "found what look like whole rows inside {} {first}; if the quotes are strays \
                     or ditto marks, give --quote none",
                    some("quoted field")
                ),
                Remark::Windows1252 => format!(
                    "read labels that are not UTF-8 as Windows-1252 {first}; if they look wrong, \
                     give --encoding"
                ),
                Remark::Mark(program) => format!(
                    "read {0} as missing (first in row {1}), since {program} writes missing values so; \
                     if it is a value, give --not-na {0}",
                    instances.first_text, instances.first_row
                ),
                Remark::MissingText => format!(
                    "read the text {0} as missing (first in row {1}); if it is a label, give --not-na {0}",
                    instances.first_text, instances.first_row
                ),
                Remark::Thousands => format!(
                    "read a thousands separator in {} {first}, going by the decimal mark of other \
                     columns; --decimal settles it",
                    some("value")
                ),
            }
        })
    }
}
