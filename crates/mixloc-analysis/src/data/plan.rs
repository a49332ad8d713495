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
    /// How many of the first variables are regressors, and how many of the last are covariates.
    pub(crate) regressors: usize,
    pub(super) covariates: usize,
    /// Whether the states are strata.
    pub(super) is_stratified: bool,
    /// The label columns of the subjects.
    pub(super) subjects: Range<usize>,
    /// The label columns that may identify subjects, though no option says so.
    pub(super) suspects: Range<usize>,
    /// Whether a row is kept though some of its responses are missing.
    pub(crate) keeps_gaps: bool,
    /// How the command would keep such rows, if that is to be advised.
    pub(super) way_to_keep: Option<&'static str>,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) source: Source,
}

/// Where a variable comes from, among the number columns or the label columns.
#[derive(Clone, Copy, PartialEq)]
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
        self.is_stratified = !fields.is_empty();
        self.states = self.add_labels(fields, BLOCKS);
    }

    /// Makes the rows of each subject in each group count as one.
    pub(crate) fn identify_by(&mut self, fields: Vec<Field>) {
        self.subjects = self.add_labels(fields, BLOCKS);
    }

    pub(super) fn suspect(&mut self, fields: Vec<Field>) {
        self.suspects = self.add_labels(fields, usize::MAX);
    }

    /// Adds the covariates, after which no variable may be added.
    pub(crate) fn adjust_for(&mut self, fields: Vec<Field>) {
        self.covariates = fields.len();
        self.add_scored(fields);
    }

    /// Adds variables that become indicators even if they hold numbers.
    pub(crate) fn add_labelled(&mut self, fields: Vec<Field>) {
        for field in fields {
            self.add(field.name.clone(), Source::Text(self.labels.len()));
            self.labels.push((field, INDICATORS));
        }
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
                self.add_labelled(vec![field]);
            }
        }
    }

    /// Reads number columns that are no variables themselves.
    pub(super) fn read_numbers(&mut self, fields: impl IntoIterator<Item = Field>) {
        self.numbers.extend(fields);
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

    /// The variables that are neither regressors nor covariates.
    pub(crate) fn responses(&self) -> Range<usize> {
        self.regressors..self.len() - self.covariates
    }

    /// The names of some label columns.
    pub(super) fn label_names(&self, columns: Range<usize>) -> Vec<String> {
        let fields = self.labels[columns].iter();
        fields.map(|(field, _)| field.name.clone()).collect()
    }

    /// The names of the columns that a row may lack when gaps are kept.
    pub(super) fn outcome_names(&self) -> Vec<String> {
        let mut names = self.label_names(if self.is_stratified {
            0..0
        } else {
            self.states.clone()
        });
        names.extend(
            self.variables[self.responses()]
                .iter()
                .map(|variable| variable.name.clone()),
        );
        names
    }

    pub(super) fn selection(&self) -> Selection {
        // What one row of a subject lacks, another may have.
        let is_pooled = !self.subjects.is_empty();
        let others = || {
            self.variables[..self.regressors]
                .iter()
                .chain(&self.variables[self.responses().end..])
        };
        let may_lack =
            |source| is_pooled || (self.keeps_gaps && others().all(|other| other.source != source));
        let mut all = Selection::new();
        for (column, (Field { key, .. }, most)) in self.labels.iter().enumerate() {
            let is_design = self.groups.contains(&column) || self.states.contains(&column);
            all = match column {
                _ if self.subjects.contains(&column) => all.label(key, *most),
                _ if is_pooled || self.suspects.contains(&column) => all.optional_label(key, *most),
                _ if self.groups.contains(&column) && !self.in_file_order => all.group(key, *most),
                _ if !is_design && may_lack(Source::Text(column)) => all.optional_label(key, *most),
                _ => all.label(key, *most),
            };
        }
        for (column, Field { key, .. }) in self.numbers.iter().enumerate() {
            all = if may_lack(Source::Number(column)) {
                all.optional_number(key)
            } else {
                all.number(key)
            };
        }
        all
    }

    /// How many numbers and how many codes a row has.
    pub(super) fn shape(&self) -> (usize, usize) {
        (self.numbers.len(), self.labels.len())
    }

    fn add(&mut self, name: String, source: Source) {
        self.variables.push(Variable { name, source });
    }

    fn add_labels(&mut self, fields: Vec<Field>, most: usize) -> Range<usize> {
        if fields.is_empty() {
            return 0..0;
        }
        let start = self.labels.len();
        self.labels
            .extend(fields.into_iter().map(|field| (field, most)));
        start..self.labels.len()
    }
}
