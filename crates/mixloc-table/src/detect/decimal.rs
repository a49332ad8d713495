//! Choosing each column's decimal mark.

use super::profile::Profile;
use crate::cell::number;
use crate::cell::style::{Style, Trust};
use crate::options::Decimal;

/// What a column's values show of each mark, indexed by [`Decimal`].
#[derive(Debug, Clone, Default)]
pub(crate) struct Evidence {
    /// How many values are numbers only under this decimal mark.
    votes: [usize; 2],
    /// One of those values has the other mark between its thousands.
    is_grouped: [bool; 2],
    /// This mark stands in a value that reads both ways.
    is_in_doubt: [bool; 2],
}

impl Evidence {
    /// Takes note of `text`, and returns its value under some mark if it is a number.
    pub(crate) fn weigh(&mut self, text: &str) -> Option<f64> {
        let holds = |mark: Decimal| text.as_bytes().contains(&mark.byte());
        let point = number::read(text, Decimal::Point);
        if !holds(Decimal::Point) && !holds(Decimal::Comma) {
            return point;
        }
        let (mark, value) = match (point, number::read(text, Decimal::Comma)) {
            (None, None) => return None,
            (Some(value), None) => (Decimal::Point, value),
            (None, Some(value)) => (Decimal::Comma, value),
            (Some(_), Some(_)) => {
                self.is_in_doubt[usize::from(holds(Decimal::Comma))] = true;
                return point;
            }
        };
        self.votes[mark as usize] += 1;
        self.is_grouped[mark as usize] |= holds(mark.other());
        Some(value)
    }

    fn mark(&self) -> Option<Decimal> {
        majority(self.votes)
    }
}

fn majority([points, commas]: [usize; 2]) -> Option<Decimal> {
    let mark = if commas > points {
        Decimal::Comma
    } else {
        Decimal::Point
    };
    (points + commas > 0).then_some(mark)
}

/// The mark of most columns, if any shows one, and the style of each.
///
/// A column's own values decide first, then the other numeric columns if they all agree. With no
/// evidence the mark is a point, but semicolons between fields leave it in doubt.
pub(crate) fn styles(
    profiles: &[Profile],
    delimiter: u8,
    given: Option<Decimal>,
) -> (Option<Decimal>, Vec<Style>) {
    if let Some(mark) = given {
        return (given, vec![Style::known(mark); profiles.len()]);
    }
    let mut columns = [0; 2];
    let numeric = profiles.iter().filter(|profile| profile.is_numeric());
    for mark in numeric.filter_map(|profile| profile.evidence.mark()) {
        columns[mark as usize] += 1;
    }
    let usual = majority(columns);
    let agreed = usual.filter(|mark| columns[mark.other() as usize] == 0);
    let style = |Profile { evidence, .. }: &Profile| {
        let (mark, trust) = match (evidence.mark(), agreed) {
            (Some(mark), _) if evidence.is_grouped[mark as usize] => (mark, Trust::Both),
            (Some(mark), _) => (mark, Trust::Fractions),
            (None, Some(mark)) if evidence.is_in_doubt[mark as usize] => (mark, Trust::Fractions),
            (None, Some(mark)) => (mark, Trust::Borrowed),
            (None, None) if delimiter == b';' => (Decimal::Comma, Trust::Neither),
            (None, None) if usual.is_some() => (Decimal::Point, Trust::Neither),
            (None, None) => (Decimal::Point, Trust::Fractions),
        };
        Style { mark, trust }
    };
    (usual, profiles.iter().map(style).collect())
}
