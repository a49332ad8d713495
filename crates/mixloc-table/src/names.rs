//! Finding columns by name.

use foldhash::HashMap;

use crate::cell::text::{fold, trim};
use crate::error::{Error, ErrorKind, Result, listed, quoted};

/// The names of a file's columns, indexed so that a look-up takes constant time.
#[derive(Debug, Clone)]
pub(crate) struct Names {
    names: Vec<String>,
    by_key: HashMap<String, Vec<usize>>,
}

impl Names {
    pub(crate) fn new(headings: &[String]) -> Self {
        let name = |(index, heading): (usize, &String)| match heading.as_str() {
            "" => format!("column{}", index + 1),
            _ => heading.clone(),
        };
        let names: Vec<String> = headings.iter().enumerate().map(name).collect();
        let mut by_key: HashMap<_, Vec<_>> = HashMap::default();
        for (index, name) in names.iter().enumerate() {
            by_key.entry(key(name)).or_default().push(index);
        }
        Self { names, by_key }
    }

    pub(crate) fn all(&self) -> &[String] {
        &self.names
    }

    /// The columns whose names differ from `name` only in case, spacing or Unicode form.
    pub(crate) fn alike(&self, name: &str) -> &[usize] {
        self.by_key.get(&key(name)).map_or(&[], Vec::as_slice)
    }

    /// The columns that `name` could mean. Those spelled exactly so hide the others.
    pub(crate) fn matches(&self, name: &str) -> Vec<usize> {
        let alike = self.alike(name);
        let is_exact = |&index: &usize| self.names[index] == trim(name);
        match alike.iter().copied().filter(is_exact).collect::<Vec<_>>() {
            exact if exact.is_empty() => alike.to_vec(),
            exact => exact,
        }
    }

    /// The column called `name`, or at a position such as `#3`.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        match self.matches(name)[..] {
            [index] => Ok(index),
            [] => self.at_position(name).ok_or_else(|| self.unknown(name)),
            [first, second, ..] => {
                let (first, second) = (first + 1, second + 1);
                let message = format!(
                    "duplicate header: columns {first} and {second} both have this name; rename \
                     one, or choose by position with \"#{first}\" or \"#{second}\""
                );
                Err(Error::new(ErrorKind::Ambiguous, message).in_column(name))
            }
        }
    }

    fn at_position(&self, name: &str) -> Option<usize> {
        let position: usize = trim(name).strip_prefix('#')?.parse().ok()?;
        position
            .checked_sub(1)
            .filter(|&index| index < self.names.len())
    }

    fn unknown(&self, name: &str) -> Error {
        let advice = match nearest(name, &self.names) {
            near if near.is_empty() => format!(
                "the columns are {} (if those are wrong, give --header-row or --delimiter)",
                listed(&self.names)
            ),
            near => format!("did you mean {}?", listed(near)),
        };
        let message = format!("there is no column {}; {advice}", quoted(name));
        Error::new(ErrorKind::NotFound, message)
    }
}

/// An underscore in a name stands for a space.
fn key(name: &str) -> String {
    fold(&name.replace('_', " "))
}

/// Up to three of `names` that resemble `wanted`, the closest first.
fn nearest<'a>(wanted: &str, names: &'a [String]) -> Vec<&'a String> {
    let start = |name: &str| key(name).chars().take(100).collect::<String>();
    let wanted = start(wanted);
    let score = |name: &str| {
        let name = start(name);
        let is_part = wanted.len() > 2 && name.contains(&wanted);
        strsim::normalized_damerau_levenshtein(&wanted, &name) + if is_part { 0.5 } else { 0.0 }
    };
    let mut scored: Vec<_> = names.iter().map(|name| (score(name), name)).collect();
    scored.retain(|(score, _)| *score >= 0.5);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(3).map(|(_, name)| name).collect()
}
