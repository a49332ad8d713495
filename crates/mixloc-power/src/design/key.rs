//! Naming the key of a design that an error is about.

use crate::Error;

/// A table of a design file.
#[derive(Debug, Clone, Copy)]
pub(super) enum Place {
    Top,
    Null,
    /// The group with this index, from 0.
    Group(usize),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Key<'a> {
    place: Place,
    name: &'a str,
}

impl Place {
    pub(super) fn key(self, name: &str) -> Key<'_> {
        Key { place: self, name }
    }
}

impl Key<'_> {
    /// `problem` continues a sentence that the key begins.
    pub(super) fn error(self, problem: impl Into<String>) -> Error {
        let name = self.name.escape_debug();
        let key = match self.place {
            Place::Top => format!("`{name}`"),
            Place::Null => format!("`{name}` of [null]"),
            Place::Group(index) => format!("`{name}` of group {}", index + 1),
        };
        let problem = problem.into();
        Error::Design { key, problem }
    }
}
