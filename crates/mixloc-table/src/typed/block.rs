//! What a typed source gives: a description of its columns, and then blocks of their rows.

use super::cells::{Cells, View};
use super::charset::Charset;
use super::field::Field;
use crate::error::Result;

pub(crate) struct Dataset {
    pub(crate) format: &'static str,
    pub(crate) charset: Option<Charset>,
    pub(crate) fields: Vec<Field>,
    pub(crate) warnings: Vec<String>,
    pub(crate) reader: Box<dyn Columns>,
}

pub(crate) trait Columns: Send {
    /// The next `rows` rows of `columns`, of which there is at least one. Only the end of the data
    /// gives fewer rows, and a source that is cut short gives an error instead.
    fn read(&mut self, columns: &[usize], rows: usize) -> Result<Vec<Cells>>;
}

pub(crate) struct Block {
    pub(crate) rows: usize,
    pub(crate) rows_above: u64,
    /// The columns that were read, in order, and their cells.
    pub(crate) columns: Vec<usize>,
    pub(crate) cells: Vec<Cells>,
}

impl Block {
    /// Panics unless `column` was read.
    pub(crate) fn column(&self, column: usize) -> View<'_> {
        self.cells[self.columns.partition_point(|&other| other < column)].view()
    }
}
