//! Jobs that the release did too, which must give its answers.

use std::fmt::Write;

use super::{growth::simulation, program::Bench, rivals::PERMUTATIONS, timing::duration};
use crate::Result;

pub(super) fn rows(bench: &Bench) -> Result<String> {
    let mut text = "| Job | Now | The release | Ratio |\n|---|--:|--:|--:|\n".to_owned();
    let jobs = [
        (
            "`compare` on the large CSV file",
            bench.compare(1_000_000, 10)?,
            "/p_value",
        ),
        (
            "Pillai's trace",
            bench.pillai(1_000, 10, PERMUTATIONS)?,
            "/extreme",
        ),
        ("max t", bench.max_t(1_000, 10, PERMUTATIONS)?, "/extreme"),
        (
            "`power --simulate`, a million studies",
            simulation(bench, [120, 2, 1_000_000])?,
            "/power",
        ),
    ];
    let released = bench.released()?;
    for (name, line, answer) in jobs {
        let (now, then) = (bench.time(&line)?, released.time(&line)?);
        if (now.number(answer)? - then.number(answer)?).abs() > 1e-7 * then.number(answer)? {
            return Err(format!("the release has another answer to `{line}`").into());
        }
        let ratio = then.seconds / now.seconds;
        writeln!(
            text,
            "| {name} | {} | {} | {ratio:.2} |",
            duration(now.seconds),
            duration(then.seconds)
        )?;
    }
    Ok(text)
}
