//! The sum over tables, for the margins in `benches/sums.csv`.

use std::fmt::Write;

use serde::Deserialize;

use super::{program::Bench, timing::duration, words::grouped, words::verdict};
use crate::{Result, root};

const MOST_MEGABYTES: f64 = 500.0;

#[derive(Deserialize)]
struct Case {
    table: String,
    groups: String,
    states: String,
    dim: u64,
    at: f64,
    target_seconds: f64,
}

pub(super) fn rows(bench: &Bench) -> Result<String> {
    let mut text = String::new();
    let cases = csv::Reader::from_path(root().join("benches/sums.csv"))?;
    for case in cases.into_deserialize() {
        let Case {
            table,
            groups,
            states,
            dim,
            at,
            target_seconds,
        } = case?;
        let total = groups.split(' ').flat_map(str::parse::<u64>).sum();
        let [groups, states] = [groups, states].map(|counts| counts.replace(' ', ","));
        let timing = bench.time(&format!(
            "dist lrt --groups {groups} --states {states} --dim {dim} --at {at}"
        ))?;
        let (p, json) = (timing.number("/sf")?, timing.json()?);
        let mut algorithm = json["algorithm"].as_str().unwrap_or_default().to_owned();
        if let Some(error) = json["standard_error"].as_f64() {
            write!(algorithm, ", standard error {:.1}%", 100.0 * error / p)?;
        }
        let verdict =
            verdict(timing.seconds <= target_seconds && timing.megabytes <= MOST_MEGABYTES);
        let (total, target) = (grouped(total), duration(target_seconds));
        writeln!(
            text,
            "| {table} | {total} | {dim} | {p:.1e} | {algorithm} | {timing} | {target}: {verdict} |"
        )?;
    }
    Ok(text)
}
