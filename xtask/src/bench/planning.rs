//! Sample sizes and charts.

use super::{program::Bench, words::verdict};
use crate::Result;

/// The number of groups, and the options, of each sample size.
const STUDIES: [(usize, &str); 4] = [
    (2, ""),
    (2, " --effects main"),
    (
        2,
        " --effects main --pair-correlation 0.3 --covariate-r2 0.3",
    ),
    (4, ""),
];

pub(super) fn section(bench: &Bench) -> Result<String> {
    let mut text = "## Planning and charts\n\n\
        Each sample size is for a power of 0.8 with 4 yes/no and 4 continuous outcomes that correlate by 0.3,\n\
        and includes that of Bonferroni's tests. The chart has three states, 4 variables and a baseline of 500\n\
        rows, and includes its page.\n\n\
        | Job | Time | Memory | Target |\n|---|--:|--:|---|\n"
        .to_owned();
    let mut row = |job: &str, line: &str, target: f64| -> Result<()> {
        let timing = bench.time(line)?;
        let verdict = verdict(timing.seconds < target);
        text += &format!("| {job} | {timing} | under {target} s: {verdict} |\n");
        Ok(())
    };
    for (groups, options) in STUDIES {
        let line = format!(
            "power {} --correlation 0.3 --target 0.8{options}",
            margins(groups)
        );
        row(
            &format!("`power --target 0.8{options}`, {groups} groups"),
            &line,
            5.0,
        )?;
    }
    let (rows, baseline) = (bench.table(100_000, 4, 4)?, bench.table(500, 4, 4)?);
    let line = format!(
        "chart {rows} --baseline {baseline} --categorical state --continuous y1..y4 --html chart.html"
    );
    row("`chart`, 100,000 single rows", &line, 2.0)?;
    Ok(text)
}

/// From the first group to the last, each rate rises by 0.1 and each mean by 0.3 SD.
fn margins(groups: usize) -> String {
    let rising = |from: f64, by: f64| {
        let value = |group| format!("{:.3}", from + by * group as f64 / (groups - 1) as f64);
        Vec::from_iter((0..groups).map(value)).join(",")
    };
    let outcomes = (0..4).map(|j| {
        let (rates, means) = (rising(0.2 + 0.05 * f64::from(j), 0.1), rising(0.0, 0.3));
        format!("--rate x{j}={rates} --mean y{j}={means} --sd y{j}=1")
    });
    Vec::from_iter(outcomes).join(" ")
}
