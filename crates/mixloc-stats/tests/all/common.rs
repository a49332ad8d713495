//! Data and assertions that the tests share.

use mixloc_stats::{
    Cells, CompareOptions, Comparison, Hotelling, HotellingOptions, compare, hotelling,
};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

/// Group, state and values.
pub(crate) type Record = (String, String, Vec<f64>);

/// The invented trial: arms a, b and c, states x and y, and four variables.
pub(crate) fn trial() -> Vec<Record> {
    let record = |line: &str| {
        let fields: Vec<&str> = line.split(',').collect();
        let values = fields[2..].iter().map(|x| x.parse().unwrap()).collect();
        (fields[0].to_owned(), fields[1].to_owned(), values)
    };
    include_str!("../data/trial.csv")
        .lines()
        .skip(1)
        .map(record)
        .collect()
}

/// Arms a and b of the trial.
pub(crate) fn two_arms() -> Vec<Record> {
    trial().into_iter().filter(|row| row.0 != "c").collect()
}

/// Cells whose variables are named `v0`, `v1` and so on.
pub(crate) fn cells(rows: &[Record]) -> Cells {
    let names: Vec<String> = (0..rows[0].2.len()).map(|j| format!("v{j}")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    Cells::from_rows(&names, rows.iter().cloned()).unwrap()
}

pub(crate) fn edit(rows: &[Record], change: impl FnMut(&mut Record)) -> Vec<Record> {
    let mut rows = rows.to_vec();
    rows.iter_mut().for_each(change);
    rows
}

pub(crate) fn with_column(rows: &[Record], value: impl Fn(&Record) -> f64) -> Vec<Record> {
    edit(rows, |row| row.2.push(value(row)))
}

pub(crate) fn ungrouped(rows: &[Record]) -> Vec<Record> {
    edit(rows, |row| row.0.clear())
}

pub(crate) fn stateless(rows: &[Record]) -> Vec<Record> {
    edit(rows, |row| row.1.clear())
}

pub(crate) fn compared(rows: &[Record]) -> Comparison {
    compare(&cells(rows), &CompareOptions::default()).unwrap()
}

pub(crate) fn t2(rows: &[Record]) -> mixloc_stats::Result<Hotelling> {
    hotelling(&cells(rows), &HotellingOptions::default())
}

/// Rows under the null: groups `0`, `1`, ... of these sizes, states `0`, `1`, ... with these
/// probabilities, and standard normal values about the state's number.
pub(crate) fn draw(seed: u64, sizes: &[usize], probabilities: &[f64], dim: usize) -> Vec<Record> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let groups = sizes
        .iter()
        .enumerate()
        .flat_map(|(group, &n)| vec![group; n]);
    let record = |group: usize| {
        let u: f64 = rng.random();
        let state = (1..probabilities.len())
            .filter(|&s| probabilities[..s].iter().sum::<f64>() <= u)
            .count();
        let values = (0..dim).map(|_| state as f64 + rng.sample::<f64, _>(StandardNormal));
        (group.to_string(), state.to_string(), values.collect())
    };
    groups.map(record).collect()
}

#[track_caller]
pub(crate) fn close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} is not {expected}"
    );
}

#[track_caller]
pub(crate) fn mentions(message: impl ToString, words: &[&str]) {
    let message = message.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}
