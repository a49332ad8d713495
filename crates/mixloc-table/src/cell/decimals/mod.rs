//! Parsing plain decimals many at a time: an optional minus, and digits with at most one mark.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(all(test, target_arch = "x86_64"))]
mod tests;

/// Up to so many bytes, the digits and the power of ten are both exact, and one division rounds correctly.
pub(crate) const SHORT: usize = 15;

/// Where the separators before and after a field are. One before the text is at `u32::MAX`.
pub(crate) type Bounds = [u32; 2];

/// Parses to NaN.
pub(crate) const EMPTY: Bounds = [0, 1];

/// Appends the correctly rounded value of each field or else NaN, and says whether any is NaN.
///
/// It reads the short decimals and, with `has_long`, at twice the cost, those with all 17 digits of
/// a float. It reads none near the start of the text, nor on a processor without the instructions.
pub(crate) fn parse(
    text: &[u8],
    fields: &[Bounds],
    mark: u8,
    has_long: bool,
    values: &mut Vec<f64>,
) -> bool {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        let parse = match has_long {
            true => avx2::parse::<true>,
            false => avx2::parse::<false>,
        };
        #[expect(unsafe_code, reason = "no safe call chooses instructions at run time")]
        // SAFETY: the functions need nothing but AVX2 and FMA, which the processor has.
        return unsafe { parse(text, fields, mark, values) };
    }
    let _ = (text, mark, has_long);
    values.resize(values.len() + fields.len(), f64::NAN);
    !fields.is_empty()
}
