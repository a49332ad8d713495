//! Numbers that carry a unit or a sign, such as `37.6 kg`, `12.5%` and `$1,200.00`.

use std::fmt;

use super::text::trim;

const CURRENCIES: &str = "$€£¥₹₩₽₺₪฿¢";

/// Units that are believed even beside whole numbers, where others may be part of a code.
const KNOWN: [&str; 58] = [
    "%", "‰", "g", "kg", "mg", "ug", "µg", "μg", "ng", "lb", "lbs", "oz", "t", "m", "cm", "mm",
    "um", "µm", "μm", "nm", "km", "in", "ft", "l", "L", "ml", "dl", "µl", "μl", "s", "sec", "ms",
    "min", "h", "hr", "hrs", "d", "day", "wk", "week", "month", "y", "yr", "yrs", "year", "mmhg",
    "bpm", "kcal", "kj", "kpa", "mpa", "psi", "ha", "ppm", "iu", "usd", "eur", "gbp",
];

/// What stands before and after the number.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Unit {
    before: String,
    after: String,
}

impl Unit {
    /// Splits trimmed `text` into what may be a number, and a unit.
    pub(crate) fn split(text: &str) -> Option<(String, Self)> {
        let unsigned = text.trim_start_matches(['-', '+', '\u{2212}']);
        let sign = &text[..text.len() - unsigned.len()];
        let start = unsigned.find(|c: char| c.is_ascii_digit() || "-+\u{2212}.".contains(c))?;
        let (before, rest) = unsigned.split_at(start);
        let is_exponent = |at: usize| {
            let digits = rest[at..]
                .strip_prefix(['e', 'E'])
                .map(|tail| tail.trim_start_matches(['-', '+']));
            digits.is_some_and(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))
        };
        let end = rest
            .char_indices()
            .find(|&(at, c)| starts_unit(c) && !is_exponent(at));
        let (number, after) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        let before = trim(before);
        let is_currency = (before.ends_with(|c| CURRENCIES.contains(c))
            && before.chars().count() <= 3)
            || ["USD", "EUR", "GBP", "CHF"].contains(&before);
        let is_unit = after.len() <= 16
            && !after
                .split(|c: char| !c.is_alphabetic())
                .next()
                .is_some_and(|word| word.eq_ignore_ascii_case("e"))
            && !after.ends_with(['/', '^'])
            && after
                .chars()
                .all(|c| starts_unit(c) || c.is_numeric() || "/^.·".contains(c));
        if !(before.is_empty() || is_currency)
            || !is_unit
            || (before.is_empty() && after.is_empty())
        {
            return None;
        }
        // "1 week" and "2 weeks" have one unit.
        let singular = after
            .strip_suffix('s')
            .filter(|stem| stem.len() > 2 && stem.chars().all(|c| c.is_ascii_lowercase()));
        let unit = Self {
            before: before.to_owned(),
            after: singular.unwrap_or(after).to_owned(),
        };
        Some((format!("{sign}{}", trim(number)), unit))
    }

    pub(crate) fn is_known(&self) -> bool {
        let after = self.after.as_str();
        !self.before.is_empty()
            || after.contains(|c| CURRENCIES.contains(c) || c == '°')
            || after
                .split_once('/')
                .is_some_and(|(top, _)| top.len() > 1 || "gmlLU".contains(top))
            || KNOWN.contains(&after)
            || (after.len() > 1 && KNOWN.contains(&after.to_lowercase().as_str()))
    }
}

fn starts_unit(c: char) -> bool {
    c.is_alphabetic() || "%‰°".contains(c) || CURRENCIES.contains(c)
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.before, self.after)
    }
}
