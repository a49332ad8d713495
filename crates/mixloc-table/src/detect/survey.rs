//! Telling the header from the titles above it and the data below it.

use super::sample::Row;
use crate::cell::missing::MissingValues;
use crate::cell::number::is_number;
use crate::cell::text::fold;
use crate::delimited::dialect::Dialect;
use crate::error::{Error, ErrorKind, Result, listed};

const JUDGED_ROWS: usize = 200;
const JUDGED_COLUMNS: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Content {
    Blank,
    Missing,
    Number,
    Word,
}

/// What the top rows hold, cell by cell.
pub(super) struct Survey<'a> {
    rows: Vec<&'a Row<'a>>,
    dialect: &'a Dialect,
    contents: Vec<Vec<Content>>,
    /// The columns that most rows fill, and those of them that hold numbers.
    dense: Vec<usize>,
    numeric: Vec<usize>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(all: &[&'a Row<'a>], dialect: &'a Dialect, missing: &MissingValues) -> Self {
        let content = |field: &&[u8]| match &*dialect.trimmed(field) {
            "" => Content::Blank,
            text if missing.has_text(text) => Content::Missing,
            text if is_number(text) => Content::Number,
            _ => Content::Word,
        };
        // Of the comments at the top only the last can be a header, as in "#id,x,y", or the first
        // of several that are shaped so, as when "#unit,kg,m" follows.
        let comments = all
            .iter()
            .take_while(|row| row.starts_with_hash(dialect))
            .count();
        let (above, below) = all.split_at(if comments == all.len() { 0 } else { comments });
        let is_shaped = |row: &&&Row<'_>| {
            row.fields.len() == below[0].fields.len()
                && !dialect.trimmed(row.fields[0]).starts_with("# ")
        };
        let top = above
            .iter()
            .rev()
            .take_while(is_shaped)
            .last()
            .or(above.last());
        let rows: Vec<_> = top
            .into_iter()
            .chain(below)
            .copied()
            .take(JUDGED_ROWS)
            .collect();
        let contents: Vec<Vec<_>> = rows
            .iter()
            .map(|row| {
                row.fields
                    .iter()
                    .take(JUDGED_COLUMNS)
                    .map(content)
                    .collect()
            })
            .collect();
        // Titles can outnumber the rows of a small table, so the lower half describes the columns.
        let lower = &contents[contents.len() / 2..];
        let wide: Vec<_> = lower.iter().filter(|row| filled(row) > 1).collect();
        let lower = if wide.is_empty() {
            lower.iter().collect()
        } else {
            wide
        };
        let count = |column: usize, wanted: &[Content]| {
            lower
                .iter()
                .filter(|row| wanted.contains(&cell(row, column)))
                .count()
        };
        let width = lower.iter().map(|row| row.len()).max().unwrap_or(0);
        let is_dense = |&column: &usize| 2 * count(column, &[Content::Blank]) < lower.len();
        let is_numeric =
            |&column: &usize| count(column, &[Content::Number]) > count(column, &[Content::Word]);
        let dense: Vec<usize> = (0..width).filter(is_dense).collect();
        let numeric = dense.iter().copied().filter(is_numeric).collect();
        Self {
            rows,
            dialect,
            contents,
            dense,
            numeric,
        }
    }

    /// The number of the row that names the columns.
    pub(super) fn header_row(&self) -> Result<u64> {
        let mut indices = 0..self.rows.len();
        let found = indices.find(|&index| self.spans_table(index) && !self.is_preamble(index));
        let mut index = found.unwrap_or(0);
        // A header that leaves some columns unnamed stands above the first full row.
        if self.has_numbers_in_place(index) {
            let above = (0..index).rfind(|&above| !self.has_numbers_in_place(above));
            index = above
                .filter(|&above| self.could_name(above))
                .unwrap_or(index);
        }
        if self.is_data(index) {
            let row = self.rows[index];
            let message = format!(
                "the first row holds data rather than names ({}); give --header-row 0 if the \
                 columns have no names, or --header-row {} if these are their names",
                listed(
                    row.fields
                        .iter()
                        .take(5)
                        .map(|field| self.dialect.trimmed(field))
                ),
                row.number
            );
            return Err(Error::new(ErrorKind::Ambiguous, message).in_row(row.number));
        }
        Ok(self.rows[index].number)
    }

    /// Whether a row fills every dense column, except perhaps one of row names.
    fn spans_table(&self, index: usize) -> bool {
        let row = &self.contents[index];
        let is_filled = |column: usize| cell(row, column) != Content::Blank;
        let Some((_, rest)) = self.dense.split_first() else {
            return true;
        };
        let is_shifted = || {
            rest.iter().all(|&column| is_filled(column - 1))
                && !self.dialect.is_sheet
                && row.len() == self.dense.len() - 1
        };
        filled(row) >= self.dense.len().min(2)
            && (rest.iter().all(|&column| is_filled(column)) || is_shifted())
    }

    /// Whether a row as wide as the table is a comment or a title, with the header below it.
    fn is_preamble(&self, index: usize) -> bool {
        let Some(next) = self.rows.get(index + 1) else {
            return false;
        };
        let row = self.rows[index];
        let is_comment = row.starts_with_hash(self.dialect) && !next.starts_with_hash(self.dialect);
        if self.numeric.is_empty() {
            return is_comment;
        }
        let is_header =
            |below: usize| self.has_words_over_numbers(below) && self.spans_table(below);
        let is_set_apart = |below: usize| self.rows[below].number > self.rows[below - 1].number + 1;
        let is_weaker = is_comment
            || row.fields.len() != next.fields.len()
            || !self.has_words_over_numbers(index)
            || self.dialect.trimmed(row.fields[0]).contains(": ");
        // A block of "key,value" rows may run on for a while before the blank row.
        let block = (index + 1..self.rows.len()).take(20);
        let mut block = block.take_while(|&below| !self.is_data(below));
        (is_weaker && is_header(index + 1))
            || block.any(|below| {
                is_set_apart(below) && is_header(below) && !self.share_a_name(index, below)
            })
    }

    /// Rows that share a name head two tables, and the first must not be lost as a title.
    fn share_a_name(&self, index: usize, below: usize) -> bool {
        let names = |index: usize| {
            let fields = self.rows[index].fields.iter().take(JUDGED_COLUMNS);
            fields
                .map(|field| fold(&self.dialect.text(field)))
                .filter(|name| !name.is_empty())
        };
        let upper: Vec<String> = names(index).collect();
        names(below).any(|name| upper.contains(&name))
    }

    fn could_name(&self, index: usize) -> bool {
        let row = &self.contents[index];
        filled(row) > 1 && 2 * filled(row) >= self.dense.len() && !row.contains(&Content::Number)
    }

    fn has_words_over_numbers(&self, index: usize) -> bool {
        let is_word = |&column: &usize| cell(&self.contents[index], column) == Content::Word;
        self.numeric.iter().all(is_word)
    }

    fn has_numbers_in_place(&self, index: usize) -> bool {
        let mut cells = self
            .numeric
            .iter()
            .map(|&column| cell(&self.contents[index], column));
        cells.clone().any(|content| content == Content::Number)
            && cells.all(|content| content != Content::Word)
    }

    /// Names can be numbers, such as years, so a row is data only if any words in it recur below.
    fn is_data(&self, index: usize) -> bool {
        let row = self.rows[index];
        let recurs = |&column: &usize| {
            self.rows[index + 1..]
                .iter()
                .any(|below| below.fields.get(column) == row.fields.get(column))
        };
        let is_word = |column: &&usize| cell(&self.contents[index], **column) == Content::Word;
        let mut words = self.dense.iter().filter(is_word).peekable();
        self.has_numbers_in_place(index) && (words.peek().is_none() || words.any(recurs))
    }
}

fn cell(row: &[Content], column: usize) -> Content {
    row.get(column).copied().unwrap_or(Content::Blank)
}

fn filled(row: &[Content]) -> usize {
    row.iter()
        .filter(|&&content| content != Content::Blank)
        .count()
}
