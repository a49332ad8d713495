//! What to read from each row.

use std::ops::Range;

use mixloc_table::Selection;

use crate::reading::Field;

/// The most levels of a column of groups or states.
const LEVELS: usize = 10_000;
/// The most levels of a text column that becomes indicators.
const INDICATORS: usize = 200;
/// The most subgroups of a chart, or strata.
const BLOCKS: usize = 10_000_000;

/// The columns to read, and the variables to make of them.
#[derive(Default)]
pub(crate) struct Plan {
    /// The label columns, each with its limit on levels.
    labels: Vec<(Field, usize)>,
    /// The label columns of the groups and of the states.
    pub(super) groups: Range<usize>,
    pub(super) states: Range<usize>,
    /// Whether the groups stand as they first appear, rather than sorted.
    pub(super) in_file_order: bool,
    /// The number columns.
    numbers: Vec<Field>,
    pub(super) variables: Vec<Variable>,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) source: Source,
}

/// Where a variable comes from, among the number columns or the label columns.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Number(usize),
    Difference(usize, usize),
    Text(usize),
}

impl Plan {
    pub(crate) fn group_by(&mut self, fields: Vec<Field>) {
        self.groups = self.add_labels(fields, LEVELS);
    }

    /// Makes the subgroups of a chart the groups.
    pub(crate) fn subgroup_by(&mut self, fields: Vec<Field>) {
        self.groups = self.add_labels(fields, BLOCKS);
        self.in_file_order = true;
    }

    pub(crate) fn state_by(&mut self, fields: Vec<Field>) {
        self.states = self.add_labels(fields, LEVELS);
    }

    /// Makes the strata of a permutation test the states.
    pub(crate) fn stratify_by(&mut self, fields: Vec<Field>) {
        self.states = self.add_labels(fields, BLOCKS);
    }

    /// Adds variables that must hold numbers.
    pub(crate) fn add_numbers(&mut self, fields: Vec<Field>) {
        for field in fields {
            self.add(field.name.clone(), Source::Number(self.numbers.len()));
            self.numbers.push(field);
        }
    }

    /// Adds variables of which those that hold text become indicators.
    pub(crate) fn add_scored(&mut self, fields: Vec<Field>) {
        for field in fields {
            if field.is_numeric {
                self.add_numbers(vec![field]);
            } else {
                self.add(field.name.clone(), Source::Text(self.labels.len()));
                self.labels.push((field, INDICATORS));
            }
        }
    }

    /// Adds the difference of the last two number columns.
    pub(super) fn add_difference(&mut self, name: String) {
        let count = self.numbers.len();
        self.add(name, Source::Difference(count - 2, count - 1));
    }

    /// Makes a word in a column of numeric codes an error, rather than one more level.
    pub(crate) fn check_codes(&mut self, fields: &[Field]) {
        self.numbers
            .extend(fields.iter().filter(|field| field.is_numeric).cloned());
    }

    /// The number of variables before any become indicators.
    pub(crate) fn len(&self) -> usize {
        self.variables.len()
    }

    pub(super) fn selection(&self) -> Selection {
        let labels = self
            .labels
            .iter()
            .fold(Selection::new(), |all, (field, most)| {
                all.label(&field.key, *most)
            });
        self.numbers
            .iter()
            .fold(labels, |all, field| all.number(&field.key))
    }

    /// How many numbers and how many codes a row has.
    pub(super) fn shape(&self) -> (usize, usize) {
        (self.numbers.len(), self.labels.len())
    }

    fn add(&mut self, name: String, source: Source) {
        self.variables.push(Variable { name, source });
    }

    fn add_labels(&mut self, fields: Vec<Field>, most: usize) -> Range<usize> {
        let start = self.labels.len();
        self.labels
            .extend(fields.into_iter().map(|field| (field, most)));
        start..self.labels.len()
    }
}
