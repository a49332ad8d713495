//! Each job at ten times its size.

use std::{fmt::Write, fs};

use super::{program::Bench, rivals::PERMUTATIONS, words::grouped};
use crate::{Result, root};

/// A job's command line for so many rows, variables and draws.
type Line = fn(&Bench, [u64; 3]) -> Result<String>;

pub(super) fn rows(bench: &Bench) -> Result<String> {
    let draws = PERMUTATIONS / 5;
    let resampling = [
        [1_000, 10, draws],
        [10_000, 10, draws],
        [1_000, 100, draws],
        [1_000, 10, 10 * draws],
    ];
    let max_t: Line = |bench, [n, p, draws]| bench.max_t(n, p, draws);
    let jobs: [(&str, Line, &[[u64; 3]]); 5] = [
        (
            "Pillai's trace",
            |bench, [n, p, draws]| bench.pillai(n, p, draws),
            &resampling,
        ),
        ("max t", max_t, &resampling),
        (
            "max t, wide",
            max_t,
            &[[100, 2_000, 10_000], [100, 20_000, 10_000]],
        ),
        (
            "`compare`",
            |bench, [n, p, _]| bench.compare(n, p),
            &[[1_000_000, 10, 0], [10_000_000, 10, 0], [1_000_000, 100, 0]],
        ),
        (
            "`power --simulate`",
            simulation,
            &[
                [120, 2, 1_000_000],
                [1_200, 2, 1_000_000],
                [120, 2, 10_000_000],
            ],
        ),
    ];
    let mut text = "| Job | Rows | Variables | Permutations or studies | Time | Memory | Time over the first |\n|---|--:|--:|--:|--:|--:|--:|\n".to_owned();
    for (name, line, sizes) in jobs {
        let mut first = None;
        for &size in sizes {
            let timing = bench.time(&line(bench, size)?)?;
            let [n, p, draws] = size.map(|count| {
                if count == 0 {
                    String::new()
                } else {
                    grouped(count)
                }
            });
            let label = if first.is_none() { name } else { "" };
            let ratio = timing.seconds / *first.get_or_insert(timing.seconds);
            writeln!(
                text,
                "| {label} | {n} | {p} | {draws} | {timing} | {ratio:.1} |"
            )?;
        }
    }
    Ok(text)
}

pub(super) fn simulation(bench: &Bench, [rows, _, replicates]: [u64; 3]) -> Result<String> {
    fs::copy(
        root().join("benches/design.toml"),
        bench.folder.join("design.toml"),
    )?;
    Ok(format!(
        "power design.toml --n {} --simulate --replicates {replicates}",
        rows / 2
    ))
}
