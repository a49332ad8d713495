//! Columns that the caller holds in memory.

use std::fmt;
use std::sync::Arc;

use super::block::{Columns, Dataset};
use super::cells::{Cells, Data, Slice, Texts};
use super::field::{Field, Meaning};
use crate::error::{Error, ErrorKind, Result, counted, quoted};

/// The values of one column, for [`Table::from_columns`](crate::Table::from_columns).
///
/// A buffer is anything that lends a slice, such as a `Vec` or an `Arc<[T]>`. It is kept and
/// shared, not copied, so that clones are cheap. Booleans and texts are coded once.
#[derive(Clone)]
pub struct Values {
    cells: Cells,
    meaning: Meaning,
    description: String,
}

impl Values {
    fn new(cells: Cells, meaning: Meaning) -> Self {
        Self {
            cells,
            meaning,
            description: String::new(),
        }
    }

    /// Numbers, of which NaN is missing. An infinite one is an error if it is read as a number.
    pub fn floats(buffer: impl AsRef<[f64]> + Send + Sync + 'static) -> Self {
        Self::new(
            Cells::new(Data::Floats(Slice::new(buffer))),
            Meaning::Number,
        )
    }

    /// Whole numbers. As labels they keep every digit.
    pub fn integers(buffer: impl AsRef<[i64]> + Send + Sync + 'static) -> Self {
        Self::new(
            Cells::new(Data::Integers(Slice::new(buffer))),
            Meaning::Number,
        )
    }

    /// The labels `FALSE` and `TRUE`, which are 0 and 1 if they are read as numbers.
    pub fn booleans(values: impl AsRef<[bool]>) -> Self {
        let values: Vec<i64> = values.as_ref().iter().map(|&truth| truth.into()).collect();
        Self {
            meaning: Meaning::Boolean,
            ..Self::integers(values)
        }
    }

    /// Texts, which are read as the cells of a file are. `None` is missing.
    pub fn text<S: AsRef<str>>(values: impl IntoIterator<Item = Option<S>>) -> Self {
        let mut texts = Texts::default();
        for value in values {
            texts.push(value.as_ref().map(|text| text.as_ref().as_bytes()));
        }
        Self::new(
            texts.finish(|bytes| String::from_utf8_lossy(bytes).into_owned()),
            Meaning::Text,
        )
    }

    /// Positions among `labels`, from 0. A negative one is missing.
    ///
    /// The column is not [numeric](crate::Column::is_numeric) even if its labels are numbers.
    pub fn categorical<S: Into<String>>(
        codes: impl AsRef<[i32]> + Send + Sync + 'static,
        labels: impl IntoIterator<Item = S>,
    ) -> Self {
        let labels = Arc::new(labels.into_iter().map(Into::into).collect());
        Self::new(
            Cells::new(Data::Codes(Slice::new(codes), labels)),
            Meaning::Categorical { is_ordered: false },
        )
    }

    /// A column of `what`, such as `lists`, which is an error only if it is read.
    pub fn unreadable(rows: usize, what: &'static str) -> Self {
        Self {
            meaning: Meaning::Unreadable(what),
            ..Self::categorical(vec![-1; rows], [""; 0])
        }
    }

    /// Keeps the levels of a categorical column in the order of its labels, as R's factors do,
    /// instead of sorting them. Other columns are unchanged.
    pub fn ordered(mut self) -> Self {
        if let Meaning::Categorical { is_ordered } = &mut self.meaning {
            *is_ordered = true;
        }
        self
    }

    /// Makes the values missing wherever `nulls` is true.
    pub fn with_nulls(mut self, nulls: impl AsRef<[bool]> + Send + Sync + 'static) -> Self {
        self.cells.nulls = Some(Slice::new(nulls));
        self
    }

    /// Gives the column a variable label, for [`Column::description`](crate::Column::description).
    pub fn described(mut self, description: impl Into<String>) -> Self {
        self.description = description.into();
        self
    }

    /// How many values there are, missing ones included.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn problem(&self, rows: usize, first: &str) -> Option<String> {
        let own = self.cells.len();
        if own != rows {
            return Some(format!(
                "it has {} but column {} has {rows}",
                counted(own as u64, "value"),
                quoted(first)
            ));
        }
        if let Some(nulls) = self
            .cells
            .nulls
            .as_ref()
            .filter(|nulls| nulls.len() != rows)
        {
            return Some(format!(
                "it has {} but marks for {} nulls",
                counted(rows as u64, "value"),
                nulls.len()
            ));
        }
        let Data::Codes(codes, labels) = &self.cells.data else {
            return None;
        };
        let is_null = |row: usize| self.cells.nulls.as_ref().is_some_and(|nulls| nulls[row]);
        let (_, code) = codes
            .iter()
            .enumerate()
            .find(|&(row, &code)| i64::from(code) >= labels.len() as i64 && !is_null(row))?;
        Some(format!(
            "it has the code {code} but only {}, and codes start at 0",
            counted(labels.len() as u64, "label")
        ))
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Values")
            .field("meaning", &self.meaning)
            .field("rows", &self.cells.len())
            .finish_non_exhaustive()
    }
}

pub(crate) fn dataset(columns: Vec<(String, Values)>) -> Result<Dataset> {
    for (name, values) in &columns {
        if let Some(problem) = values.problem(columns[0].1.cells.len(), &columns[0].0) {
            return Err(Error::new(ErrorKind::Usage, problem).in_column(name));
        }
    }
    let field =
        |(name, values): &(String, Values)| Field::new(name, &values.description, values.meaning);
    Ok(Dataset {
        format: "columns",
        charset: None,
        fields: columns.iter().map(field).collect(),
        warnings: Vec::new(),
        reader: Box::new(Memory {
            columns: columns
                .into_iter()
                .map(|(_, values)| values.cells)
                .collect(),
            row: 0,
        }),
    })
}

struct Memory {
    columns: Vec<Cells>,
    row: usize,
}

impl Columns for Memory {
    fn read(&mut self, columns: &[usize], rows: usize) -> Result<Vec<Cells>> {
        let rows = self.row..self.columns[0].len().min(self.row + rows);
        self.row = rows.end;
        Ok(columns
            .iter()
            .map(|&column| self.columns[column].part(rows.clone()))
            .collect())
    }
}
