//! The sum over tables, for the margins in `benches/sums.csv` and for tables that strain the budget.

use std::fmt::Write;

use serde::Deserialize;

use super::{
    program::Bench,
    timing::{Timing, duration},
    words::{grouped, verdict},
};
use crate::{Result, root};

const MOST_MEGABYTES: f64 = 500.0;
/// The `--time-budget` of the tables that strain it.
const BUDGET: f64 = 1.0;

#[derive(Deserialize)]
struct Case {
    table: String,
    groups: String,
    states: String,
    dim: u64,
    at: f64,
    target_seconds: f64,
    /// How many times as fast as the release it should be.
    target_ratio: Option<f64>,
}

pub(super) fn rows(bench: &Bench) -> Result<String> {
    let mut text = "| Groups × states | N | Variables | p | Algorithm | Time | Memory | Target |\n|---|--:|--:|--:|---|--:|--:|---|\n".to_owned();
    for case in csv::Reader::from_path(root().join("benches/sums.csv"))?.into_deserialize() {
        text += &row(bench, &case?, "")?;
    }
    for (groups, states, total, at) in [(300, 300, 90_000, 194_000.0), (2, 1500, 6000, 4250.0)] {
        let equal = |parts: usize| vec![(total / parts).to_string(); parts].join(" ");
        let case = Case {
            table: format!(
                "{groups} × {} with a budget of {}",
                grouped(states as u64),
                duration(BUDGET)
            ),
            groups: equal(groups),
            states: equal(states),
            dim: 1,
            at,
            target_seconds: 2.0 * BUDGET,
            target_ratio: None,
        };
        text += &row(bench, &case, &format!(" --time-budget {BUDGET}"))?;
    }
    Ok(text)
}

fn row(bench: &Bench, case: &Case, options: &str) -> Result<String> {
    let Case { table, dim, at, .. } = case;
    let total = grouped(case.groups.split(' ').flat_map(str::parse::<u64>).sum());
    let [groups, states] = [&case.groups, &case.states].map(|counts| counts.replace(' ', ","));
    let line =
        format!("dist lrt --groups {groups} --states {states} --dim {dim} --at {at}{options}");
    let timing = bench.time(&line)?;
    let (p, json) = (timing.number("/sf")?, timing.json()?);
    let mut algorithm = json["algorithm"].as_str().unwrap_or_default().to_owned();
    if let Some(error) = json["standard_error"].as_f64() {
        write!(algorithm, ", standard error {:.1}%", 100.0 * error / p)?;
    }
    let is_met = timing.seconds <= case.target_seconds && timing.megabytes <= MOST_MEGABYTES;
    let mut target = format!("{}: {}", duration(case.target_seconds), verdict(is_met));
    if let Some(ratio) = case.target_ratio {
        write!(
            target,
            "; {}",
            against_release(bench, &line, &timing, "/sf", ratio)?
        )?;
    }
    Ok(format!(
        "| {table} | {total} | {dim} | {p:.1e} | {algorithm} | {timing} | {target} |\n"
    ))
}

/// How many times as fast as the release `ours` is, in words. The two must agree on the exact
/// p-value at `pointer`.
pub(super) fn against_release(
    bench: &Bench,
    line: &str,
    ours: &Timing,
    pointer: &str,
    target: f64,
) -> Result<String> {
    let theirs = bench.released()?.time(line)?;
    if (ours.number(pointer)? / theirs.number(pointer)? - 1.0).abs() > 1e-7 {
        return Err(format!("the release has another answer to `{line}`").into());
    }
    let ratio = theirs.seconds / ours.seconds;
    Ok(format!(
        "{ratio:.1} × the release's speed, for {target} ×: {}",
        verdict(ratio >= target)
    ))
}
