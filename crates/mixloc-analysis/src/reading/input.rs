//! The opened files, and the roles of their columns.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use mixloc_table::{Batch, Column, Description, Filter, Kind, Scan, Selection, Table};

use super::{options::Reading, ratings, source::Source};
use crate::{
    error::{Result, usage},
    notes::Notes,
    session::Job,
};

/// A column that a flag names.
#[derive(Clone)]
pub(crate) struct Field {
    /// What finds it in the table, which may be a position.
    pub(crate) key: String,
    pub(crate) name: String,
    pub(crate) is_numeric: bool,
    pub(crate) kind: Kind,
    /// Whether its first rows look like those of subjects that have several rows.
    pub(crate) repeats: bool,
}

impl Field {
    fn new(key: &str, column: &Column) -> Self {
        Self {
            key: key.to_owned(),
            name: column.name().to_owned(),
            // A column that starts with missing values is most often a measurement.
            is_numeric: column.is_numeric() || column.kind() == Kind::Empty,
            kind: column.kind(),
            repeats: column.looks_like_repeated_subjects(),
        }
    }
}

/// Files whose headers have been read.
pub(crate) struct Input<'a> {
    pub(crate) source: &'a Source,
    pub(crate) reading: &'a Reading,
    pub(crate) job: &'a Job<'a>,
    filters: Vec<Filter>,
    table: Table,
    pub(crate) notes: Notes,
    /// The flag that gave each variable its role, by its name and its columns, as names may repeat.
    taken: HashMap<(String, Vec<usize>), &'static str>,
}

impl<'a> Input<'a> {
    pub(crate) fn open(
        source: &'a Source,
        reading: &'a Reading,
        notes: Notes,
        job: &'a Job,
    ) -> Result<Self> {
        job.status(|| "reading".to_owned());
        let filters = reading.filters()?;
        let table = source.open(&reading.options()?)?;
        let mut input = Self {
            filters: filters.iter().map(|filter| table.resolve(filter)).collect(),
            table,
            source,
            reading,
            job,
            notes,
            taken: HashMap::default(),
        };
        if let Some(name) = &reading.counts {
            let field = Field::new(name, input.table.column(name)?);
            input.take("counts", std::slice::from_ref(&field))?;
            input.describe("counts", &[field]);
        }
        Ok(input)
    }

    /// The columns that `--flag` lists, none of which may have another role.
    pub(crate) fn role(&mut self, flag: &'static str, lists: &[String]) -> Result<Vec<Field>> {
        let fields = self.claim(flag, lists)?;
        self.describe(flag, &fields);
        Ok(fields)
    }

    /// The columns that `--flag` lists, which may repeat or have another role.
    pub(crate) fn shared_role(
        &mut self,
        flag: &'static str,
        lists: &[String],
    ) -> Result<Vec<Field>> {
        let fields = self.fields(lists)?;
        self.describe(flag, &fields);
        Ok(fields)
    }

    /// The same as [`role`](Self::role), without a mention in the report.
    pub(crate) fn claim(&mut self, flag: &'static str, lists: &[String]) -> Result<Vec<Field>> {
        let fields = self.fields(lists)?;
        self.take(flag, &fields)?;
        Ok(fields)
    }

    fn take(&mut self, flag: &'static str, fields: &[Field]) -> Result<()> {
        for Field { key, name, .. } in fields {
            match self
                .taken
                .insert((name.clone(), self.table.sources(key)?), flag)
            {
                Some(other) if other == flag => {
                    return usage(format!("'{name}' is given twice in --{flag}"));
                }
                Some(other) => {
                    return usage(format!(
                        "'{name}' is in both --{other} and --{flag}; give it one role"
                    ));
                }
                None => {}
            }
        }
        Ok(())
    }

    /// Says in the report what some columns are for.
    pub(crate) fn describe(&mut self, role: &'static str, fields: &[Field]) {
        let names = fields.iter().map(|field| field.name.clone());
        self.notes.roles.push((role, names.collect()));
    }

    /// The columns that have no role yet, and that `--where` does not hold at one value.
    pub(crate) fn others(&self) -> Result<Vec<Field>> {
        let mut taken: HashSet<usize> = self
            .taken
            .keys()
            .flat_map(|(_, columns)| columns)
            .copied()
            .collect();
        for filter in self.filters.iter().filter(|filter| filter.fixes_value()) {
            taken.extend(self.table.sources(filter.column())?);
        }
        let free = self
            .table
            .columns()
            .iter()
            .enumerate()
            .filter(|(position, _)| !taken.contains(position));
        Ok(free
            .map(|(_, column)| Field::new(column.name(), column))
            .collect())
    }

    /// Reads lists of names, of formulas such as `log(x)`, and of ranges such as `first..last`. A column's own name wins, even if
    /// it holds a comma or dots.
    fn fields(&self, lists: &[String]) -> Result<Vec<Field>> {
        let is_name = |text: &str| {
            self.table
                .columns()
                .iter()
                .any(|column| column.name() == text)
        };
        let mut fields = Vec::new();
        for list in lists {
            let items = if is_name(list) {
                vec![list.as_str()]
            } else {
                list.split(',').collect()
            };
            for item in items {
                match item.split_once("..") {
                    _ if item.trim().is_empty() => {
                        return usage(format!("'{list}' has an empty column name"));
                    }
                    Some((first, last)) if self.table.variable(item).is_err() => {
                        fields.extend(self.range(first, last)?)
                    }
                    _ => fields.push(Field::new(item, &self.table.variable(item)?)),
                }
            }
        }
        Ok(fields)
    }

