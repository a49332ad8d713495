//! Following what each filter has matched.

use super::levels::{Dictionary, Key, Label};
use super::parsed::Spelling;
use super::selection::Filter;
use crate::cell::style::{Reading, Style};
use crate::error::{Error, ErrorKind, LISTED, Result, listed, quoted};
use crate::options::Decimal;

pub(super) struct Watch<'a> {
    filter: &'a Filter,
    pub(super) column: usize,
    /// The level that each value stands for in the file being read.
    keys: Vec<Key>,
    is_matched: Vec<bool>,
    matched: Dictionary,
    /// The first few levels, to list if a value matches none.
    seen: Dictionary,
}

impl<'a> Watch<'a> {
    pub(super) fn new(filter: &'a Filter, column: usize) -> Self {
        Self {
            filter,
            column,
            keys: Vec::new(),
            is_matched: vec![false; filter.values().len()],
            matched: Dictionary::default(),
            seen: Dictionary::default(),
        }
    }

    /// The levels to keep in a file whose column has `style`.
    ///
    /// A point in a filter's value is a decimal point. A comma is read as the file's would be.
    pub(super) fn start_file(&mut self, style: Style, is_exact: bool) -> Vec<Key> {
        let key = |value: &String| {
            let is_as_in_file = value.contains(',') || style.read(value) == Reading::Ambiguous;
            let style = if is_as_in_file {
                style
            } else {
                Style::known(Decimal::Point)
            };
            Label::new(value, style, is_exact).key
        };
        self.keys = self.filter.values().iter().map(key).collect();
        self.keys.clone()
    }

    pub(super) fn note(&mut self, spellings: &[Spelling]) {
        for Spelling { label, passes, .. } in spellings {
            if self.seen.len() <= LISTED {
                self.seen.code(label);
            }
            if *passes {
                self.matched.code(label);
                for (is_matched, key) in self.is_matched.iter_mut().zip(&self.keys) {
                    *is_matched |= *key == label.key;
                }
            }
        }
    }

    /// Fails if a value matched no row. Otherwise gives any warning about merged spellings.
    pub(super) fn finish(self, column: &str) -> Result<Option<String>> {
        let Some(unmatched) = self.is_matched.iter().position(|is_matched| !is_matched) else {
            return Ok(self.matched.merge_warning(column));
        };
        let levels = match self.seen.len() {
            0 => "the column has only missing values".to_owned(),
            _ => format!(
                "the column holds {}",
                listed(self.seen.into_levels(column, false).sorted())
            ),
        };
        let value = quoted(&self.filter.values()[unmatched]);
        let message = format!("no row has the --where value {value}; {levels}");
        Err(Error::new(ErrorKind::NotFound, message).in_column(column))
    }
}
