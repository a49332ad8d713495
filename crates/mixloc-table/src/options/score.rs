//! Numbers for the labels of a column.

use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result, quoted};

/// The number that each label of a column stands for. Any other label is an error.
///
/// Parses from `COLUMN=LABEL:NUMBER,LABEL:NUMBER`. A label may hold commas and colons, and may be
/// in double quotes.
///
/// ```
/// use mixloc_table::Score;
///
/// let score: Score = "pain=none:0,yes, a little:1".parse()?;
/// assert_eq!(score, Score::new("pain", [("none", 0.0), ("yes, a little", 1.0)]));
/// # Ok::<(), mixloc_table::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Score {
    pub(crate) column: String,
    pub(crate) numbers: Vec<(String, f64)>,
}

impl Score {
    /// Reads each label of `column` as the number beside it. Labels are compared as levels are.
    pub fn new<S: Into<String>>(
        column: impl Into<String>,
        numbers: impl IntoIterator<Item = (S, f64)>,
    ) -> Self {
        Self {
            column: column.into(),
            numbers: numbers
                .into_iter()
                .map(|(label, number)| (label.into(), number))
                .collect(),
        }
    }
}

impl FromStr for Score {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (column, list) = text.split_once('=').unwrap_or_default();
        let (mut numbers, mut start) = (Vec::new(), 0);
        for end in list
            .match_indices(',')
            .map(|(at, _)| at)
            .chain([list.len()])
        {
            if let Some(item) = scored(&list[start..end]) {
                numbers.push(item);
                start = end + 1;
            }
        }
        if column.trim().is_empty() || start <= list.len() {
            let message = format!(
                "{} is not a score: write COLUMN=LABEL:NUMBER,LABEL:NUMBER, with decimal points",
                quoted(text)
            );
            return Err(Error::new(ErrorKind::Usage, message));
        }
        Ok(Self::new(column.trim(), numbers))
    }
}

fn scored(item: &str) -> Option<(&str, f64)> {
    let (label, number) = item.rsplit_once(':')?;
    let number = number
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())?;
    let label = label.trim();
    let label = label
        .strip_prefix('"')
        .map_or(Some(label), |rest| rest.strip_suffix('"'))?;
    (!label.is_empty()).then_some((label, number))
}
