//! Studentised permutations.

use super::{
    peer::Peer,
    program::Bench,
    timing::duration,
    words::{grouped, verdict},
};
use crate::Result;

const DRAWS: u64 = 99_999;
const PEER_DRAWS: u64 = 20_000;

pub(super) fn section(bench: &Bench) -> Result<String> {
    let file = bench.table(200, 6, 2)?;
    let line = format!("compare {file} --by group --continuous y1.. --unequal");
    let ours = bench.time(&line)?;
    let mut text = format!(
        "## Studentised permutations\n\n    mixloc {line}\n\n\
         | Program | Time for {} | Ratio | Target |\n|---|--:|--:|---|\n| mixloc | {} | | 1 s: {} |\n",
        grouped(DRAWS),
        duration(ours.seconds),
        verdict(ours.seconds <= 1.0)
    );
    let Some(peer) = Peer::Python("numpy").run_script(bench, "studentised", &file, PEER_DRAWS)?
    else {
        return Ok(text);
    };
    let (statistic, p) = (ours.number("/statistic")?, ours.number("/p_value")?);
    if (statistic / peer.values[0] - 1.0).abs() > 1e-8
        || (p - peer.values[1]).abs() > 4.5 * (p / PEER_DRAWS as f64).sqrt()
    {
        return Err(format!("numpy gives {:?}, not {statistic} and {p}", peer.values).into());
    }
    let seconds = peer.seconds * DRAWS as f64 / PEER_DRAWS as f64;
    let ratio = seconds / ours.seconds;
    text += &format!(
        "| numpy {}, vectorised | {} | {:.1} | 10: {} |\n",
        peer.version,
        duration(seconds),
        (10.0 * ratio).floor() / 10.0,
        verdict(ratio >= 10.0)
    );
    Ok(text)
}
