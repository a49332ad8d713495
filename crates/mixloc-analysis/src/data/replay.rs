//! Passes that give the rows one by one, without keeping them in memory.

use std::io::{self, Read, Seek, Write};

use foldhash::HashMap;
use mixloc_perm::MomentPass;
use mixloc_table::{Batch, Levels};
use tempfile::SpooledTempFile;

use super::{
    advice,
    coding::{Coding, evaluate_rows},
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

/// With more variables than this, the sums of a batch take more memory than its rows.
const MOST_SUMMED: usize = 48;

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

/// Gives the rows a second time, for their permutation moments: from the files, or from a copy if the input cannot be read again.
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

/// What a thread makes of one batch.
enum Prepared {
    Sums(Box<MomentPass>),
    Values(Vec<f64>),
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

    /// Adds the values of the variables to a pass that has no rows yet.
    pub(crate) fn run(
        self,
        plan: &Plan,
        coding: &Coding,
        start: &MomentPass,
    ) -> Result<MomentPass> {
        let (job, mut pass, mut subjects) = (self.job, start.clone(), 0);
        let prepare = |rows: usize, numbers: &[f64], codes: &[u32], is_counted: bool| {
            let values = evaluate_rows(&coding.terms, rows, numbers, codes);
            if is_counted || coding.terms.len() > MOST_SUMMED {
                return Ok(Prepared::Values(values.into_owned()));
            }
            let mut part = Box::new(start.clone());
            part.extend(&values)?;
            Ok(Prepared::Sums(part))
        };
        let mut take = |prepared: Result<Prepared>, counts: Option<&[u64]>| {
            let (values, counts) = match (prepared?, counts) {
                (Prepared::Sums(part), _) => return Ok(pass.merge(&part)?),
                (Prepared::Values(values), None) => return Ok(pass.extend(&values)?),
                (Prepared::Values(values), Some(counts)) => (values, counts),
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
                    pass.extend(&row.repeat(COPIES.min((count - done) as usize)))?;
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
            let map = |batch: &Batch| {
                let is_counted = batch.counts().is_some();
                prepare(batch.rows(), batch.numbers(), batch.codes(), is_counted)
            };
            Input::open(self.source, self.reading, Notes::default(), self.job)?.scan(
                plan,
                map,
                |batch, prepared| take(prepared, batch.counts()),
            )?;
            return Ok(pass);
        };
        file.rewind().map_err(spool_failure)?;
        let progress = self.job.progress("second pass");
        let ((width, labels), mut counts) = (plan.shape(), &counts[..]);
        for (done, &rows) in batches.iter().enumerate() {
            let numbers = read(&mut file, rows * width, f64::from_ne_bytes)?;
            let codes = read(&mut file, rows * labels, u32::from_ne_bytes)?;
            let counts = counts.split_off(..rows);
            take(prepare(rows, &numbers, &codes, counts.is_some()), counts)?;
            progress.report(done as f64 / batches.len() as f64);
        }
        Ok(pass)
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
