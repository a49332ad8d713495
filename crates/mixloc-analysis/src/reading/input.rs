//! The opened files, and the roles of their columns.

use foldhash::HashMap;
use mixloc_table::{Batch, Column, Filter, Kind, Scan, Selection, Table};

use super::{options::Reading, source::Source};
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
    /// The flag that gave each column its role, by the column's address, as names may repeat.
    taken: HashMap<*const Column, &'static str>,
}

impl<'a> Input<'a> {
    pub(crate) fn open(
        source: &'a Source,
        reading: &'a Reading,
        notes: Notes,
        job: &'a Job,
    ) -> Result<Self> {
        job.status(|| "reading".to_owned());
        Ok(Self {
            filters: reading.filters()?,
            table: source.open(&reading.options()?)?,
            source,
            reading,
            job,
            notes,
            taken: HashMap::default(),
        })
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
        for Field { key, name, .. } in &fields {
            match self.taken.insert(self.table.column(key)?, flag) {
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
        Ok(fields)
    }

    /// Says in the report what some columns are for.
    pub(crate) fn describe(&mut self, role: &'static str, fields: &[Field]) {
        let names = fields.iter().map(|field| field.name.clone());
        self.notes.roles.push((role, names.collect()));
    }

    /// The columns that have no role yet, and that `--where` does not hold at one value.
    pub(crate) fn others(&self) -> Result<Vec<Field>> {
        let fixed = self
            .filters
            .iter()
            .filter(|filter| filter.values().len() == 1);
        let fixed = fixed.map(|filter| Ok(std::ptr::from_ref(self.table.column(filter.column())?)));
        let fixed: Vec<_> = fixed.collect::<Result<_>>()?;
        let is_free = |column: &&Column| {
            let address = std::ptr::from_ref(*column);
            !self.taken.contains_key(&address) && !fixed.contains(&address)
        };
        Ok(self
            .table
            .columns()
            .iter()
            .filter(is_free)
            .map(|column| Field::new(column.name(), column))
            .collect())
    }

    /// Reads lists of names and of ranges such as `first..last`. A column's own name wins, even if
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
                    Some((first, last)) if self.table.column(item).is_err() => {
                        fields.extend(self.range(first, last)?)
                    }
                    _ => fields.push(Field::new(item, self.table.column(item)?)),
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
        let filters = &self.filters;
        let selection = filters.iter().cloned().fold(selection, Selection::filter);
        let mut scan = self.table.scan(&selection, map, |batch, mapped| {
            self.job
                .status(|| format!("reading: {} rows", batch.first_row()));
            reduce(batch, mapped)
        })?;
        let mut notes = self.notes;
        notes.sources = scan
            .detected
            .iter()
            .map(|found| (found.file.clone(), found.to_string()))
            .collect();
        notes.filters = filters
            .iter()
            .map(|filter| format!("{}={}", filter.column(), filter.values().join(",")))
            .collect();
        notes.dropped = scan.dropped;
        scan.missing
            .sort_by_key(|missing| std::cmp::Reverse(missing.rows));
        let causes = scan.missing.iter().filter(|gap| !gap.is_optional);
        let missing = causes.map(|missing| missing.column.clone());
        notes.missing = missing.collect();
        if let Some(note) = scan.dropped_note() {
            self.job.explain_on_error(note);
        }
        self.job.warn_on_error(&scan.warnings);
        notes.warn(&scan.warnings);
        Ok((scan, notes))
    }
}
