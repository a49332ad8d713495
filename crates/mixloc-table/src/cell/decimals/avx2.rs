//! Four decimals at once, with no branch.
//!
//! Sixteen bytes of fields 0 and 2 are in one register, and those of 1 and 3 in another. What is known
//! of each field as a whole is in the four words of a third.

use std::arch::x86_64::*;

use bytemuck::{Zeroable, cast};

use super::{Bounds, EMPTY, SHORT};

/// A longer decimal could have more places than the exact powers of ten.
const LONGEST: usize = 23;
/// What stands before the last 16 bytes must be less than this, for all but eight digits to be exact.
const HEAD_LIMIT: i64 = 200;
/// Digits are read for so many fours before they are divided, which keeps the processor's queues short.
const BLOCK: usize = 16;
/// The place of each of 16 bytes, counted back from the last.
const PLACES: [u8; 16] = [16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1];

/// Sixteen bytes of each field.
#[derive(Clone, Copy)]
struct Piece {
    /// The number that the first eight digits make, and above it that of the last eight.
    eights: __m256i,
    /// The place of the mark, or 0.
    mark: __m256i,
    /// 1 if the field starts here with a minus.
    minus: __m256i,
    /// All ones if there is nothing else.
    is_clean: __m256i,
}

/// Each field as `±(high × 1e8 + low) / 10^decimals`.
#[derive(Clone, Copy)]
struct Digits {
    high: __m256i,
    low: __m256i,
    decimals: __m256i,
    /// The sign bit, or all ones for a field that is not read.
    flags: __m256i,
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn parse<const LONG: bool>(
    text: &[u8],
    fields: &[Bounds],
    mark: u8,
    values: &mut Vec<f64>,
) -> bool {
    let ((fours, rest), start) = (fields.as_chunks(), values.len());
    let mut last = [fields.last().copied().unwrap_or(EMPTY); 4];
    last[..rest.len()].copy_from_slice(rest);
    let last = (!rest.is_empty()).then_some(std::slice::from_ref(&last));
    let zero = __m256i::zeroed();
    let mut block = [Digits {
        high: zero,
        low: zero,
        decimals: zero,
        flags: zero,
    }; BLOCK];
    let (mut found, mut others) = ([[0.0; 4]; BLOCK], _mm256_setzero_pd());
    for fours in fours.chunks(BLOCK).chain(last) {
        for (digits, fields) in block.iter_mut().zip(fours) {
            *digits = read::<LONG>(text, fields, mark);
        }
        for (found, digits) in found.iter_mut().zip(&block[..fours.len()]) {
            let four = divide::<LONG>(digits);
            others = _mm256_or_pd(others, _mm256_cmp_pd::<_CMP_UNORD_Q>(four, four));
            *found = cast(four);
        }
        values.extend_from_slice(found[..fours.len()].as_flattened());
    }
    values.truncate(start + fields.len());
    _mm256_movemask_pd(others) != 0
}

#[inline]
#[target_feature(enable = "avx2")]
fn read<const LONG: bool>(text: &[u8], fields: &[Bounds; 4], mark: u8) -> Digits {
    let (word, zero) = (|word: i64| _mm256_set1_epi64x(word), _mm256_setzero_si256());
    let too_long = word(1 + if LONG { LONGEST } else { SHORT } as i64);
    let bounds: __m256i = cast(*fields);
    let length = _mm256_sub_epi32(_mm256_srli_epi64::<32>(bounds), bounds);
    let length = _mm256_min_epu32(_mm256_sub_epi32(length, word(1)), too_long);

    let mut all = piece(load(text, fields, 16), length, mark);
    let mut high = _mm256_and_si256(all.eights, word(u32::MAX.into()));
    if LONG {
        let head = piece(
            load(text, fields, 32),
            _mm256_subs_epu8(length, word(16)),
            mark,
        );
        let [in_head, in_tail] = [head.mark, all.mark].map(|at| _mm256_cmpgt_epi64(at, zero));
        // A head has at most eight digits.
        let first = _mm256_srli_epi64::<32>(head.eights);
        let worth = _mm256_blendv_epi8(word(100_000_000), word(10_000_000), in_tail);
        high = _mm256_add_epi64(high, _mm256_mul_epu32(first, worth));
        let fits = _mm256_cmpgt_epi64(word(HEAD_LIMIT), first);
        let fits = _mm256_andnot_si256(_mm256_and_si256(in_head, in_tail), fits);
        all.is_clean = _mm256_and_si256(_mm256_and_si256(all.is_clean, head.is_clean), fits);
        all.mark = _mm256_blendv_epi8(all.mark, _mm256_add_epi64(head.mark, word(16)), in_head);
        all.minus = _mm256_or_si256(all.minus, head.minus);
    }
    let signs = _mm256_sub_epi64(all.minus, _mm256_cmpgt_epi64(all.mark, zero));
    let is_number = _mm256_and_si256(all.is_clean, _mm256_cmpgt_epi64(length, signs));
    let is_read = _mm256_and_si256(is_number, _mm256_cmpgt_epi64(too_long, length));
    Digits {
        high,
        low: _mm256_srli_epi64::<32>(all.eights),
        decimals: _mm256_subs_epu8(all.mark, word(1)),
        flags: _mm256_or_si256(
            _mm256_slli_epi64::<63>(all.minus),
            _mm256_cmpeq_epi64(is_read, zero),
        ),
    }
}

/// The 16 bytes from `back` before the end of each field. Zeros, which no number has, stand for
/// bytes outside the text.
#[inline]
#[target_feature(enable = "avx2")]
fn load(text: &[u8], fields: &[Bounds; 4], back: usize) -> [__m256i; 2] {
    let starts = text.len().saturating_sub(15);
    let bytes = |field: usize| match (fields[field][1] as usize).wrapping_sub(back) {
        start if start < starts => cast(*text[start..].first_chunk().unwrap_or(&[0_u8; 16])),
        _ => _mm_setzero_si128(),
    };
    [
        _mm256_set_m128i(bytes(2), bytes(0)),
        _mm256_set_m128i(bytes(3), bytes(1)),
    ]
}

/// Reads the last `length` bytes of each 16, or all of them.
#[inline]
#[target_feature(enable = "avx2")]
fn piece(bytes: [__m256i; 2], length: __m256i, mark: u8) -> Piece {
    let byte = |byte: u8| _mm256_set1_epi8(byte as i8);
    let word = |word: i64| _mm256_set1_epi64x(word);
    let (zero, places) = (_mm256_setzero_si256(), cast([PLACES; 2]));
    // The low byte of the word of each field in a register, beside all its bytes.
    let spread = |words, register: u8| _mm256_shuffle_epi8(words, byte(8 * register));

    // Digits become their values, behind leading zeros. A note is the mark's place, plus 128 for a minus.
    let scan = |register: u8| {
        let (bytes, length) = (bytes[usize::from(register)], spread(length, register));
        let minus = _mm256_cmpeq_epi8(bytes, byte(b'-'));
        let minus = _mm256_and_si256(minus, _mm256_cmpeq_epi8(places, length));
        let outside = _mm256_or_si256(minus, _mm256_cmpgt_epi8(places, length));
        let digits = _mm256_andnot_si256(outside, _mm256_xor_si256(bytes, byte(b'0')));
        let marks = _mm256_and_si256(_mm256_cmpeq_epi8(digits, byte(mark ^ b'0')), places);
        let notes = _mm256_or_si256(marks, _mm256_and_si256(minus, byte(128)));
        (digits, _mm256_sad_epu8(notes, zero))
    };
    let (even, odd) = (scan(0), scan(1));
    let notes = _mm256_add_epi64(
        _mm256_unpacklo_epi64(even.1, odd.1),
        _mm256_unpackhi_epi64(even.1, odd.1),
    );

    // The digits before the mark move up into its place. Of two marks, one is always left.
    let kept = _mm256_and_si256(_mm256_sub_epi64(notes, word(1)), word(127));
    let close_up = |digits, register: u8| {
        let moves = _mm256_cmpgt_epi8(places, spread(kept, register));
        let sources = _mm256_add_epi8(_mm256_sub_epi8(byte(16), places), moves);
        _mm256_shuffle_epi8(digits, sources)
    };
    let (even, odd) = (close_up(even.0, 0), close_up(odd.0, 1));
    let highest = _mm256_max_epu8(
        _mm256_unpacklo_epi64(even, odd),
        _mm256_unpackhi_epi64(even, odd),
    );

    // Neighbours join into two digits, then four, then eight.
    let fours = |digits| {
        let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(10 | 1 << 8));
        _mm256_madd_epi16(pairs, _mm256_set1_epi32(100 | 1 << 16))
    };
    let fours = _mm256_packus_epi32(fours(even), fours(odd));
    Piece {
        eights: _mm256_madd_epi16(fours, _mm256_set1_epi32(10_000 | 1 << 16)),
        mark: _mm256_and_si256(notes, word(127)),
        minus: _mm256_srli_epi64::<7>(notes),
        is_clean: _mm256_cmpeq_epi64(_mm256_subs_epu8(highest, byte(9)), zero),
    }
}

