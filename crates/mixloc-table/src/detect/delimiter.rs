//! Choosing the delimiter and the quoting.

use super::sample::{self, Row, commonest, declared};
use crate::cell::number::is_number;
use crate::cell::text::decode;
use crate::delimited::dialect::{Dialect, WHITESPACE};
use crate::options::Options;

/// In order of preference: a comma or a space is the likeliest to be part of a value.
const CANDIDATES: [u8; 5] = [b'\t', b';', b'|', b',', WHITESPACE];

const JUDGED_ROWS: usize = 200;
const JUDGED_FIELDS: usize = 50;

/// The dialect of a file that starts with `head`.
pub(crate) fn detect(head: &[u8], options: &Options) -> Dialect {
    let with = |delimiter| quoting(head, delimiter, options);
    if let Some(delimiter) = options
        .delimiter
        .map(|given| given.0)
        .or_else(|| declared(head))
    {
        return with(delimiter);
    }
    if is_one_column_of_numbers(head) {
        return with(b';');
    }
    let mut best: Option<(Dialect, f64)> = None;
    for delimiter in CANDIDATES.into_iter().filter(|byte| head.contains(byte)) {
        let dialect = with(delimiter);
        let Some(fit) = fit(&judged_rows(head, dialect, options), &dialect) else {
            continue;
        };
        // Tabs are whitespace too, but only tabs keep the place of an empty field.
        let margin = match best {
            Some((best, _)) if best.delimiter == b'\t' && delimiter == WHITESPACE => 0.25,
            _ => 0.0,
        };
        if best.is_none_or(|(_, best)| fit > best + margin) {
            best = Some((dialect, fit));
        }
    }
    best.map_or_else(|| with(b','), |(dialect, _)| dialect)
}

fn judged_rows<'a>(head: &'a [u8], dialect: Dialect, options: &Options) -> Vec<Row<'a>> {
    let is_wanted = |row: &Row<'_>| {
        let mut skips = options.skip_rows.iter();
        row.number >= options.header_row.unwrap_or(0)
            && !skips.any(|range| range.contains(row.number))
    };
    let rows =
        || sample::rows(head, dialect, options.comment.and_then(|mark| mark.0)).filter(is_wanted);
    let plain = rows().filter(|row| !row.starts_with_hash(&dialect));
    match plain.take(JUDGED_ROWS).collect::<Vec<_>>() {
        plain if plain.len() > 1 => plain,
        _ => rows().take(JUDGED_ROWS).collect(),
    }
}

/// Single quotes are believed only if a whole row is in them, and backslashes only if needed.
fn quoting(head: &[u8], delimiter: u8, options: &Options) -> Dialect {
    let mut dialect = Dialect::new(delimiter);
    if let Some(given) = options.quote {
        dialect.quote = given.0;
    } else if head.contains(&b'\'') && !head.contains(&b'"') {
        let single = Dialect {
            quote: Some(b'\''),
            ..dialect
        };
        let is_enclosed = |row: Row<'_>| {
            row.fields.len() > 1
                && row
                    .fields
                    .iter()
                    .all(|field| single.enclosed(field).is_some())
        };
        if sample::rows(head, single, None).take(10).any(is_enclosed) {
            dialect = single;
        }
    }
    if dialect
        .quote
        .is_some_and(|quote| memchr::memmem::find(head, &[b'\\', quote]).is_some())
    {
        let escaping = Dialect {
            backslash: true,
            ..dialect
        };
        let faults = |dialect| {
            sample::rows(head, dialect, None)
                .filter(|row| row.is_malformed)
                .count()
        };
        if faults(escaping) < faults(dialect) {
            dialect = escaping;
        }
    }
    dialect
}

/// A lone heading over values such as `1,5` is one column with decimal commas.
fn is_one_column_of_numbers(head: &[u8]) -> bool {
    let mut rows = sample::rows(head, Dialect::new(b';'), None).take(JUDGED_ROWS);
    let is_heading = |row: Row<'_>| {
        row.fields.len() == 1 && !row.fields[0].iter().any(|byte| b",\t|".contains(byte))
    };
    if !rows.next().is_some_and(is_heading) {
        return false;
    }
    let mut has_comma = false;
    let is_value = |row: Row<'_>| {
        let text = decode(row.fields[0]);
        has_comma |= text.contains(',');
        row.fields.len() == 1 && (is_number(text.trim()) || !text.contains([',', '\t', '|', ' ']))
    };
    rows.all(is_value) && has_comma
}

/// How well a dialect explains the rows, or `None` if it leaves most of them in one piece.
///
/// The table should be rectangular, start with names, have little above it, and leave no other
/// delimiter inside its fields.
fn fit(rows: &[Row<'_>], dialect: &Dialect) -> Option<f64> {
    let width = commonest(
        rows.iter()
            .map(|row| row.fields.len())
            .filter(|&width| width > 1),
    );
    let top = rows
        .iter()
        .position(|row| row.fields.len() >= width.saturating_sub(1).max(2))?;
    let table = &rows[top..];
    let share = |count: usize| count as f64 / table.len() as f64;
    let regular = 1 + table[1..]
        .iter()
        .filter(|row| row.fields.len() == width)
        .count();
    let in_one_piece = table.iter().filter(|row| row.fields.len() == 1).count();
    if 2 * in_one_piece > table.len() || (table.len() == 1 && rows.len() > 2) {
        return None;
    }
    let is_clean = |row: &&Row<'_>| {
        row.fields
            .iter()
            .take(JUDGED_FIELDS)
            .all(|field| is_one_value(field, dialect))
    };
    let clean = table.iter().filter(is_clean).count();
    let mut names = table[0].fields.iter().take(JUDGED_FIELDS);
    let has_names = !names.any(|field| is_number(&dialect.trimmed(field)));
    let above = top as f64 / rows.len() as f64;
    Some(share(regular) + 0.5 * share(clean) + if has_names { 0.25 } else { 0.0 } - 0.5 * above)
}

fn is_one_value(field: &[u8], dialect: &Dialect) -> bool {
    dialect.enclosed(field).is_some()
        || !field
            .trim_ascii()
            .iter()
            .any(|byte| b"\t;|,\"".contains(byte))
        || is_number(&dialect.trimmed(field))
}
