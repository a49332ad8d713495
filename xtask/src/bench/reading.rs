//! Reading large files.

use std::fs;

use super::{data::file_of, peer::Peer, program::Bench, rivals::Job, words::verdict};
use crate::Result;

const POLARS: Peer = Peer::Python("polars");

pub(super) fn section(bench: &Bench) -> Result<String> {
    let line = bench.compare(1_000_000, 10)?;
    let peers = &[(POLARS, Some(2.5)), (Peer::R("data.table"), None)];
    let mut text = job(bench, "A large CSV file", &line, peers)?.section(bench)?;
    if POLARS
        .run_script(bench, "to_parquet", file_of(&line), 1)?
        .is_some()
    {
        let (title, line) = (
            "The same as Parquet, written by polars",
            line.replace(".csv", ".parquet"),
        );
        text += &job(bench, title, &line, &[(POLARS, Some(1.0))])?.section(bench)?;
    }
    Ok(text)
}

fn job(
    bench: &Bench,
    title: &'static str,
    line: &str,
    peers: &'static [(Peer, Option<f64>)],
) -> Result<Job> {
    let (timing, file) = (bench.time(line)?, file_of(line).to_owned());
    let statistic = timing.number("/statistic")?;
    Ok(Job {
        title,
        about: format!(
            "    mixloc {line}\n\nThe file has {} MB, and mixloc uses {:.0} MB; the target of 50 MB is {}. A peer computes \
             only the statistic.",
            fs::metadata(bench.folder.join(&file))?.len() / 1_000_000,
            timing.megabytes,
            verdict(timing.megabytes < 50.0)
        ),
        unit: "for the file",
        seconds: timing.seconds,
        in_turns: Some(line.to_owned()),
        answers: vec![(statistic, 1e-6 * statistic)],
        file,
        count: 1,
        peers,
    })
}
