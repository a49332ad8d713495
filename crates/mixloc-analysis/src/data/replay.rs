//! Passes that give the rows one by one, without keeping them in memory.

use std::io::{self, Read, Seek, Write};

use foldhash::HashMap;
use mixloc_table::{Batch, Levels};
use tempfile::SpooledTempFile;

use super::{
    advice,
    coding::{Coding, evaluate},
    labels::{Labels, lone_groups},
    plan::Plan,
};
use crate::{
    error::{Error, Result},
    notes::Notes,
    reading::{Input, Reading, Source},
    session::Job,
};

/// Rows that take less than this stay in memory.
const SPOOL_BYTES: usize = 8 << 20;

/// A counted row is given as often as it counts, so many copies at a time, and up to so many in all.
const COPIES: usize = 1024;
const MOST_COUNTED: u64 = 100_000_000;

impl Input<'_> {
    /// Gives `each` the codes and the numbers of every row, a counted row as often as it counts.
    /// Returns the levels of the label columns.
    pub(crate) fn stream(
        self,
        plan: &Plan,
        mut each: impl FnMut(&[u32], &[f64]) -> Result<()>,
    ) -> Result<(Vec<Levels>, Notes)> {
        let (mut cells, mut counted, job) = (HashMap::<Vec<u32>, u64>::default(), 0_u64, self.job);
        let (coding, mut notes) = self.scan(
            plan,
            |_| (),
            |batch, ()| {
                for row in 0..batch.rows() {
                    let (codes, count) = (
                        batch.codes_of(row),
                        batch.counts().map_or(1, |all| all[row]),
                    );
                    counted = counted.saturating_add(count - 1);
                    if counted > MOST_COUNTED {
                        return Err(Error::data(format!(
                            "this model takes --counts of at most {MOST_COUNTED} in all"
                        )));
                    }
                    match cells.get_mut(&codes[..plan.groups.end]) {
                        Some(size) => *size += count,
                        None => _ = cells.insert(codes[..plan.groups.end].to_vec(), count),
                    }
                    for copy in 1..=count {
                        if copy % COPIES as u64 == 0 {
                            job.status(|| format!("reading: {} rows", batch.first_row()));
                        }
                        each(codes, batch.numbers_of(row))?;
                    }
                }
                Ok(())
            },
        )?;
        let keys = cells.keys().map(Vec::as_slice);
        let groups = Labels::new(&coding.levels, plan.groups.clone(), false, keys);
        let mut sizes = vec![0; groups.names.len()];
        cells
            .iter()
            .for_each(|(codes, size)| sizes[groups.index(codes)] = *size);
        notes.warn(lone_groups(&groups.names, &sizes));
        let gaps = advice::gaps_of_losses(&groups.names, &sizes, &coding.losses);
        advice::note_gaps(&mut notes, plan, gaps);
        job.warn_on_error(&notes.warnings);
        Ok((coding.levels, notes))
    }
}

/// Gives the rows a second time: from the files, or from a copy if the input cannot be read again.
pub(crate) struct Replay<'a> {
    source: &'a Source,
    reading: &'a Reading,
    job: &'a Job<'a>,
    spool: Option<Spool>,
}

/// The numbers and codes of each batch, in a temporary file that has no name.
struct Spool {
    file: SpooledTempFile,
    /// The number of rows in each batch.
    batches: Vec<usize>,
    /// The subjects in each row, if rows are counted.
    counts: Vec<u64>,
}

impl<'a> Replay<'a> {
    pub(crate) fn of(input: &Input<'a>) -> Self {
        let spool = || Spool {
            file: SpooledTempFile::new(SPOOL_BYTES),
            batches: Vec::new(),
            counts: Vec::new(),
        };
        Self {
            source: input.source,
            reading: input.reading,
            job: input.job,
            spool: (!input.source.can_repeat()).then(spool),
        }
    }

    /// Takes note of a batch of the first pass.
    pub(crate) fn record(&mut self, batch: &Batch) -> Result<()> {
        let Some(spool) = &mut self.spool else {
            return Ok(());
        };
        let numbers = batch
            .numbers()
            .iter()
            .flat_map(|number| number.to_ne_bytes());
        let codes = batch.codes().iter().flat_map(|code| code.to_ne_bytes());
        spool.batches.push(batch.rows());
        spool.counts.extend(batch.counts().unwrap_or_default());
        spool
            .file
            .write_all(&numbers.chain(codes).collect::<Vec<u8>>())
            .map_err(spool_failure)
    }

    /// Gives `take` the values of the variables, some rows at a time.
    pub(crate) fn run(
        self,
        plan: &Plan,
        coding: &Coding,
        mut take: impl FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let (width, labels) = plan.shape();
        let values = |rows: usize, numbers: &[f64], codes: &[u32]| {
            let mut values = Vec::with_capacity(rows * coding.terms.len());
            for row in 0..rows {
                evaluate(
                    &coding.terms,
                    &numbers[row * width..][..width],
                    &codes[row * labels..][..labels],
                    &mut values,
                );
            }
            values
        };
        let (job, mut subjects) = (self.job, 0);
        let mut take = |values: &[f64], counts: Option<&[u64]>| {
            let Some(counts) = counts else {
                return take(values);
            };
            subjects += counts.iter().sum::<u64>();
            if subjects > MOST_COUNTED {
                return Err(Error::data(format!(
                    "a second pass takes at most {MOST_COUNTED} counted subjects; use --no-moments"
                )));
            }
            for (row, &count) in values.chunks_exact(coding.terms.len().max(1)).zip(counts) {
                job.status(|| "second pass".to_owned());
                for done in (0..count).step_by(COPIES) {
                    take(&row.repeat(COPIES.min((count - done) as usize)))?;
                }
            }
            Ok(())
        };
        let Some(Spool {
            mut file,
            batches,
            counts,
        }) = self.spool
        else {
            let map = |batch: &Batch| values(batch.rows(), batch.numbers(), batch.codes());
            Input::open(self.source, self.reading, Notes::default(), self.job)?.scan(
                plan,
                map,
                |batch, values| take(&values, batch.counts()),
            )?;
            return Ok(());
        };
        file.rewind().map_err(spool_failure)?;
        let progress = self.job.progress("second pass");
        let mut counts = &counts[..];
        for (done, &rows) in batches.iter().enumerate() {
            let numbers = read(&mut file, rows * width, f64::from_ne_bytes)?;
            let codes = read(&mut file, rows * labels, u32::from_ne_bytes)?;
            take(&values(rows, &numbers, &codes), counts.split_off(..rows))?;
            progress.report(done as f64 / batches.len() as f64);
        }
        Ok(())
    }
}

fn read<T, const SIZE: usize>(
    file: &mut impl Read,
    count: usize,
    decode: fn([u8; SIZE]) -> T,
) -> Result<Vec<T>> {
    let mut bytes = vec![[0; SIZE]; count];
    file.read_exact(bytes.as_flattened_mut())
        .map_err(spool_failure)?;
    Ok(bytes.into_iter().map(decode).collect())
}

fn spool_failure(error: io::Error) -> Error {
    Error::data(format!(
        "cannot keep the piped rows in a temporary file for a second pass ({error}); give a file, set TMPDIR, or use --no-moments"
    ))
}
