//! Decoding, trimming and comparing text.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

/// Decodes a field as UTF-8, and any bytes that are not UTF-8 as Windows-1252.
///
/// Deciding field by field reads a file correctly even if its first accent comes on the last row.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::new();
    for piece in bytes.utf8_chunks() {
        text += piece.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(piece.invalid()).0;
    }
    Cow::Owned(text)
}

/// Characters that show nothing: zero-width and direction marks, the soft hyphen, a byte-order
/// mark left by joining files, and the DOS end-of-file mark.
fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}'
    )
}

pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c))
}

/// What is left of `text` when case, spacing and Unicode form are set aside.
///
/// A space between digits stays, so that plots "1 12" and "11 2" remain two plots.
pub(crate) fn fold(text: &str) -> String {
    if text.is_ascii() {
        squeeze(text.chars().map(|c| c.to_ascii_lowercase()))
    } else {
        // Passing through upper case equates "ß" with "ss", and the two forms of sigma.
        let upper = text.nfkd().flat_map(char::to_uppercase);
        squeeze(upper.flat_map(char::to_lowercase).nfkc())
    }
}

fn squeeze(chars: impl Iterator<Item = char>) -> String {
    let mut squeezed = String::new();
    let mut after_space = false;
    for c in chars.filter(|&c| !is_invisible(c)) {
        if !c.is_whitespace() {
            let is_digit = |c: char| c.is_ascii_digit();
            if after_space && is_digit(c) && squeezed.ends_with(is_digit) {
                squeezed.push(' ');
            }
            squeezed.push(match c {
                '\u{2018}' | '\u{2019}' => '\'',
                '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
                _ => c,
            });
        }
        after_space = c.is_whitespace();
    }
    squeezed
}

/// Stands for a workbook formula that was saved without its result.
pub(crate) const UNCALCULATED: &str = "#UNCALCULATED!";

/// Goes before the text of an error cell that would not be recognised as one.
pub(crate) const ERROR_CELL: &str = "#ERROR!";

/// `#N/A` in the languages of Excel and LibreOffice, without the `#`.
const NOT_AVAILABLE: [&str; 20] = [
    "N/A",
    "NA",
    "N/A N/A",
    "NV",
    "N/V",
    "N/D",
    "N/B",
    "NB",
    "N/DISP",
    "I/T",
    "SAKNAS!",
    "PUUTTUU!",
    "PUUTTUU",
    "YOK",
    "HIÁNYZIK",
    "NENÍ_K_DISPOZICI",
    "NEDOSTUPNÝ",
    "N/D!",
    "Н/Д",
    "Δ/Υ",
];

/// Whether `text` is how a spreadsheet shows a missing value.
pub(crate) fn is_not_available(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| {
        NOT_AVAILABLE
            .iter()
            .any(|mark| rest.eq_ignore_ascii_case(mark))
    })
}

/// Whether `text` is what a spreadsheet shows in place of a value that it could not give.
pub(crate) fn is_spreadsheet_error(text: &str) -> bool {
    match text.strip_prefix('#') {
        Some(rest) => {
            let name = rest.trim_start_matches(['¡', '¿']);
            let is_named = name.starts_with(char::is_uppercase) && name.ends_with(['!', '?']);
            is_named
                || text.starts_with(ERROR_CELL)
                || (rest.len() > 2 && rest.bytes().all(|byte| byte == b'#'))
        }
        None => text.split_once(":5").is_some_and(|(word, code)| {
            ["Err", "Fehler", "Errore", "Erro", "Fout"].contains(&word.trim_end())
                && code.len() == 2
                && code.bytes().all(|byte| byte.is_ascii_digit())
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::fold;

    #[test]
    fn folding_ignores_case_spacing_and_form() {
        for (a, b) in [
            ("Caf\u{e9}", "CAFE\u{301}"),
            ("10 mg", "10mg"),
            ("New\u{a0}York", "new  york"),
            ("Stra\u{df}e", "STRASSE"),
            ("\u{b5}g", "\u{3bc}g"),
            ("d\u{2019}or\u{200b}", "d'or"),
        ] {
            assert_eq!(fold(a), fold(b));
        }
        for (a, b) in [("1 12", "11 2"), ("caf\u{e9}", "cafe"), ("A+", "A-")] {
            assert_ne!(fold(a), fold(b));
        }
    }
}
