//! Parsing many short decimals at once, in vector registers.
//!
//! A short decimal is an optional minus and up to eight digits and marks, so that it fits a word.
//! Nothing that is done to a word needs a branch or a table.

use std::ops::Range;

use multiversion::multiversion;

/// Multiplied by a byte, that byte in every place of a word.
const EACH: u64 = u64::MAX / 255;
const SIGN: u64 = 1 << 63;
/// A whole number in the low bits of this float is added to it.
const TWO_TO_52: f64 = (1_u64 << 52) as f64;

/// A field, as the eight bytes that end with it.
#[derive(Clone, Copy)]
pub(crate) struct Short {
    word: u64,
    /// The sign bit, and how many bytes of the word come before the digits.
    shape: u64,
}

impl Short {
    /// The longest that one can be.
    pub(crate) const BYTES: usize = 9;

    /// Parses to NaN.
    pub(crate) const NONE: Self = Self { word: 0, shape: 8 };

    #[inline(always)]
    pub(crate) fn at(text: &[u8], span: Range<usize>) -> Self {
        let word = text.get(..span.end).and_then(<[u8]>::last_chunk);
        let (Some(&word), Some(&first)) = (word, text.get(span.start)) else {
            return Self::NONE;
        };
        let negative = first == b'-';
        let unused = (8 + span.start + usize::from(negative)).wrapping_sub(span.end);
        Self {
            word: u64::from_le_bytes(word),
            shape: u64::from(unused as u32) | u64::from(negative) << 63,
        }
    }

    /// The digits and the power of ten are both exact, so that one division rounds correctly.
    #[inline(always)]
    fn value(self, mark: u8) -> f64 {
        let unused = self.shape & !SIGN;
        // Digits become their values, behind leading zeros. The lowest byte is the first.
        let bytes = (self.word ^ (EACH * u64::from(b'0'))) & (u64::MAX << (unused % 8 * 8));
        let others = bytes ^ (EACH * u64::from(mark ^ b'0'));
        let marks = others.wrapping_sub(EACH) & !others & (EACH << 7);
        let first_mark = marks & marks.wrapping_neg();
        // The digits before the first mark move up into its place.
        let moved = if marks == 0 {
            0
        } else {
            marks ^ marks.wrapping_sub(1)
        };
        let digits = (bytes << 8 & moved) | (bytes & !moved);
        // Adding 118 sets the top bit of any byte above 9.
        let has_others = (digits.wrapping_add(EACH * 118) | digits) & (EACH << 7) != 0;
        let has_digits = unused + u64::from(marks != 0) < 8;

        let pairs = (digits.wrapping_mul(10).wrapping_add(digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let four = |pairs: u64| (pairs & 0xff) * 100 + (pairs >> 16 & 0xff);
        let whole = four(pairs) * 10_000 + four(pairs >> 32);
        let factor = |places: u64, power: f64| if first_mark & places == 0 { 1.0 } else { power };
        let scale = factor(0x00ff_00ff_00ff_00ff, 1e1)
            * factor(0x0000_ffff_0000_ffff, 1e2)
            * factor(0xffff_ffff, 1e4);
        let size = (f64::from_bits(TWO_TO_52.to_bits() | whole) - TWO_TO_52) / scale;
        match has_digits & !has_others {
            true => f64::from_bits(size.to_bits() | self.shape & SIGN),
            false => f64::NAN,
        }
    }
}

/// Gives NaN for each field that is not a short decimal, and says whether there was any.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn parse(fields: &[Short], mark: u8, values: &mut [f64]) -> bool {
    for (value, field) in values.iter_mut().zip(fields) {
        *value = field.value(mark);
    }
    values.iter().fold(false, |any, value| any | value.is_nan())
}
