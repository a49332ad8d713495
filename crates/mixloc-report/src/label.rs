//! Users' text, made safe to show and measured in terminal columns.

use unicode_width::UnicodeWidthStr;

/// The text with control and text-direction characters written as escapes, such as `\u{1b}`, so
/// that it can neither drive a terminal nor reorder what surrounds it.
///
/// ```
/// assert_eq!(mixloc_report::printable("a\u{1b}[2J\nb"), r"a\u{1b}[2J\nb");
/// ```
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_harmful(c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

pub(crate) fn is_harmful(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Printable text of at most `columns` columns. The middle gives way, since long labels tend to
/// differ at one end.
pub(crate) fn shorten(text: &str, columns: usize) -> String {
    let text = printable(text);
    if text.width() <= columns {
        return text;
    }
    let half = columns.saturating_sub(1) / 2;
    let cuts = || text.char_indices().map(|(at, _)| at);
    let head = cuts().take_while(|&at| text[..at].width() <= half).last();
    let tail = cuts()
        .rev()
        .take_while(|&at| text[at..].width() <= half)
        .last();
    let (head, tail) = (head.unwrap_or(0), tail.unwrap_or(text.len()));
    format!("{}…{}", &text[..head], &text[tail..])
}

/// Breaks printable text at spaces into lines of at most `columns` columns, where its words allow.
pub(crate) fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= columns => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Names with commas between, cut short when there are many.
pub(crate) fn list(names: &[String]) -> String {
    const SHOWN: usize = 12;
    match names.len().checked_sub(SHOWN) {
        Some(more @ 2..) => format!("{} and {more} more", names[..SHOWN].join(", ")),
        _ => names.join(", "),
    }
}

/// A count with its noun, such as `1 row` or `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The name of a cell from those of its labels that are not empty.
pub(crate) fn joined(first: &str, second: &str) -> String {
    /// Each of two labels is shortened alone, or the end of the first would be lost.
    const HALF: usize = 23;
    match (first, second) {
        ("", "") => "all rows".to_owned(),
        (only, "") | ("", only) => only.to_owned(),
        _ => format!("{}, {}", shorten(first, HALF), shorten(second, HALF)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn direction_marks_are_shown_and_letters_are_kept() {
        assert_eq!(printable("é\u{202e}対照\u{9b}"), r"é\u{202e}対照\u{9b}");
    }

    #[test]
    fn shortening_keeps_both_ends_and_counts_wide_characters_twice() {
        assert_eq!(shorten("treatment arm 12", 9), "trea…m 12");
        assert_eq!(shorten("対照群の第一組", 9), "対照…一組");
        assert_eq!(shorten("short", 9), "short");
    }

    #[test]
    fn wrapping_never_splits_a_word() {
        assert_eq!(wrap("a bb ccccccc d", 4), ["a bb", "ccccccc", "d"]);
    }
}
