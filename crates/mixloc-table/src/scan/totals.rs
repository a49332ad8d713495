//! Catching a row of totals at the foot of a file.

use super::parse::Parsed;
use crate::error::{Error, ErrorKind, Result, quoted};

/// A heading that recurs is a level, such as "total" for a kind of knee replacement.
#[derive(Default)]
pub(super) struct Totals {
    /// The first few headings, and whether each has recurred.
    headings: Vec<(String, bool)>,
    /// The last row kept, if it is headed like a total.
    last: Option<(u64, String)>,
}

const HEADINGS: usize = 1000;

impl Totals {
    /// Adds a chunk that has `rows` rows above it.
    pub(super) fn note(&mut self, parsed: &Parsed, rows: u64) {
        for (_, heading) in &parsed.summaries {
            match self
                .headings
                .iter()
                .position(|(seen, _)| seen.eq_ignore_ascii_case(heading))
            {
                Some(index) => self.headings[index].1 = true,
                None if self.headings.len() < HEADINGS => {
                    self.headings.push((heading.clone(), false))
                }
                None => {}
            }
        }
        if parsed.kept > 0 {
            let last = parsed
                .summaries
                .last()
                .filter(|(row, _)| *row == parsed.last_kept);
            self.last = last.map(|(row, heading)| (rows + row, heading.clone()));
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let Some((row, heading)) = &self.last else {
            return Ok(());
        };
        if !self.headings.contains(&(heading.clone(), false)) {
            return Ok(());
        }
        let message = format!(
            "the last row is headed {}, like a row of totals; leave it out with --skip-rows {row}, \
             or give --keep-totals if it is data",
            quoted(heading)
        );
        Err(Error::new(ErrorKind::Ambiguous, message).in_row(*row))
    }
}
