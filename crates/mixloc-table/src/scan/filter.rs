//! Which rows to keep.

use std::fmt;
use std::str::FromStr;

use crate::delimited::dialect::Dialect;
use crate::delimited::split::Splitter;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::names::Names;

/// Keeps the rows that have one of some values in a column, or none of them, or that lie on one
/// side of a bound. A row whose value is missing never passes.
///
/// Parses from `COLUMN=A,B` and `COLUMN!=A,B`, where values are compared as labels are, and one
/// that holds a comma goes in double quotes. Also from `COLUMN<2`, `<=`, `>` and `>=`, with a
/// number or a date such as `2024-05-01`.
///
/// ```
/// use mixloc_table::Filter;
///
/// let filter: Filter = r#"site=Oslo,"Paris, TX""#.parse()?;
/// assert_eq!(filter, Filter::new("site", ["Oslo", "Paris, TX"]));
/// assert_eq!("age >= 65".parse::<Filter>()?.column(), "age");
/// # Ok::<(), mixloc_table::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Filter {
    column: String,
    pub(super) test: Test,
    values: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    Among,
    NotAmong,
    Below,
    AtMost,
    Above,
    AtLeast,
}

const SIGNS: [(&str, Test); 7] = [
    ("!=", Test::NotAmong),
    ("<>", Test::NotAmong),
    ("<=", Test::AtMost),
    (">=", Test::AtLeast),
    ("=", Test::Among),
    ("<", Test::Below),
    (">", Test::Above),
];

impl Test {
    fn sign(self) -> &'static str {
        SIGNS
            .iter()
            .find(|(_, test)| *test == self)
            .map_or("", |(sign, _)| sign)
    }

    pub(super) fn is_bound(self) -> bool {
        !matches!(self, Self::Among | Self::NotAmong)
    }

    /// Whether `value` is on the right side of `bound`, as NaN never is.
    pub(super) fn holds<T: PartialOrd>(self, value: T, bound: T) -> bool {
        match self {
            Self::Below => value < bound,
            Self::AtMost => value <= bound,
            Self::Above => value > bound,
            Self::AtLeast => value >= bound,
            Self::Among | Self::NotAmong => false,
        }
    }
}

impl Filter {
    /// Keeps the rows whose `column` holds one of `values`.
    pub fn new<S: Into<String>>(
        column: impl Into<String>,
        values: impl IntoIterator<Item = S>,
    ) -> Self {
        Self {
            column: column.into(),
            test: Test::Among,
            values: values.into_iter().map(Into::into).collect(),
        }
    }

    /// The column's name, as given.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// The values or the bound, as given.
    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// Whether every row that passes has the same value.
    pub fn fixes_value(&self) -> bool {
        self.test == Test::Among && self.values.len() == 1
    }

    /// In `done!=yes`, a column called `done!` wins.
    pub(crate) fn among(&self, names: &Names) -> Self {
        let longer = self
            .test
            .sign()
            .strip_suffix('=')
            .map(|end| format!("{}{end}", self.column));
        match longer.filter(|name| self.test != Test::Among && !names.matches(name).is_empty()) {
            Some(name) => Self::new(name, &self.values),
            None => self.clone(),
        }
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}{}",
            self.column,
            self.test.sign(),
            self.values.join(",")
        )
    }
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // A name may hold a sign, as "p<0.05" does, so the sign is the one that ends here.
        let end = text
            .find('=')
            .or_else(|| text.rfind(['<', '>']))
            .map_or(0, |at| at + 1);
        let (start, values) = text.split_at(end);
        let sign = SIGNS.iter().find_map(|&(sign, test)| {
            Some((
                start
                    .strip_suffix(sign)
                    .filter(|name| !name.trim().is_empty())?,
                test,
            ))
        });
        let (dialect, mut fields) = (Dialect::new(b','), Vec::new());
        let mut splitter = Splitter::new(values.as_bytes(), dialect);
        let is_whole = splitter.split(&mut fields).is_ok() && splitter.has_ended();
        match sign.filter(|_| is_whole && !fields.iter().any(|field| dialect.is_blank(field))) {
            Some((column, test)) => Ok(Self {
                test,
                ..Self::new(
                    column.trim(),
                    fields.iter().map(|field| dialect.trimmed(field)),
                )
            }),
            None => {
                let message = format!(
                    "{} is not a filter: write COLUMN=VALUE or COLUMN=A,B, or use !=, <, <=, > or >=",
                    quoted(text)
                );
                Err(Error::new(ErrorKind::Usage, message))
            }
        }
    }
}