/// A long decimal is a rounded sum and its exact error. The quotient's own remainder is exact too,
/// so the correction is good to a few roundings. It is used unless it lands next to a tie.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn divide<const LONG: bool>(digits: &Digits) -> __m256d {
    let float = |value: f64| _mm256_set1_pd(value);
    // A whole number in the low bits of this float is added to it.
    let offset = float((1_u64 << 52) as f64);
    let whole = |bits: __m256i| _mm256_sub_pd(_mm256_or_pd(cast(bits), offset), offset);
    let (high, low) = (
        _mm256_mul_pd(whole(digits.high), float(1e8)),
        whole(digits.low),
    );
    let (sum, power) = (
        _mm256_add_pd(high, low),
        power_of_ten::<LONG>(digits.decimals),
    );
    let mut size = _mm256_div_pd(sum, power);
    if LONG {
        let error = _mm256_sub_pd(low, _mm256_sub_pd(sum, high));
        let remainder = _mm256_add_pd(_mm256_fnmadd_pd(size, power, sum), error);
        let correction = _mm256_div_pd(remainder, power);
        let corrected = |share: f64| _mm256_fmadd_pd(correction, float(share), size);
        let (less, more) = (corrected(1.0 - 1e-12), corrected(1.0 + 1e-12));
        size = _mm256_or_pd(less, _mm256_cmp_pd::<_CMP_NEQ_UQ>(less, more));
    }
    _mm256_or_pd(size, cast(digits.flags))
}

/// The first eight powers have no bits in their lower halves, so that one register holds them.
#[inline]
#[target_feature(enable = "avx2")]
fn power_of_ten<const LONG: bool>(exponents: __m256i) -> __m256d {
    let powers: [f64; 8] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];
    let halves = cast(powers.map(|power| (power.to_bits() >> 32) as u32));
    let low = cast(_mm256_slli_epi64::<32>(_mm256_permutevar8x32_epi32(
        halves, exponents,
    )));
    let times = |power, factor: f64, top_bits: __m256i| {
        let (one, factor) = (_mm256_set1_pd(1.0), _mm256_set1_pd(factor));
        _mm256_mul_pd(power, _mm256_blendv_pd(one, factor, cast(top_bits)))
    };
    let power = times(low, 1e8, _mm256_slli_epi64::<60>(exponents));
    match LONG {
        true => times(power, 1e16, _mm256_slli_epi64::<59>(exponents)),
        false => power,
    }
}
