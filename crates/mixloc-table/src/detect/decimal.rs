//! Choosing each column's decimal mark.

use super::evidence::majority;
use super::profile::Profile;
use crate::cell::style::{Style, Trust};
use crate::options::Decimal;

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
