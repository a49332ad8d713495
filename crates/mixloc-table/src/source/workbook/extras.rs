//! What a sheet holds besides its values: merges, hidden rows, and the state of its formulas.

use std::collections::BTreeSet;
use std::ops::Range;

use calamine::Dimensions;

/// A row and a column, from 0.
pub(super) type Position = (u32, u32);

#[derive(Default, Clone)]
pub(super) struct Extras {
    pub(super) merges: Vec<Dimensions>,
    /// In order.
    pub(super) hidden_rows: Vec<Range<u32>>,
    pub(super) formulas: Formulas,
}

/// What was saved as the result of a formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Saved {
    Nothing,
    /// Zero or empty text, from a program that may not calculate.
    Placeholder,
    Result,
}

/// Libraries that write workbooks cannot calculate, and save a placeholder unless they are told
/// the result. A zero is believed if another formula in its column has a real result.
#[derive(Default, Clone)]
pub(super) struct Formulas {
    empty: Vec<Position>,
    placeholders: Vec<Position>,
    calculated_columns: BTreeSet<u32>,
}

impl Formulas {
    pub(super) fn add(&mut self, position: Position, saved: Saved) {
        match saved {
            Saved::Nothing => self.empty.push(position),
            Saved::Placeholder => self.placeholders.push(position),
            Saved::Result => drop(self.calculated_columns.insert(position.1)),
        }
    }

    /// The first zero that is believed, although it may be a placeholder.
    pub(super) fn first_doubted(&self) -> Option<Position> {
        let mut placeholders = self.placeholders.iter().copied();
        placeholders.find(|(_, column)| self.calculated_columns.contains(column))
    }

    pub(super) fn uncalculated(&self) -> BTreeSet<Position> {
        let refused = self
            .placeholders
            .iter()
            .filter(|(_, column)| !self.calculated_columns.contains(column));
        refused.chain(&self.empty).copied().collect()
    }
}
