//! `compare` with strata and pairs.

use std::{
    fmt::Write as _,
    fs::File,
    io::{BufWriter, Write},
};

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{
    peer::Peer,
    program::Bench,
    timing::duration,
    words::{grouped, verdict},
};
use crate::Result;

/// The permutations that coin is asked for.
const DRAWS: u64 = 9_999;

/// Writes two equal groups in each stratum, with three yes/no and three continuous outcomes.
fn table(bench: &Bench, strata: u64, size: u64) -> Result<String> {
    let name = format!("strata{strata}-n{size}.csv");
    let mut out = BufWriter::new(File::create(bench.folder.join(&name))?);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    writeln!(out, "stratum,group,c1,c2,c3,y1,y2,y3")?;
    for row in 0..strata * size {
        let shift = (row % 2) as f64 * 3.0 / ((strata * size) as f64).sqrt();
        let [a, b, c, x, y, z] = [(); 6].map(|()| shift + random.sample::<f64, _>(StandardNormal));
        let [a, b, c] = [a, b, c].map(|latent| u8::from(latent > 0.0));
        writeln!(
            out,
            "{},{},{a},{b},{c},{x:.4},{y:.4},{z:.4}",
            row / size,
            row % 2
        )?;
    }
    out.into_inner()?.sync_all()?;
    Ok(name)
}

pub(super) fn section(bench: &Bench) -> Result<String> {
    let mut text = "## Strata and pairs\n\n`compare --strata` on two groups, with 3 yes/no and 3 continuous outcomes.\n\n\
        | Study | Effects | p-value | Time | Memory | Target |\n|---|---|---|--:|--:|---|\n".to_owned();
    for (strata, size, seconds) in [(10, 40, 1.0), (10_000, 2, 2.0), (100_000, 2, 2.0)] {
        let file = table(bench, strata, size)?;
        for effects in ["full", "main"] {
            let timing = bench.time(&format!("compare {file} --by group --categorical c1..c3 --continuous y1..y3 --strata stratum --effects {effects}"))?;
            let (json, is_met) = (
                timing.json()?,
                timing.seconds <= seconds && timing.megabytes <= 200.0,
            );
            let method = json["method"].as_str().unwrap_or_default();
            writeln!(
                text,
                "| {} strata of {size} | {effects} | {method} | {timing} | {}, 200 MB: {} |",
                grouped(strata),
                duration(seconds),
                verdict(is_met)
            )?;
        }
    }
    write!(
        text,
        "\nR has no test of both kinds of outcome, so these rows use the yes/no ones alone. The statistics must agree.\n\n\
        | Study | Peer | Its time | Our exact test | Ratio |\n|---|---|--:|--:|--:|\n"
    )?;
    let coin = format!(
        "`independence_test` of 3 outcomes, {} permutations",
        grouped(DRAWS)
    );
    let peers = [
        (Peer::R("coin"), 10, 40, "c1..c3", &coin[..]),
        (Peer::R("stats"), 10, 40, "c1", "`mantelhaen.test`, exact"),
        (
            Peer::R("stats"),
            10_000,
            2,
            "c1",
            "`mantelhaen.test`, exact",
        ),
    ];
    for (peer, strata, size, outcomes, job) in peers {
        let file = table(bench, strata, size)?;
        let Some(answer) = peer.run_script(bench, "strata", &file, DRAWS)? else {
            continue;
        };
        let ours = bench.time(&format!(
            "compare {file} --by group --categorical {outcomes} --strata stratum --effects main"
        ))?;
        let (statistic, p) = (ours.number("/statistic")?, ours.number("/p_value")?);
        if (statistic / answer.values[0] - 1.0).abs() > 1e-8
            || (p - answer.values[1]).abs() > 4.5 * (p / DRAWS as f64).sqrt()
        {
            return Err(format!("{job} gives {:?}, not {statistic} and {p}", answer.values).into());
        }
        writeln!(
            text,
            "| {} strata of {size} | {} {}: {job} | {} | {} | {:.2} |",
            grouped(strata),
            peer.name(),
            answer.version,
            duration(answer.seconds),
            duration(ours.seconds),
            answer.seconds / ours.seconds
        )?;
    }
    Ok(text)
}
