//! Rows under the header that describe the columns, as survey programs and QIIME 2 write them.

use super::sample::Row;
use crate::cell::number::is_number;
use crate::delimited::dialect::Dialect;

/// Whether a row is such that only a program writes, and only just under a header.
pub(super) fn is_directive(row: &Row<'_>, dialect: &Dialect) -> bool {
    let first = dialect.trimmed(row.fields[0]);
    first.starts_with("#q2:")
        || row
            .fields
            .iter()
            .take(20)
            .any(|field| is_import_id(&dialect.trimmed(field)))
}

fn is_import_id(text: &str) -> bool {
    text.strip_prefix('{')
        .is_some_and(|rest| rest.trim_start_matches(['"', '\'']).starts_with("ImportId"))
}

/// How many of the rows under the header are not data. Questions alone are a guess.
pub(super) fn count(body: &[Row<'_>], dialect: &Dialect, may_guess: bool) -> usize {
    match body
        .iter()
        .take(2)
        .rposition(|row| is_directive(row, dialect))
    {
        Some(last) => last + 1,
        None => usize::from(may_guess && holds_questions(body, dialect)),
    }
}

/// Whether the first row has a question, and is unlike the answers below it in every column.
fn holds_questions(body: &[Row<'_>], dialect: &Dialect) -> bool {
    let [first, below @ ..] = &body[..body.len().min(200)] else {
        return false;
    };
    let texts: Vec<_> = first
        .fields
        .iter()
        .take(500)
        .map(|field| dialect.trimmed(field))
        .collect();
    let is_question = |text: &str| {
        (text.contains('?') && text.contains(' '))
            || ["Start Date", "Response", "Open-Ended Response"].contains(&text)
    };
    if !texts.iter().any(|text| is_question(text)) || texts.iter().any(|text| is_number(text)) {
        return false;
    }
    let (mut has_answers, mut recurs) = (false, false);
    for (column, text) in texts
        .iter()
        .enumerate()
        .filter(|(_, text)| !text.is_empty())
    {
        let cells = below.iter().filter_map(|row| row.fields.get(column));
        let cells: Vec<_> = cells
            .map(|field| dialect.trimmed(field))
            .filter(|text| !text.is_empty())
            .collect();
        let distinct: foldhash::HashSet<_> = cells.iter().collect();
        recurs |= distinct.contains(text);
        let is_closed =
            2 * distinct.len() <= cells.len() || cells.iter().all(|cell| is_number(cell));
        has_answers |= is_question(text) && cells.len() > 1 && is_closed;
        has_answers |= text == "Start Date";
    }
    has_answers && !recurs
}
