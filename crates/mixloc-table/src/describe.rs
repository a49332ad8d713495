//! What a whole table holds, column by column.

use crate::column::Column;
use crate::error::{Error, Result};
use crate::kind::Kind;
use crate::scan::{Batch, MISSING, Scan, Selection, UNLISTED};
use crate::table::Table;

/// The most levels of one column that are told apart.
const LEVELS: usize = 1000;

/// What [`Table::describe`] found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// Each column, in the order of the first file.
    pub columns: Vec<Contents>,
    /// The count of rows, how each file was read, and the warnings. These include the first cell of
    /// each column that an analysis would refuse.
    pub scan: Scan,
}

/// The values of one column, in the rows that passed the filters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Contents {
    /// Its name, kind and description.
    pub column: Column,
    /// How many values are missing. In a column of labels, these include spreadsheet errors.
    pub missing: u64,
    /// In a column of numbers, how many values are neither numbers nor missing.
    pub unreadable: u64,
    /// The least and the greatest value, for a numeric column that has any.
    pub range: Option<(f64, f64)>,
    /// Each level in order, with its count, unless the column holds measurements.
    pub levels: Vec<(String, u64)>,
    /// How many values are in other levels, once 1,000 have been found.
    pub unlisted: u64,
}

impl Table {
    /// Reads every column of the rows that `rows` keeps, counted as it says. Give it no columns.
    ///
    /// ```
    /// use mixloc_table::{Options, Selection, Table};
    ///
    /// let text = "arm,mass\nA,1.5\nB,\nB,2.5\nA,7\n";
    /// let table = Table::from_reader("trial.csv", text.as_bytes(), &Options::new())?;
    /// let [arm, mass] = &table.describe(Selection::new(), || ())?.columns[..] else { panic!() };
    /// assert_eq!(arm.levels, [("A".to_owned(), 2), ("B".to_owned(), 2)]);
    /// assert_eq!((mass.range, mass.missing), (Some((1.5, 7.0)), 1));
    /// # Ok::<(), mixloc_table::Error>(())
    /// ```
    ///
    /// `progress` is called after each batch.
    ///
    /// # Errors
    ///
    /// As for [`scan`](Self::scan), except that the faults of single cells are warnings.
    pub fn describe(self, rows: Selection, mut progress: impl FnMut()) -> Result<Description> {
        let blank = |column: &Column| Contents {
            column: column.clone(),
            missing: 0,
            unreadable: 0,
            range: None,
            levels: Vec::new(),
            unlisted: 0,
        };
        let mut columns: Vec<Contents> = self.columns().iter().map(blank).collect();
        let (mut numeric, mut labelled, mut selection) =
            (Vec::new(), Vec::new(), rows.for_description());
        for (index, column) in self
            .columns()
            .iter()
            .enumerate()
            .filter(|(_, column)| column.is_readable)
        {
            let name = self.address(index);
            if column.is_numeric() {
                selection = selection.optional_number(&name);
                numeric.push(index);
            }
            if !column.is_numeric() || column.kind() == Kind::Discrete {
                selection = selection.optional_label(&name, LEVELS);
                labelled.push((index, Vec::<u64>::new()));
            }
        }
        let add = |batch: &Batch, ()| {
            for row in 0..batch.rows() {
                let count = batch.counts().map_or(1, |counts| counts[row]);
                for (&index, &value) in numeric.iter().zip(batch.numbers_of(row)) {
                    columns[index].add_number(value, count);
                }
                for ((index, counts), &code) in labelled.iter_mut().zip(batch.codes_of(row)) {
                    let contents = &mut columns[*index];
                    match code {
                        MISSING if contents.column.is_numeric() => {}
                        MISSING => contents.missing += count,
                        UNLISTED => contents.unlisted += count,
                        _ => {
                            counts.resize(counts.len().max(code as usize + 1), 0);
                            counts[code as usize] += count;
                        }
                    }
                }
            }
            progress();
            Ok::<(), Error>(())
        };
        let scan = self.scan(&selection, |_| (), add)?;
        for ((index, counts), levels) in labelled.into_iter().zip(&scan.levels) {
            columns[index].levels = levels
                .sorted()
                .iter()
                .map(|name| (name.clone(), 0))
                .collect();
            for (&rank, count) in levels.ranks().iter().zip(counts) {
                columns[index].levels[rank as usize].1 = count;
            }
        }
        Ok(Description { columns, scan })
    }
}

impl Contents {
    fn add_number(&mut self, value: f64, count: u64) {
        if value.is_nan() {
            self.missing += count;
        } else if value.is_infinite() {
            self.unreadable += count;
        } else {
            let (low, high) = self.range.unwrap_or((value, value));
            self.range = Some((low.min(value), high.max(value)));
        }
    }
}
