//! Parsing a number under a given decimal mark. Every result is finite and correctly rounded.

use crate::options::Decimal;

const POWERS_OF_TEN: [f64; 16] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

/// Parses the numbers that programs write: a sign, digits, `mark` and an exponent.
#[inline]
pub(crate) fn plain(bytes: &[u8], mark: u8) -> Option<f64> {
    let negative = *bytes.first()? == b'-';
    let digits = &bytes[usize::from(negative)..];
    match short(digits, mark) {
        Some(size) => Some(f64::from_bits(size.to_bits() | u64::from(negative) << 63)),
        None => long(bytes, mark),
    }
}

/// Up to 15 digits and a power of ten are both exact, so that one division rounds correctly.
#[inline]
fn short(bytes: &[u8], mark: u8) -> Option<f64> {
    if bytes.is_empty() || bytes.len() >= POWERS_OF_TEN.len() {
        return None;
    }
    let mut mantissa = 0_i64;
    let mut decimals = None;
    for (index, &byte) in bytes.iter().enumerate() {
        if byte.is_ascii_digit() {
            mantissa = mantissa * 10 + i64::from(byte - b'0');
        } else if byte == mark && decimals.is_none() && bytes.len() > 1 {
            decimals = Some(bytes.len() - 1 - index);
        } else {
            return None;
        }
    }
    Some(mantissa as f64 / POWERS_OF_TEN[decimals.unwrap_or(0)])
}

fn long(bytes: &[u8], mark: u8) -> Option<f64> {
    let value: f64 = if mark == b'.' {
        fast_float2::parse(bytes).ok()?
    } else {
        let mut copy = [0; 40];
        let copy = copy.get_mut(..bytes.len())?;
        for (to, &from) in copy.iter_mut().zip(bytes) {
            *to = match from {
                b'.' => return None,
                _ if from == mark => b'.',
                _ => from,
            };
        }
        fast_float2::parse(copy).ok()?
    };
    value.is_finite().then_some(value)
}

/// Parses the numbers that people write too: with thousands separators or a typographic minus.
pub(crate) fn read(text: &str, mark: Decimal) -> Option<f64> {
    if let Some(value) = plain(text.as_bytes(), mark.byte()) {
        return Some(value);
    }
    if text.starts_with(|c: char| c.is_alphabetic()) {
        return None;
    }
    let text = text.replace(['\u{2212}', '\u{2010}', '\u{2011}', '\u{2013}'], "-");
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let mark_char = char::from(mark.byte());
    let (whole, rest) = unsigned.split_at(
        unsigned
            .find([mark_char, 'e', 'E'])
            .unwrap_or(unsigned.len()),
    );
    if rest.contains(char::from(mark.other().byte())) {
        return None;
    }
    let sign = &text[..text.len() - unsigned.len()];
    let whole = ungrouped(whole, mark)?;
    long(
        format!("{sign}{whole}{}", rest.replace(mark_char, ".")).as_bytes(),
        b'.',
    )
}

/// The digits of a whole number, if any separators are all alike and stand where they should.
fn ungrouped(whole: &str, mark: Decimal) -> Option<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(whole.to_owned());
    };
    let is_separator = separator == char::from(mark.other().byte())
        || " \u{a0}\u{2009}\u{202f}'\u{2019}".contains(separator);
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else {
        return None;
    };
    let grouped_by = |size: usize| {
        (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
    };
    // Indian grouping is by twos above the thousands: 12,34,567.
    let is_regular = last.len() == 3 && (grouped_by(3) || (separator == ',' && grouped_by(2)));
    let digits = groups.concat();
    let is_number = !digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit());
    (is_separator && is_regular && is_number).then_some(digits)
}
