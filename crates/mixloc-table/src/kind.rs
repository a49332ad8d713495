//! The kinds of column.

/// A guess at what a column is for, from its name and its first rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Numbers with many values.
    Continuous,
    /// Numbers with two values at most, or up to five whole numbers that each recur: codes.
    Discrete,
    /// Labels that recur.
    Text,
    /// Text that seldom recurs, a row counter, or whole numbers under a name such as `id`.
    Identifier,
    /// Nothing but missing values.
    Empty,
}
