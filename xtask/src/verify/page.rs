//! The text of `docs/verification.md`: `page.md` with its tables filled in.

use std::fmt::Write;

use super::{
    papers::{Pattern, REPLICATES},
    table::{Cell, Claim, FALSE_ALARM_RATE, Table},
};
use crate::Result;

pub(super) fn render(tables: &[Table], pattern: &[Pattern]) -> Result<String> {
    let parts = [
        (
            "{replicates}",
            format!("{},{:03}", REPLICATES / 1000, REPLICATES % 1000),
        ),
        ("{rate}", format!("{}%", 100.0 * FALSE_ALARM_RATE)),
        ("{summary}", summary(tables)?),
        ("{errata}", errata(tables)?),
        ("{unreproduced}", unreproduced(tables)?),
        ("{pattern}", pattern.iter().map(pattern_row).collect()),
    ];
    Ok(fill(include_str!("page.md"), &parts))
}

/// A page from its template, in which each slot is a name in braces.
fn fill(template: &str, parts: &[(&str, String)]) -> String {
    let fill = |text: String, (slot, part): &(&str, String)| text.replace(slot, part.trim_end());
    parts.iter().fold(template.replace("\r\n", "\n"), fill)
}

fn summary(tables: &[Table]) -> Result<String> {
    let (mut text, mut totals) = (String::new(), [0; 3]);
    for table in tables {
        let counts @ [agree, errata, unreproduced] = table.counts();
        totals
            .iter_mut()
            .zip(counts)
            .for_each(|(total, count)| *total += count);
        let (title, cells) = (&table.title, table.cells.len());
        writeln!(
            text,
            "| {title} | {cells} | {agree} | {errata} | {unreproduced} | {} |",
            closest_call(table)
        )?;
    }
    let (cells, [agree, errata, unreproduced]) = (totals.iter().sum::<usize>(), totals);
    writeln!(
        text,
        "| **All** | {cells} | {agree} | {errata} | {unreproduced} | |"
    )?;
    Ok(text)
}

/// The simulated cell that uses most of its tolerance.
fn closest_call(table: &Table) -> String {
    let z = table.z();
    let agreeing = table
        .cells
        .iter()
        .filter(|cell| cell.is_simulated() && matches!(cell.claim, Claim::Agrees));
    let gaps = agreeing.map(|cell| (cell, cell.printed.gap(cell.ours, z)));
    let worst = gaps
        .max_by(|(_, a), (_, b)| (a.distance / a.tolerance).total_cmp(&(b.distance / b.tolerance)));
    worst.map_or(String::new(), |(cell, gap)| {
        format!("{}, {}, {:.4}", cell.printed, cell.shown(), gap.tolerance)
    })
}

fn errata(tables: &[Table]) -> Result<String> {
    let mut text = String::new();
    for (table, cell) in cells(tables) {
        if let Claim::Erratum {
            corrected,
            evidence,
        } = cell.claim
        {
            let (title, label, printed) = (&table.title, &cell.label, cell.printed);
            writeln!(
                text,
                "| {title} | {label} | {printed} | {} | {corrected} | {evidence} |",
                cell.shown()
            )?;
        }
    }
    Ok(text)
}

/// A paragraph for each reason, with its cells if ours come near them.
fn unreproduced(tables: &[Table]) -> Result<String> {
    let listed = cells(tables).filter_map(|(table, cell)| match cell.claim {
        Claim::Unreproduced { reason, within } => Some((reason, within, table, cell)),
        _ => None,
    });
    let mut text = String::new();
    for run in listed.collect::<Vec<_>>().chunk_by(|a, b| a.0 == b.0) {
        let ((reason, within, first, _), last) = (run[0], run[run.len() - 1].2);
        let to = last
            .title
            .rsplit(' ')
            .next()
            .filter(|_| last.title != first.title);
        let to = to.map_or(String::new(), |number| format!(" to {number}"));
        write!(
            text,
            "### {}{to}: {} cells\n\n{reason}",
            first.title,
            run.len()
        )?;
        if within.is_finite() {
            write!(
                text,
                " A difference of more than {within} fails the run.\n\n| Cell | Printed | Ours |\n|---|---|---|"
            )?;
            for (.., cell) in run {
                write!(
                    text,
                    "\n| {} | {} | {} |",
                    cell.label,
                    cell.printed,
                    cell.shown()
                )?;
            }
        }
        text.push_str("\n\n");
    }
    Ok(text)
}

fn pattern_row(
    Pattern {
        difference,
        levels: [a, b, c, d],
    }: &Pattern,
) -> String {
    format!("| {difference} | {a:.4} | {b:.4} | {c:.4} | {d:.4} |\n")
}

fn cells(tables: &[Table]) -> impl Iterator<Item = (&Table, &Cell)> {
    tables
        .iter()
        .flat_map(|table| table.cells.iter().map(move |cell| (table, cell)))
}
