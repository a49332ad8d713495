//! What a column's values show of its decimal mark.

use crate::cell::number;
use crate::options::Decimal;

/// What a column's values show of each mark, indexed by [`Decimal`].
#[derive(Debug, Clone, Default)]
pub(crate) struct Evidence {
    /// How many values are numbers only under this decimal mark.
    votes: [usize; 2],
    /// One of those values has the other mark between its thousands.
    pub(super) is_grouped: [bool; 2],
    /// This mark stands in a value that reads both ways.
    pub(super) is_in_doubt: [bool; 2],
}

impl Evidence {
    /// Takes note of `text`, and returns its value under some mark if it is a number.
    pub(crate) fn weigh(&mut self, text: &str) -> Option<f64> {
        let holds = |mark: Decimal| text.as_bytes().contains(&mark.byte());
        let point = number::read(text, Decimal::Point);
        if !holds(Decimal::Point) && !holds(Decimal::Comma) {
            return point;
        }
        let comma = may_have_comma(text).then(|| number::read(text, Decimal::Comma));
        let (mark, value) = match (point, comma.flatten()) {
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

    pub(super) fn mark(&self) -> Option<Decimal> {
        majority(self.votes)
    }
}

/// False for most numbers with a decimal point: it could only stand before thousands, as three digits.
fn may_have_comma(text: &str) -> bool {
    let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
    digits == 3 || !text[..text.len() - digits].ends_with('.')
}

pub(super) fn majority([points, commas]: [usize; 2]) -> Option<Decimal> {
    let mark = if commas > points {
        Decimal::Comma
    } else {
        Decimal::Point
    };
    (points + commas > 0).then_some(mark)
}
