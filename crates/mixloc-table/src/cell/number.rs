//! Parsing a number under a given decimal mark. Every result is finite and correctly rounded.

use std::borrow::Cow;

use crate::options::Decimal;

const POWERS_OF_TEN: [f64; 8] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];

/// Multiplied by a byte, that byte in every place of a word.
const EACH: u64 = u64::MAX / 255;

/// Parses the numbers that programs write: a sign, digits, `mark` and an exponent.
#[inline(always)]
pub(crate) fn plain(bytes: &[u8], mark: u8) -> Option<f64> {
    let negative = *bytes.first()? == b'-';
    let digits = &bytes[usize::from(negative)..];
    match short(digits, mark) {
        Some(size) => Some(f64::from_bits(size.to_bits() | u64::from(negative) << 63)),
        None => long(bytes, mark),
    }
}

/// Parses up to eight digits and marks at once, in one word whose lowest byte is the first.
///
/// The digits and the power of ten are both exact, so that one division rounds correctly.
#[inline(always)]
fn short(bytes: &[u8], mark: u8) -> Option<f64> {
    let length = bytes.len();
    let word = match length {
        1..4 if bytes != [mark] => {
            let at = |index: usize| u64::from(bytes[index]) << (8 * index);
            at(0) | at(length / 2) | at(length - 1)
        }
        4..=8 => {
            let half = |half: &[u8; 4]| u64::from(u32::from_le_bytes(*half));
            half(bytes.first_chunk()?) | half(bytes.last_chunk()?) << (8 * (length - 4))
        }
        _ => return None,
    };
    // Digits become their values, behind leading zeros.
    let mut digits = (word ^ (EACH * u64::from(b'0'))) << (8 * (8 - length));
    let marks = digits ^ (EACH * u64::from(mark ^ b'0'));
    let marks = marks.wrapping_sub(EACH) & !marks & (EACH << 7);
    let mut decimals = 0;
    if marks != 0 {
        // The digits before the first mark move up into its place.
        let through_mark = marks ^ (marks - 1);
        digits = (digits << 8 & through_mark) | (digits & !through_mark);
        decimals = 7 - marks.trailing_zeros() as usize / 8;
    }
    // Adding 118 sets the top bit of any byte above 9.
    if (digits.wrapping_add(EACH * 118) | digits) & (EACH << 7) != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let whole = fours as u32 * 10_000 + (fours >> 32) as u32;
    Some(f64::from(whole) / POWERS_OF_TEN[decimals])
}

#[inline(never)]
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
    if text.starts_with(char::is_alphabetic) {
        return None;
    }
    let text: Cow<'_, str> = match text.is_ascii() {
        true => text.into(),
        false => text.chars().map(to_ascii).collect(),
    };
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

/// The ASCII form of a typographic minus, space or apostrophe, or of a full-width character.
fn to_ascii(c: char) -> char {
    match c {
        '\u{2212}' | '\u{2010}' | '\u{2011}' | '\u{2013}' => '-',
        '\u{a0}' | '\u{2009}' | '\u{202f}' => ' ',
        '\u{2019}' => '\'',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    }
}

/// The digits of a whole number, if any separators are all alike and stand where they should.
fn ungrouped(whole: &str, mark: Decimal) -> Option<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(whole.to_owned());
    };
    let is_separator = [char::from(mark.other().byte()), ' ', '\''].contains(&separator);
    let (_, last) = whole.rsplit_once(separator)?;
    if !is_separator || last.len() != 3 {
        return None;
    }
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., _] = groups.as_slice() else {
        return None;
    };
    let grouped_by = |size: usize| {
        (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
    };
    // Indian grouping is by twos above the thousands: 12,34,567.
    let is_regular = grouped_by(3) || (separator == ',' && grouped_by(2));
    let digits = groups.concat();
    let is_number = !digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit());
    (is_regular && is_number).then_some(digits)
}

/// Whether `text` is a number under either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    read(text, Decimal::Point).is_some() || read(text, Decimal::Comma).is_some()
}