    /// The columns from `first` to `last`; an end that is empty is that of the table.
    fn range(&self, first: &str, last: &str) -> Result<Vec<Field>> {
        let columns = self.table.columns();
        let position = |name: &str, otherwise: usize| -> Result<usize> {
            let found = (!name.is_empty())
                .then(|| self.table.column(name))
                .transpose()?;
            Ok(found
                .and_then(|found| {
                    columns
                        .iter()
                        .position(|column| std::ptr::eq(column, found))
                })
                .unwrap_or(otherwise))
        };
        let (start, end) = (position(first, 0)?, position(last, columns.len() - 1)?);
        if start > end {
            return usage(format!(
                "in the range {first}..{last}, '{last}' comes before '{first}' in the file"
            ));
        }
        Ok(columns[start..=end]
            .iter()
            .map(|column| Field::new(column.name(), column))
            .collect())
    }

    /// Reads the rows that pass the filters, as [`Table::scan`] does, and notes what was found.
    pub(crate) fn read<T: Send>(
        self,
        selection: Selection,
        map: impl Fn(&Batch) -> T + Sync,
        mut reduce: impl FnMut(&Batch, T) -> Result<()>,
    ) -> Result<(Scan, Notes)> {
        let (selection, advice) = (self.rows(selection), self.advice());
        let roles = self.notes.roles.iter().flat_map(|(_, names)| names);
        let used = roles.flat_map(|name| self.table.sources(name).unwrap_or_default());
        let labels = self.labels(used.collect());
        let numeric = self
            .table
            .columns()
            .iter()
            .filter(|column| column.is_numeric() && !self.reading.score.is_empty());
        let scored: HashSet<String> = numeric.map(|column| column.name().to_owned()).collect();
        let mut scan = self.table.scan(&selection, map, |batch, mapped| {
            self.job
                .status(|| format!("reading: {} rows", batch.first_row()));
            reduce(batch, mapped)
        })?;
        let mut notes = Notes {
            labels,
            ..self.notes
        };
        note_scan(&mut notes, &scan, &self.filters);
        notes.dropped = scan.dropped;
        scan.missing
            .sort_by_key(|missing| std::cmp::Reverse(missing.rows));
        let causes = scan.missing.iter().filter(|gap| !gap.is_optional);
        notes.missing = causes.map(|missing| missing.column.clone()).collect();
        let note = scan.dropped_note();
        // That note holds the advice of some warnings.
        let unsaid = |warning: &&String| note.as_ref().is_none_or(|note| !note.contains(*warning));
        let warnings: Vec<String> = scan
            .warnings
            .iter()
            .chain(&advice)
            .filter(unsaid)
            .cloned()
            .collect();
        self.job.warn_on_error(&warnings);
        if let Some(note) = note {
            self.job.explain_on_error(note);
        }
        notes.warn(advice);
        for levels in &scan.levels {
            let has_role = |role: &str| {
                notes.roles.iter().any(|(own, names)| {
                    *own == role && names.iter().any(|name| name == levels.column())
                })
            };
            if has_role("vars") || has_role("categorical") {
                let warning =
                    ratings::warning(levels.column(), levels.sorted(), has_role("categorical"));
                notes.warn(warning.filter(|_| !scored.contains(levels.column())));
            }
        }
        Ok((scan, notes))
    }

    /// Reads every column of the rows that pass the filters.
    pub(crate) fn survey(self) -> Result<(Description, Notes)> {
        let (rows, advice) = (self.rows(Selection::new()), self.advice());
        let labels = self.labels((0..self.table.columns().len()).collect());
        let found = self
            .table
            .describe(rows, || self.job.status(|| "reading".to_owned()))?;
        let mut notes = Notes {
            labels,
            ..self.notes
        };
        note_scan(&mut notes, &found.scan, &self.filters);
        notes.warn(advice);
        Ok((found, notes))
    }

    fn rows(&self, selection: Selection) -> Selection {
        let selection = self
            .reading
            .counts
            .iter()
            .fold(selection, Selection::counts);
        self.filters
            .iter()
            .cloned()
            .fold(selection, Selection::filter)
    }

    /// The variable labels of some columns, in the order of the table.
    fn labels(&self, positions: BTreeSet<usize>) -> Vec<(String, String)> {
        let columns = positions
            .into_iter()
            .map(|position| &self.table.columns()[position]);
        columns
            .filter_map(|column| Some((column.name().to_owned(), column.description()?.to_owned())))
            .collect()
    }

    /// Warns of a column of counts that was given no role.
    fn advice(&self) -> Option<String> {
        let named: HashSet<&str> = self
            .taken
            .keys()
            .flat_map(|(_, columns)| columns)
            .map(|&position| self.table.columns()[position].name())
            .collect();
        let mut columns = self
            .table
            .columns()
            .iter()
            .filter(|_| self.reading.counts.is_none());
        let counts =
            columns.find(|column| column.looks_like_counts() && !named.contains(column.name()));
        counts.map(|column| {
            let name = column.name();
            format!("each row is taken as one subject; if '{name}' says how many it stands for, give --counts \"{name}\"")
})
    }
}

fn note_scan(notes: &mut Notes, scan: &Scan, filters: &[Filter]) {
    notes.sources = scan
        .detected
        .iter()
        .map(|found| (found.file.clone(), found.to_string()))
        .collect();
    notes.filters = filters.iter().map(Filter::to_string).collect();
    notes.warn(&scan.warnings);
}
