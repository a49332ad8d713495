//! The linear model, beside R's `car::Anova`.

use std::{
    fs::File,
    io::{BufWriter, Write},
};

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{peer::Peer, program::Bench, timing::duration};
use crate::Result;

const ROWS: u64 = 1_000_000;
/// How many times as fast as car we aim to be.
const TARGET: f64 = 10.0;

pub(super) fn section(bench: &Bench) -> Result<String> {
    let time = |file: &str| bench.time(&format!("manova {file} --vars y1.. --model a*b+x"));
    let (quarter, file) = (table(bench, ROWS / 4)?, table(bench, ROWS)?);
    let (small, ours) = (time(&quarter)?, time(&file)?);
    let mut text = format!(
        "## The linear model\n\n\
         `manova --model 'a*b+x'` on a file with 10 responses, a 4 × 3 design and a covariate. Our time has all four \
         exact p-values of each term. R's is that of `read.csv` with the columns' types given, `lm` and `Anova`, \
         run once.\n\n\
         | Program | Rows | Time | Memory | Ratio | Target |\n|---|--:|--:|--:|--:|---|\n\
         | mixloc | 250,000 | {small} | | |\n| mixloc | 1,000,000 | {ours} | | |\n"
    );
    let peer = Peer::R("car");
    let Some(answer) = peer.run_script(bench, "models", &file, 1)? else {
        return Ok(text + &format!("| {} | | not installed | | | |\n", peer.name()));
    };
    for term in 0..4 {
        let own = ours.number(&format!("/terms/{term}/hotelling_lawley/statistic"))?;
        if !answer
            .values
            .get(term)
            .is_some_and(|theirs| (theirs / own - 1.0).abs() < 1e-6)
        {
            return Err(format!(
                "car gives {:?}, against {own} for term {term}",
                answer.values
            )
            .into());
        }
    }
    let ratio = (10.0 * answer.seconds / ours.seconds).floor() / 10.0;
    let verdict = if ratio >= TARGET { "met" } else { "**missed**" };
    text += &format!(
        "| {} {} | 1,000,000 | {} | | {ratio:.1} | {TARGET}: {verdict} |\n",
        peer.name(),
        answer.version,
        duration(answer.seconds)
    );
    Ok(text)
}

/// Writes an unbalanced table with small effects, and gives its name.
fn table(bench: &Bench, rows: u64) -> Result<String> {
    let name = format!("model-{rows}.csv");
    let mut out = BufWriter::new(File::create(bench.folder.join(&name))?);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    write!(out, "a,b,x")?;
    (1..=10).try_for_each(|j| write!(out, ",y{j}"))?;
    for _ in 0..rows {
        let (a, b) = (random.random_range(0..5).min(3), random.random_range(0..3));
        let x: f64 = random.sample(StandardNormal);
        write!(out, "\na{a},b{b},{x:.4}")?;
        for _ in 0..10 {
            let noise: f64 = random.sample(StandardNormal);
            write!(out, ",{:.4}", noise + 0.002 * (x + f64::from(a * b)))?;
        }
    }
    writeln!(out)?;
    out.into_inner()?.sync_all()?;
    Ok(name)
}
