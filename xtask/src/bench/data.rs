//! The seeded tables that the jobs read.

use std::{
    fs::File,
    io::{BufWriter, Write},
};

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::program::Bench;
use crate::Result;

impl Bench {
    /// Writes a table with equal groups, three states and normal variables, and gives its name.
    ///
    /// The effect, in `y1`, shrinks with the rows, so that p-values stay in the range where a wrong
    /// one would show.
    pub(super) fn table(&self, rows: u64, variables: u64, groups: u64) -> Result<String> {
        let name = format!("n{rows}-p{variables}-g{groups}.csv");
        let mut out = BufWriter::new(File::create(self.folder.join(&name))?);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        write!(out, "group,state")?;
        (1..=variables).try_for_each(|i| write!(out, ",y{i}"))?;
        for row in 0..rows {
            let group = row % groups;
            write!(out, "\n{group},{}", rng.random_range(0..3))?;
            let mut shift = if group == 0 {
                4.0 / (rows as f64).sqrt()
            } else {
                0.0
            };
            for _ in 0..variables {
                write!(out, ",{:.4}", shift + rng.sample::<f64, _>(StandardNormal))?;
                shift = 0.0;
            }
        }
        writeln!(out)?;
        // Otherwise the system would be writing it out while it is timed.
        out.into_inner()?.sync_all()?;
        Ok(name)
    }

    pub(super) fn pillai(&self, rows: u64, variables: u64, permutations: u64) -> Result<String> {
        let file = self.table(rows, variables, 4)?;
        Ok(format!(
            "permute {file} --by group --vars y1.. --permutations {permutations}"
        ))
    }

    pub(super) fn max_t(&self, rows: u64, variables: u64, permutations: u64) -> Result<String> {
        let file = self.table(rows, variables, 2)?;
        Ok(format!(
            "permute {file} --by group --vars y1.. --permutations {permutations} --statistic max-t"
        ))
    }

    pub(super) fn compare(&self, rows: u64, variables: u64) -> Result<String> {
        let file = self.table(rows, variables, 4)?;
        Ok(format!(
            "compare {file} --by group --categorical state --continuous y1.."
        ))
    }
}

/// The file of a command line that one of the methods above made.
pub(super) fn file_of(line: &str) -> &str {
    line.split(' ').nth(1).unwrap_or_default()
}
