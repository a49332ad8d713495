//! Catching rows of totals among the rows that were kept.

use super::parsed::{Heading, Parsed, Sum};
use crate::error::{Error, ErrorKind, Result, quoted};

/// How many suspect rows are remembered, and how many of them a message lists.
const SUSPECTS: usize = 200;
const LISTED_ROWS: usize = 10;

#[derive(Default)]
pub(super) struct Totals {
    suspects: Vec<(u64, Heading)>,
    /// The headings that have proved to be levels.
    levels: Vec<String>,
    sums: Vec<Sum>,
    last_row: u64,
}

impl Totals {
    /// Adds a chunk that has `rows` rows above it.
    pub(super) fn note(&mut self, parsed: &Parsed, rows: u64) {
        for (row, heading) in &parsed.summaries {
            self.note_heading(rows + row, heading);
        }
        if let Some(&line) = parsed.lines.last() {
            self.sums.resize(parsed.sums.len(), Sum::default());
            for (sum, later) in self.sums.iter_mut().zip(&parsed.sums) {
                sum.append(later);
            }
            self.last_row = rows + u64::from(line);
        }
    }

    fn note_heading(&mut self, row: u64, heading: &Heading) {
        let is_same = |text: &String| text.eq_ignore_ascii_case(&heading.text);
        if heading.could_be_level && self.levels.iter().any(is_same) {
            return;
        }
        let earlier = self
            .suspects
            .iter()
            .position(|(_, seen)| is_same(&seen.text));
        match earlier.filter(|_| heading.could_be_level && self.levels.len() < SUSPECTS) {
            Some(index) => self.levels.push(self.suspects.remove(index).1.text),
            None => {
                self.suspects.truncate(SUSPECTS);
                self.suspects.push((row, heading.clone()));
            }
        }
    }

    /// Fails if the last row is headed like a total. Weaker signs give a warning.
    pub(super) fn check(&self) -> Result<Option<String>> {
        let Some((row, heading)) = self.suspects.last() else {
            let row = self.last_row;
            let is_sum = !self.sums.is_empty() && self.sums.iter().all(Sum::ends_with_total);
            return Ok(is_sum.then(|| {
                format!(
                    "row {row} equals the sum of the rows above it; if it holds totals, leave it \
                     out with --skip-rows {row}"
                )
            }));
        };
        let rows = self
            .suspects
            .iter()
            .take(LISTED_ROWS)
            .map(|(row, _)| row.to_string());
        let advice = format!(
            "is headed {}, like a row of totals; leave such rows out with --skip-rows {}, or give \
             --keep-totals if they are data",
            quoted(&heading.text),
            rows.collect::<Vec<_>>().join(",")
        );
        if *row == self.last_row {
            Err(Error::new(ErrorKind::Ambiguous, format!("the last row {advice}")).in_row(*row))
        } else {
            Ok(Some(format!("row {row} {advice}")))
        }
    }
}
