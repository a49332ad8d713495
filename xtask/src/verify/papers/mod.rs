//! The papers: for each, its designs and what is claimed of its cells.
//!
//! The printed values are in `xtask/papers`, beside the script that found the corrected ones.

mod carriere;
mod khamis;
mod mudholkar;
mod urquhart;
mod zhu;

use std::{collections::BTreeMap, str::FromStr};

pub(super) use khamis::{Pattern, alpha_b_pattern};
use mixloc_dist::{DEFAULT_SEED, stream_seed};
use mixloc_power::Options;
use rayon::prelude::*;
use serde::de::DeserializeOwned;

use super::table::{Cell, Table};
use crate::Result;

/// The studies that we draw for a simulated cell.
pub(super) const REPLICATES: u64 = 50_000;

pub(super) const ALL: [fn() -> Result<Vec<Table>>; 5] = [
    carriere::tables,
    zhu::tables,
    mudholkar::tables,
    khamis::tables,
    urquhart::tables,
];

/// Computes something for each row of a CSV file, in parallel. Each row gets options with its own seed.
fn map_rows<R: DeserializeOwned + Send, T: Send>(
    csv: &str,
    compute: impl Fn(R, Options) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let rows = csv::Reader::from_reader(csv.as_bytes())
        .into_deserialize()
        .collect::<csv::Result<Vec<R>>>()?;
    let options = |row| {
        Options::default()
            .with_replicates(REPLICATES)
            .with_seed(stream_seed(DEFAULT_SEED, row as u64))
    };
    rows.into_par_iter()
        .enumerate()
        .map(|(index, row)| compute(row, options(index)))
        .collect()
}

/// Sorts cells into a paper's numbered tables.
fn by_table(paper: &str, cells: impl IntoIterator<Item = (u8, Cell)>) -> Vec<Table> {
    let mut tables = BTreeMap::<u8, Vec<Cell>>::new();
    for (number, cell) in cells {
        tables.entry(number).or_default().push(cell);
    }
    let table = |(number, cells)| Table {
        title: format!("{paper}, Table {number}"),
        cells,
    };
    tables.into_iter().map(table).collect()
}

/// Numbers with spaces between them.
fn numbers<T: FromStr>(text: &str) -> Result<Vec<T>> {
    text.split(' ')
        .map(|word| {
            word.parse()
                .map_err(|_| format!("{word:?} is not a number").into())
        })
        .collect()
}
