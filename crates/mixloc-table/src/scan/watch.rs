//! Following what each filter on labels has matched.

use super::filter::{Filter, Test};
use super::levels::Dictionary;
use super::parsed::Spelling;
use crate::cell::label::Key;
use crate::error::{Error, ErrorKind, LISTED, Result, listed, quoted};

pub(super) struct Watch<'a> {
    filter: &'a Filter,
    /// The level that each value stands for in the file being read.
    pub(super) keys: Vec<Key>,
    is_matched: Vec<bool>,
    matched: Dictionary,
    /// The first few levels, to list if a value matches none.
    seen: Dictionary,
}

impl<'a> Watch<'a> {
    pub(super) fn new(filter: &'a Filter) -> Self {
        Self {
            filter,
            keys: Vec::new(),
            is_matched: vec![filter.test.is_bound(); filter.values().len()],
            matched: Dictionary::default(),
            seen: Dictionary::default(),
        }
    }

    pub(super) fn note(&mut self, spellings: &[Spelling]) {
        for Spelling { label, .. } in spellings {
            if self.seen.len() <= LISTED {
                self.seen.code(label);
            }
            for (is_matched, key) in self.is_matched.iter_mut().zip(&self.keys) {
                if label.answers_to(key) {
                    *is_matched = true;
                    self.matched.code(label);
                }
            }
        }
    }

    /// Fails if a value to keep matched no row. Otherwise gives any warning.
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
        let error = Error::new(ErrorKind::NotFound, message).in_column(column);
        match self.filter.test {
            Test::NotAmong => Ok(Some(format!("in {error}"))),
            _ => Err(error),
        }
    }
}
