//! How often the values of a column recur, which shows subjects that have several rows.

use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::sample::commonest;

/// How many distinct values are followed.
const FOLLOWED: usize = 64;

/// The fewest subjects, and the most rows for each, at which an unnamed identifier is recognised.
const SUBJECTS: usize = 10;
const ROWS_EACH: usize = 20;

/// The number of rows that hold each of the first few values, by its hash.
#[derive(Debug, Clone, Default)]
pub(super) struct Recurrence(HashMap<u64, usize>);

impl Recurrence {
    pub(super) fn add(&mut self, value: impl Hash) {
        self.add_rows(FixedState::default().hash_one(value), 1);
    }

    fn add_rows(&mut self, hash: u64, rows: usize) {
        if self.0.len() < FOLLOWED || self.0.contains_key(&hash) {
            *self.0.entry(hash).or_default() += rows;
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        let mut others: Vec<_> = other.0.into_iter().collect();
        others.sort_unstable();
        for (hash, rows) in others {
            self.add_rows(hash, rows);
        }
    }

    /// Whether there are several values, and more of them recur than a slip would explain.
    pub(super) fn has_repeats(&self) -> bool {
        let repeated = self.0.values().filter(|&&rows| rows > 1).count();
        self.0.len() > 3 && repeated > 1 && 10 * repeated >= self.0.len()
    }

    /// Whether many values have the same few rows each, as measurements seldom do.
    pub(super) fn is_regular(&self) -> bool {
        let usual = commonest(self.0.values().copied());
        let regular = self.0.values().filter(|&&rows| rows == usual).count();
        self.0.len() >= SUBJECTS
            && (2..=ROWS_EACH).contains(&usual)
            && 4 * regular >= 3 * self.0.len()
    }
}
